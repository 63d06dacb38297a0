"""The notes of `reconcile` on what its flags leave unused, or may get wrong."""

from argparse import Namespace
from typing import Any

import numpy as np

from .._numbers.values import Integers
from .._results.match_data import EVIDENCE
from .._results.reconciliation import Reconciliation
from .._show.text import counted
from . import shared_columns
from .read.columns import sides
from .read.items import Items
from .read.sheet import note


def before_search(args: Namespace, found: list[Items], options: dict[str, Any]) -> None:
    """`options` are the keywords of the call."""
    by_evidence = options["strategy"] == EVIDENCE
    if len(found) == 2:
        _note_shared_columns(found[0], found[1], by_evidence)
    if not {"dates", "keys", "references"} & options.keys():
        _note_weak_evidence(found)
    if len(found) == 1:
        _note_one_sign(found[0])
    elif "lag" in options:
        _note_distant_periods(found, options["lag"], f"--lag {args.lag.strip()}")
    elif "days" in options:
        _note_distant_periods(found, (-args.days, args.days), f"--days {args.days}")
    has_limit = args.time_limit is not None or args.work_limit is not None
    if options.get("tolerance") and not (by_evidence or has_limit or "dates" in options):
        note(
            "with a tolerance and no dates, the search for the most matches may not end; --time-limit or Ctrl-C stops "
            "it, and --strategy evidence always ends"
        )


def _note_shared_columns(left: Items, right: Items, by_evidence: bool) -> None:
    if (left.digest, left.table.sheet.title) == (right.digest, right.table.sheet.title):
        return
    used = {column for side in (left, right) for column in (*side.table.keys, *side.table.references)}
    pairs = [pair for pair in shared_columns.pairs_of(left.table, right.table) if not used.issuperset(pair)]
    advice = "; --key COLUMN prevents that, and --reference COLUMN looks for invoice numbers" if by_evidence else ""
    shared_columns.note_unused(pairs, f"the lines of a match may differ there{advice}")


def _note_weak_evidence(found: list[Items]) -> None:
    """Among a few hundred lines, some three or four add up to almost any amount."""
    titles = [str(side.table.dated[0]) for side in found if side.table.dated]
    if len(titles) == len(found):
        named = " and ".join(f"column {title}" for title in dict.fromkeys(titles))
        advice = f"the dates in {named} were not used; --days N keeps those of a match at most N days apart"
    else:
        advice = "with dates on every side, --days N narrows the matches down, and so does a smaller --max-size"
    note(f"a match by sum alone is weak evidence: {advice}")


def _note_one_sign(only: Items) -> None:
    if not {1, -1} <= set(sides.signs_of(only.numbers).tolist()):
        note(
            "with one list, the lines of a match must net to zero, but no two amounts differ in sign; for two "
            "lists, give a second file, --right-sheet or --right-column"
        )


def _note_distant_periods(found: list[Items], lag: tuple[int, int], flag: str) -> None:
    """A left line may follow a right one by `least` to `most` days."""
    (left, right), (least, most) = found, lag
    assert left.dates is not None
    assert right.dates is not None
    shortest, longest = (min(left.dates) - max(right.dates)).days, (max(left.dates) - min(right.dates)).days
    if shortest <= most and least <= longest:
        return
    if least == -most:
        cause = f"the dates of the two sides are at least {max(shortest, -longest):,} days apart"
    else:
        cause = f"the left dates follow the right ones by {shortest:,} to {longest:,} days"
    note(f"{cause}, so nothing can match with {flag}")


def note_lost_pairs(result: Reconciliation, days: int | None) -> None:
    """Two lines of one amount, neither with another such partner, most likely belong together."""
    first = result._sides[0]
    values = np.concatenate([first.integers, *(-side.integers for side in result._sides[1:])])
    dates = np.concatenate([side.dates.days if side.dates else np.zeros_like(side.integers) for side in result._sides])
    is_left = np.arange(len(values)) < len(first.integers) if len(result._sides) == 2 else values > 0
    left, right = np.flatnonzero(is_left & (values != 0)), np.flatnonzero(~is_left & (values != 0))
    # Lines are put on one axis, by amount and then by date, where those of different amounts are out of reach.
    span = int(np.ptp(dates)) + 1
    places = np.unique(np.where(is_left, values, -values), return_inverse=True)[1] * 2 * span + dates
    reach = min(days or 0, span)
    pairs = _only_partners(left, right, places, reach) & {
        (one, other) for other, one in _only_partners(right, left, places, reach)
    }
    for match in result.matches:
        lines = (*match.left_indices, *(len(first.integers) + at for at in match.right_indices))
        pairs -= {lines, lines[::-1]}
    if pairs:
        note(
            f"to make the most matches, this answer gives up {counted(len(pairs), 'unique pair')} of equal amounts; "
            "--strategy evidence keeps such pairs"
        )


def _only_partners(lines: Integers, others: Integers, places: Integers, reach: int) -> set[tuple[int, int]]:
    """Each line that has just one of the others within reach, and that one."""
    others = others[np.argsort(places[others])]
    starts, ends = (np.searchsorted(places[others], places[lines] + step) for step in (-reach, reach + 1))
    is_alone = ends - starts == 1
    return set(zip(lines[is_alone].tolist(), others[starts[is_alone]].tolist(), strict=True))
