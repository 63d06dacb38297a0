"""`method="auto"` against the best named method, over every problem and a sweep of n, k and magnitude.

It keeps up if it is within a factor of two, or a millisecond, of its fastest rival. Planted targets are the sums of
groups drawn at random, so they have an answer. `reachable_sums` has no search, so its rival is always a table.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import NamedTuple

import ksubsetsum as kss

from .cases import Case, expect, planted_targets, random_values, uneven_shares
from .report import duration, print_table
from .timing import best_of

NAMED = ("search", "bellman", "deterministic", "randomized", "power_series")
COUNTS = (10, 16, 25, 40, 200, 2000)
MAGNITUDES = (30, 200, 1000, 10**4, 10**6, 10**9)
TIME_LIMIT = 0.5
MEMORY_LIMIT = 10**9


def _planted(values: list[int], k: int) -> Case:
    return Case("solve", values, {"targets": planted_targets(values, [len(values) // (2 * k)] * k)})


def _planted_in_threes(values: list[int], k: int) -> Case:
    size = min(3, len(values) // k)
    return Case("solve", values, {"targets": planted_targets(values, [size] * k), "max_size": size})


def _unplanted(values: list[int], k: int) -> Case:
    return Case("solve", values, {"targets": uneven_shares(sum(values) * 3 // 4, k)})


def _most_targets(values: list[int], k: int) -> Case:
    return Case("solve", values, {"targets": uneven_shares(sum(values) // 3, k), "partial": True})


def _partition(**arguments: object) -> Callable[[list[int], int], Case]:
    return lambda values, k: Case("partition", values, {"k": k, **arguments})


def _fill(values: list[int], k: int) -> Case:
    return Case("multiple_subset_sum", values, {"capacities": uneven_shares(sum(values) // 2, k)})


def _table(values: list[int], k: int) -> Case:
    return Case("reachable_sums", values, {"bounds": [2 * max(values)] * k})


# Each problem's maker, and its values of k.
PROBLEMS: dict[str, tuple[Callable[[list[int], int], Case], tuple[int, ...]]] = {
    "solve, planted targets": (_planted, (1, 2, 3, 5)),
    "solve, arbitrary targets": (_unplanted, (1, 2, 3, 5)),
    "solve, max_size": (_planted_in_threes, (1, 2, 3, 5)),
    "solve, partial": (_most_targets, (2, 3)),
    "partition, min_max": (_partition(), (2, 3, 5)),
    "partition, max_min": (_partition(objective="max_min"), (3, 5)),
    "partition, min_difference": (_partition(objective="min_difference"), (3, 5)),
    "partition, min_ratio": (_partition(objective="min_ratio"), (3, 5)),
    "partition, balanced": (_partition(balanced=True), (2, 3, 5)),
    "multiple_subset_sum": (_fill, (1, 2, 3, 5)),
    "subset_sum_ratio": (lambda values, k: Case("subset_sum_ratio", values, {"k": k}), (2, 3, 5)),
    "equal_subset_sum": (lambda values, k: Case("equal_subset_sum", values, {}), (2,)),
    "reachable_sums": (_table, (1, 2, 3)),
}


class Race(NamedTuple):
    """The seconds of each method that settled one instance."""

    label: str
    seconds: dict[str, float]

    @property
    def rival(self) -> str | None:
        return min(self.seconds.keys() - {"auto"}, key=self.seconds.__getitem__, default=None)

    @property
    def lost(self) -> bool:
        """Whether "auto" took more than twice as long as a named method, and more than a millisecond longer."""
        if self.rival is None:
            return False
        best = self.seconds[self.rival]
        return self.seconds.get("auto", float("inf")) > max(2 * best, best + 1e-3)


def sweep() -> Iterator[tuple[str, str, Case]]:
    for problem, (make, group_counts) in PROBLEMS.items():
        for count, k, largest in product(COUNTS, group_counts, MAGNITUDES):
            values = random_values(count, largest, seed=count + k)
            yield problem, f"n = {count}, k = {k}, values to {largest:,}", make(values, k)


def _settle(case: Case, method: str, time_limit: float) -> tuple[float, object] | None:
    """The seconds taken and what all methods must agree on, if the method settles the case in time."""
    call = partial(case.run, method=method, time_limit=time_limit, memory_limit=MEMORY_LIMIT)
    try:
        seconds, result = best_of(call, patience=0.05)
    except kss.TableTooLarge, TimeoutError:
        return None
    if isinstance(result, kss.ReachableSums):
        return seconds, len(result)
    if result.status in ("feasible", "unknown"):
        return None
    return seconds, (bool(result), result.objective)


def _race(label: str, case: Case) -> Race:
    seconds: dict[str, float] = {}
    answers = set()
    for method in ("auto", *NAMED):
        if method == "search" and case.function == "reachable_sums":
            continue
        # A method that needs longer than this cannot be the best one.
        time_limit = min(TIME_LIMIT, 1.5 * min(seconds.values(), default=TIME_LIMIT) + 1e-3)
        if settled := _settle(case, method, time_limit):
            seconds[method] = settled[0]
            answers.add(settled[1])
    expect(len(answers) <= 1, f"all methods agree on {case.function}, {label}")
    return Race(label, seconds)


def _summary(problem: str, races: list[Race]) -> list[object]:
    settled = [race for race in races if race.seconds]
    by_table = sum(race.rival not in (None, "search") for race in settled)
    return [problem, len(races), len(settled), by_table, sum(not race.lost for race in settled)]


def _loss(problem: str, race: Race) -> list[object]:
    auto = duration(race.seconds["auto"]) if "auto" in race.seconds else f"over {duration(TIME_LIMIT)}"
    return [problem, race.label, auto, f"{race.rival}, {duration(race.seconds[str(race.rival)])}"]


def run() -> None:
    races = defaultdict(list)
    for problem, label, case in sweep():
        race = _race(label, case)
        # "auto" runs first, so it alone pays for memory that the process has never touched. A loss must repeat.
        races[problem].append(_race(label, case) if race.lost else race)
    rows = [_summary(problem, entries) for problem, entries in races.items()]
    rows.append(_summary("All", [race for entries in races.values() for race in entries]))
    header = ["Problem", "Instances", "Settled by any method", "The fastest rival is a table", "auto keeps up"]
    print_table(header, rows)
    losses = [_loss(problem, race) for problem, entries in races.items() for race in entries if race.lost]
    if losses:
        print_table(["Problem", "Instance", "auto", "Best named method"], losses)
