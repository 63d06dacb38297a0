"""Carries decisions from a workbook into the next run, and keeps --output from overwriting a person's work."""

import contextlib
import dataclasses
import functools
import os
import warnings
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from ..._results.match_data import MOST_MATCHES
from ..._results.reconciliation import Reconciliation
from ..._show.text import counted
from ..messages import Messages
from ..read.items import Items
from ..read.sheet import note
from . import parameters, writing
from .cells import exact_sum
from .decisions import ACCEPT, REJECT, Decision, Unreadable, Workbook
from .identity import Finder, Positions, positions_of

type Decided = dict[str, list[Positions]]  # the keywords `accept` and `reject` of `reconcile`

_INCIDENTAL = ("--decisions", "--output", "--format", "--progress", "--verbose", "--threads", "--strategy")


def arguments_of(args: Namespace, found: list[Items], messages: Messages) -> Decided:
    """From --decisions. Also makes sure that --output loses none."""
    decided: Decided = {}
    if args.decisions is not None:
        with _naming("--decisions", args.decisions):
            book = Workbook(args.decisions, functools.partial(messages.show_step, "reading the decisions"))
            if not book.is_reconciliation():
                raise ValueError("this is no workbook from reconcile --output, or its sheet of parameters is gone")
            decided, lapsed, doubts = _located(book, book.read_decisions(), found)
        counts = f"{len(decided[ACCEPT]):,} accepted and {len(decided[REJECT]):,} rejected"
        for each in (f"decisions applied: {counts}", *lapsed, *doubts, *_other_flags(book, args)):
            note(f"{args.decisions}: {each}")
        if args.output is not None and writing.is_same_file(args.output, args.decisions):
            with _naming("--output", args.output):
                if lapsed:
                    raise ValueError(
                        f"{counted(len(lapsed), 'decision')} would be lost; give another name ({lapsed[0]})"
                    )
                _check_no_additions(book)
            return decided
    check_nothing_is_lost(args.output, found, decided, messages)
    return decided


def with_doubtful_twins(result: Reconciliation, found: list[Items], decided: Decided) -> Reconciliation:
    """A rejected match may be made again with a duplicate of one of its lines. It is then up for review."""
    if not decided.get(REJECT):
        return result
    shown = [[each for each in (side.numbers.as_list(), side.dates, side.numbers.labels) if each] for side in found]

    def looks(lines: Positions) -> tuple[Any, ...]:
        sides = zip(shown, lines, strict=False)
        return tuple(tuple(sorted([tuple(each[at] for each in columns) for at in some])) for columns, some in sides)

    rejected, accepted = set(map(looks, decided[REJECT])), set(decided[ACCEPT])
    matches = tuple(
        each._replace(ambiguous=True, reason=f"{each.reason}, but it looks like a rejected match")
        if (lines := positions_of(each)) not in accepted and looks(lines) in rejected
        else each
        for each in result.matches
    )
    return dataclasses.replace(result, matches=matches)


def _other_flags(book: Workbook, args: Namespace) -> Iterator[str]:
    """The matches without a decision are made afresh, so a flag that is forgotten changes them."""
    before, now = (
        {flag: " ".join([flag, *value.split()]) for flag, value in rows if flag.startswith("--")}
        for rows in (book.parameters, parameters.flag_rows(args))
    )
    changed = [flag for flag in before | now if before.get(flag) != now.get(flag) and flag not in _INCIDENTAL]
    ways = [f"with {before[flag]}" if flag in before else f"without {flag}" for flag in changed]
    if ("strategy", MOST_MATCHES) in book.parameters:
        ways.append(f"by the strategy {MOST_MATCHES}")
    if ways:
        yield f"unlike this run, it was made {' and '.join(ways)}, so the matches without a decision may differ"


def check_nothing_is_lost(path: str | None, found: list[Items], kept: Decided, messages: Messages) -> None:
    """The file of --output may be replaced, unless it has decisions other than those that are kept."""
    if path is None or not os.path.exists(path):
        return
    with _naming("--output", path), contextlib.suppress(Unreadable), warnings.catch_warnings(action="ignore"):
        book = Workbook(path, functools.partial(messages.show_step, "checking the old workbook"))
        if not book.is_reconciliation() and not book.has_sheets_of_lines():
            return
        try:
            made = book.read_decisions()
            held, lapsed, _ = _located(book, made, found) if kept else ({}, [each.place for each in made], [])
            is_lost = bool(lapsed) or any(set(held[word]) - set(kept[word]) for word in held)
        except ValueError:  # Faulty decisions are a person's work too.
            is_lost = True
        if is_lost:
            raise ValueError(
                f"it holds decisions, which would be lost; keep them with reconcile --decisions {path}, or delete "
                "the file, or give another name"
            )
        _check_no_additions(book)


def _check_no_additions(book: Workbook) -> None:
    if book.additions:
        raise ValueError(f"its {book.additions[0]} was added by hand, and would be lost; give another name")


def _located(book: Workbook, decisions: list[Decision], found: list[Items]) -> tuple[Decided, list[str], list[str]]:
    """The decisions by today's positions, a sentence on each that has lost a line, and one on each that looks wrong."""
    decided: Decided = {ACCEPT: [], REJECT: []}
    if decisions and any(line.side >= len(found) for line in book.cells):
        raise ValueError("it has two sides, but this run has only one")
    finders, lapsed, doubts = [Finder(book, side) for side in found] if decisions else [], [], []
    amounts = [side.numbers.as_list() for side in found]
    for word, lines, place, is_by_hand in decisions:
        if gone := [line for line in sorted(lines) if line.position not in finders[line.side].moved]:
            lapsed.append(f"{place}: the decision to {word} was not applied, as {finders[gone[0].side].loss(gone[0])}")
            continue
        left, right = (sorted(finders[of].moved[at] for of, at in lines if of == side) for side in (0, 1))
        decided[word].append((tuple(left), tuple(right)))
        if is_by_hand and exact_sum([amounts[0][at] for at in left]) != exact_sum([amounts[-1][at] for at in right]):
            doubts.append(f"{place}: the {len(lines):,} lines of that name do not balance, but were matched")
    return decided | {REJECT: list(dict.fromkeys(decided[REJECT]))}, lapsed, doubts


@contextlib.contextmanager
def _naming(flag: str, path: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{flag} {path}: {error}") from None
