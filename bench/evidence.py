"""`reconcile(strategy="evidence")` on generated ledgers whose true matches are known, beside `"most_matches"`.

A match is true if its lines have the amounts, dates, keys and texts of a true one, so lines that look alike may be
exchanged. "Found" and "settled" are shares of the true matches, and "false" is a share of the settled matches.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from statistics import fmean
from typing import Any, NamedTuple

import ksubsetsum as kss

from .ledger_kinds import KINDS, Sides, generate
from .report import duration, print_table
from .timing import timed

SEEDS = range(1, 4)
MOST_MATCHES_SECONDS = 2
GROWING = ("customers", "memos", "payouts", "clearing account")
SIZES = (25_000, 100_000, 400_000)


class Mistake(NamedTuple):
    """A false settled match, and the true matches that its lines belong to."""

    reason: str
    lines: Sides
    instead: list[Sides]

    def __str__(self) -> str:
        rows = []
        for title, sides in [(f"false: {self.reason}", self.lines), *(("  true:", true) for true in self.instead)]:
            rows.append(title)
            for name, side in zip(("bank", "books"), sides, strict=True):
                rows += [f"    {name:5} {x.day} {x.cents / 100:10.2f} {x.key} {x.text}".rstrip() for x in side]
        return "\n".join(rows)


@dataclass
class Score:
    lines: int
    true: int
    found: int  # true matches that were returned
    settled: int  # true matches that were settled
    mistakes: list[Mistake]
    seconds: float

    @property
    def shares(self) -> tuple[float, float, float]:
        """Found, settled and false."""
        true, false = max(self.true, 1), len(self.mistakes)
        return self.found / true, self.settled / true, false / max(self.settled + false, 1)

    def __repr__(self) -> str:
        found, settled, false = self.shares
        return (
            f"{self.lines:,} lines, {self.true:,} true matches: {found:.1%} found, {settled:.1%} settled, "
            f"{len(self.mistakes)} false ({false:.2%}), {duration(self.seconds)}"
        )


def _arguments(ledger: Sides, options: dict[str, Any], strategy: str) -> dict[str, Any]:
    def column(field: str) -> tuple[list[Any], ...]:
        return tuple([getattr(line, field) for line in side] for side in ledger if side)

    given = dict(options)
    if strategy == "most_matches":  # It gets the narrowest `days` that holds the lag, and no keys or references.
        given = {name: options[name] for name in ("days", "tolerance") if name in options}
        given["time_limit"] = MOST_MATCHES_SECONDS
        if "lag" in options:
            given["days"] = max(map(abs, options["lag"]))
    if "days" in given or "lag" in given:
        given["dates"] = column("day")
    for name, field in (("keys", "key"), ("references", "text")):
        if name in given:
            given[name] = column(field)
    return given | {"strategy": strategy}


def _look(sides: Sides) -> tuple[object, ...]:
    return tuple(tuple(sorted(line[:4] for line in side)) for side in sides)


def score_ledger(ledger: Sides, options: dict[str, Any], strategy: str = "evidence") -> Score:
    amounts = [[Decimal(line.cents).scaleb(-2) for line in side] for side in ledger if side]
    arguments = _arguments(ledger, options, strategy)
    seconds, result = timed(lambda: kss.reconcile(*amounts, **arguments))

    true: defaultdict[int, Sides] = defaultdict(lambda: ([], []))
    for which, side in enumerate(ledger):
        for line in side:
            if line.truth is not None:
                true[line.truth][which].append(line)
    unclaimed = Counter(map(_look, true.values()))
    outcome = Score(sum(map(len, ledger)), len(true), 0, 0, [], seconds)
    for match in sorted(result.matches, key=lambda match: match.ambiguous):  # Of look-alikes, the settled count first.
        lines = [ledger[0][at] for at in match.left_indices], [ledger[1][at] for at in match.right_indices]
        if unclaimed[look := _look(lines)]:
            unclaimed[look] -= 1
            outcome.found += 1
            outcome.settled += not match.ambiguous
        elif not match.ambiguous:
            numbers = sorted({line.truth for side in lines for line in side if line.truth is not None})
            outcome.mistakes.append(Mistake(match.reason, lines, [true[number] for number in numbers]))
    return outcome


def score(
    kind: str, seed: int, size: int | None = None, *, density: int = 1, strategy: str = "evidence", **options: Any
) -> Score:
    """Reconcile one ledger of a kind in `KINDS`. `options` are added to those of the kind."""
    return score_ledger(generate(kind, seed, size, density), KINDS[kind].options | options, strategy)


def _cells(scores: Sequence[Score]) -> list[str]:
    found, settled, false = zip(*(each.shares for each in scores), strict=True)
    shares = [f"{fmean(share):.0%} ({min(share):.0%})" if scores[0].true else "-" for share in (found, settled)]
    return [*shares, f"{sum(len(each.mistakes) for each in scores):,}", f"{fmean(false):.1%} ({max(false):.1%})"]


def quality_rows(seeds: Sequence[int] = SEEDS, *, compare: bool = True) -> Iterator[list[str]]:
    for name, kind in KINDS.items():
        scores = [score(name, seed) for seed in seeds]
        released = ["-"] * 3
        if compare and "fee" not in kind.options:
            released = _cells([score(name, seed, strategy="most_matches") for seed in seeds])[1:]
        yield [name, f"{kind.size:,}", *_cells(scores), duration(max(each.seconds for each in scores)), *released]


def growth_rows() -> Iterator[list[str]]:
    for name in GROWING:
        for denser in (False, True):
            scores = [score(name, 1, size, density=size // KINDS[name].size if denser else 1) for size in SIZES]
            cells = [f"{duration(each.seconds)} ({each.shares[1]:.0%}, {each.shares[2]:.1%})" for each in scores]
            yield [name, "denser" if denser else "longer", *cells]


def run() -> None:
    print(
        f"The mean of {len(SEEDS)} seeds, and the worst in brackets. Counts are totals, and the time is the longest. "
        f'`"most_matches"` has `time_limit={MOST_MATCHES_SECONDS}`, and cannot be told of keys, references or fees.\n'
    )
    settled = ["Settled", "False, count", "False"]
    released = [f"`most_matches`: {title.lower()}" for title in settled]
    print_table(["Ledger", "Lines", "Found", *settled, "Time", *released], quality_rows())
    print("Over a longer period, or with more lines a day. The shares settled and false are in brackets.\n")
    print_table(["Ledger", "Grows", *(f"{size:,} lines" for size in SIZES)], growth_rows())
