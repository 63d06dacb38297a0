"""One shape of instance over many seeds, judged by its slowest run and by the runs that ended without a proof."""

from collections.abc import Callable
from functools import partial
from statistics import median
from typing import NamedTuple

from .cases import Case, expect
from .report import duration
from .timing import timed

Shape = Callable[[int], Case]  # from a seed to an instance that has an answer


class Sweep(NamedTuple):
    seconds: list[float]
    # For each run without a proof, the distance from its answer to its bound. `None` if it found no answer.
    gaps: list[float | None]

    @property
    def median(self) -> str:
        return duration(median(self.seconds))

    @property
    def slowest(self) -> str:
        return duration(max(self.seconds))

    @property
    def unproved(self) -> str:
        return f"{len(self.gaps)} of {len(self.seconds)}"


def sweep(shape: Shape, seeds: int, time_limit: float) -> Sweep:
    found = Sweep([], [])
    for seed in range(seeds):
        case = shape(seed)
        seconds, result = timed(partial(case.run, time_limit=time_limit))
        found.seconds.append(seconds)
        expect(result.status != "infeasible", "an instance with an answer is not refuted")
        if result:
            cost = case.cost(result.indices)
            expect(result.objective is None or abs(cost) == result.objective, "the objective is that of the groups")
        if result.status != "optimal":
            found.gaps.append(abs(result.objective - result.bound) if result else None)
    return found
