"""Partitioning by prtpy's complete greedy algorithm, which is exact and takes any of three objectives."""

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
    return prtpy.partition(
        prtpy.partitioning.complete_greedy, case.k, items, objective=OBJECTIVES[case.objective]
    ), True
