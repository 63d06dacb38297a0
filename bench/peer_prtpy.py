"""Partitioning by prtpy's exact algorithms: complete Karmarkar-Karp for two groups, complete greedy for more."""

import prtpy

from .cases import Case, Groups

OBJECTIVES = {
    "min_max": prtpy.obj.MinimizeLargestSum,
    "max_min": prtpy.obj.MaximizeSmallestSum,
    "min_difference": prtpy.obj.MinimizeDifference,
}


def covers(case: Case) -> bool:
    return case.function == "partition" and case.objective in OBJECTIVES and not case.arguments.get("balanced")


def solve(case: Case) -> tuple[Groups, bool]:
    """Runs until it has the optimum."""
    items = dict(enumerate(case.values))
    if case.k == 2:
        return prtpy.partition(prtpy.partitioning.complete_karmarkar_karp, 2, items), True
    return prtpy.partition(
        prtpy.partitioning.complete_greedy, case.k, items, objective=OBJECTIVES[case.objective]
    ), True
