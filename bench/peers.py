"""The library with its default options beside CP-SAT and prtpy. Every answer is checked against the others.

Each solver has one run on one instance of each shape, although times can differ widely between instances. Values are
uniformly random: "150 values to 500" are 150 integers up to 500. To refute targets is to prove that no groups hit them.
Without a proof, an entry compares its objective with the best of any solver. prtpy runs in Python on one core and is
killed at the limit, so its "no answer" means only that it had not finished.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from . import peer_cpsat, peer_prtpy
from .assorted import cases
from .cases import Case, Groups, expect
from .report import duration, print_table, two_digits
from .timing import in_child, timed

TIME_LIMIT = 5.0


class Attempt(NamedTuple):
    seconds: float
    cost: Fraction | None
    proved: bool


def _attempt(case: Case, seconds: float, groups: Groups | None, proved: bool) -> Attempt:
    return Attempt(seconds, None if groups is None else case.cost(groups), proved)


def _by_library(case: Case) -> Attempt:
    seconds, result = timed(partial(case.run, time_limit=TIME_LIMIT))
    return _attempt(case, seconds, result.indices, result.status in ("optimal", "infeasible"))


def _by_cpsat(case: Case) -> Attempt:
    seconds, answer = timed(partial(peer_cpsat.solve, case, TIME_LIMIT))
    return _attempt(case, seconds, *answer)


def _by_prtpy(case: Case) -> Attempt:
    seconds, answer = timed(partial(peer_prtpy.solve, case))
    return _attempt(case, seconds, *answer)


def _cell(attempt: Attempt, best: Fraction | None) -> str:
    if attempt.proved:
        return duration(attempt.seconds)
    if attempt.cost is None or best is None:
        return "no answer"
    if attempt.cost == best:
        return "best, unproved"
    return f"worse by {two_digits(float(attempt.cost - best)):g}"


def _rows() -> Iterator[list[str]]:
    killed = Attempt(TIME_LIMIT, None, False)
    for name, case in cases().items():
        attempts = [_by_library(case), in_child(_by_cpsat, case, limit=2 * TIME_LIMIT) or killed]
        if peer_prtpy.covers(case):
            attempts.append(in_child(_by_prtpy, case, limit=TIME_LIMIT) or killed)
        best = min((attempt.cost for attempt in attempts if attempt.cost is not None), default=None)
        expect(all(attempt.cost == best for attempt in attempts if attempt.proved), f"no proof is beaten: {name}")
        cells = [_cell(attempt, best) for attempt in attempts]
        yield [name, *cells, *["-"] * (3 - len(cells))]


def run() -> None:
    print(f"Time to a proved answer, or what was in hand after {duration(TIME_LIMIT)}.\n")
    print_table(["Instance", "ksubsetsum", "CP-SAT", "prtpy"], _rows())
