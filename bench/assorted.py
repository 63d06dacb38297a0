"""One instance of each of many shapes, small enough for other solvers to have a chance."""

from .cases import Case, planted_targets, random_values, uneven_shares


def _match(count: int, largest: int, sizes: list[int], **arguments: object) -> Case:
    values = random_values(count, largest)
    return Case("solve", values, {"targets": planted_targets(values, sizes), **arguments})


def _no_match(count: int, largest: int, k: int) -> Case:
    values = random_values(count, largest)
    return Case("solve", values, {"targets": uneven_shares(sum(values) * 3 // 4, k)})


def _split(count: int, largest: int, k: int, smallest: int = 1, **arguments: object) -> Case:
    return Case("partition", random_values(count, largest, smallest=smallest), {"k": k, **arguments})


def _fill(count: int, largest: int, k: int) -> Case:
    values = random_values(count, largest)
    return Case("multiple_subset_sum", values, {"capacities": uneven_shares(sum(values) // 2, k)})


def _ratio(count: int, largest: int, k: int) -> Case:
    return Case("subset_sum_ratio", random_values(count, largest), {"k": k})


def cases() -> dict[str, Case]:
    return {
        "Match 3 targets, 150 values to 500": _match(150, 500, [20, 30, 40]),
        "Match 8 targets of at most 4 items, 64 values to 200,000": _match(64, 200_000, [3, 4] * 4, max_size=4),
        "Match 5 targets with all of 35 values to 50,000": _match(35, 50_000, [7] * 5, use_all=True),
        "Match 1 target, 44 48-bit values": _match(44, 2**48, [20]),
        "Refute 2 targets, 24 values to 10^8": _no_match(24, 10**8, 2),
        "Split 16 values to 1,000 in 3": _split(16, 1000, 3),
        "Split 500 values to 100,000 in 12": _split(500, 100_000, 12),
        "Split 20 48-bit values in 2": _split(20, 2**48, 2),
        "Split 38 48-bit values in 4": _split(38, 2**48, 4),
        "Split 50 values from 200 to 700 in 18": _split(50, 700, 18, smallest=200),
        "Split 32 values to 10^6 in 6, max_min": _split(32, 10**6, 6, objective="max_min"),
        "Split 44 values to 3,000 in 4, balanced": _split(44, 3000, 4, balanced=True, objective="min_difference"),
        "Split 80 48-bit values in 5": _split(80, 2**48, 5),
        "Fill 12 capacities, 400 values to 2,000": _fill(400, 2000, 12),
        "Fill 12 capacities, 40 values to 2,000": _fill(40, 2000, 12),
        "Fill 2 capacities, 28 48-bit values": _fill(28, 2**48, 2),
        "Ratio of 2 groups, 14 values to 10^7": _ratio(14, 10**7, 2),
        "Ratio of 4 groups, 18 values to 100,000": _ratio(18, 100_000, 4),
    }
