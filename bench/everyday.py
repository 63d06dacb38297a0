"""Everyday shapes over many seeds: the slowest run and the share without a proof, as well as the median.

Invoices, durations and file sizes are log-normal, and other values uniform. Targets are the sums of groups drawn at
random, except for 40 of the 240 payments. The gap of an unproved run is the distance from its objective to its bound.
"""

from functools import partial

import numpy as np

from .cases import Case, planted_targets, random_values
from .report import print_table
from .sweep import Shape, sweep

TIME_LIMIT = 5.0
SEEDS = 40
HARD_SEEDS = 8  # for the shapes on which many runs reach the limit


def _amounts(count: int, rng: np.random.Generator, median: float = 22_000, spread: float = 1.3) -> list[int]:
    """Log-normal, as invoices and file sizes roughly are."""
    amounts: list[int] = np.ceil(rng.lognormal(np.log(median), spread, count)).astype(np.int64).tolist()
    return amounts


def _deposits(count: int, use_all: bool, seed: int) -> Case:
    """Each invoice is paid by one of `count / 5` deposits. Without `use_all`, a fifth of them are not paid."""
    rng = np.random.default_rng(seed)
    values = _amounts(count, rng)
    deposits = count // 5
    paid = count if use_all else count - deposits
    sizes = 1 + np.bincount(rng.integers(deposits, size=paid - deposits), minlength=deposits)
    return Case("solve", values, {"targets": planted_targets(values, sizes.tolist()), "use_all": use_all})


def _payments(seed: int) -> Case:
    """200 payments of one to three invoices each, and 40 that belong to none."""
    rng = np.random.default_rng(seed)
    values = _amounts(1000, rng)
    planted = planted_targets(values, rng.integers(1, 3, 200, endpoint=True).tolist())
    targets = planted + _amounts(40, rng, median=66_000)
    return Case("solve", values, {"targets": targets, "max_size": 3, "partial": True})


def _teams(objective: str, seed: int) -> Case:
    return Case("partition", random_values(300, 1000, seed), {"k": 100, "balanced": True, "objective": objective})


def _shards(seed: int) -> Case:
    return Case("partition", _amounts(400, np.random.default_rng(seed), median=800), {"k": 16})


def _four_a_bin(count: int, seed: int) -> Case:
    values = random_values(count, 2000, seed, smallest=100)
    return Case("multiple_subset_sum", values, {"capacities": [6000] * (count // 8), "max_size": 4})


def _bars(seed: int) -> Case:
    return Case("multiple_subset_sum", random_values(100, 3200, seed, smallest=400), {"capacities": [6000] * 30})


def _discs(count: int, seed: int) -> Case:
    values = _amounts(count, np.random.default_rng(seed), median=1.3e9, spread=0.9)
    return Case("multiple_subset_sum", values, {"capacities": [25_025_314_816] * 4})


def _plentiful(count: int, bits: int, seed: int) -> Case:
    values = random_values(count, 2**bits, seed)
    return Case("solve", values, {"targets": planted_targets(values, [count // 2])})


def shapes() -> list[tuple[str, Shape, int]]:
    return [
        *(
            (f"Match all of {count:,} invoices to {count // 5:,} deposits", partial(_deposits, count, True), SEEDS)
            for count in (60, 100, 1000, 5000)
        ),
        ("Match 200 deposits among 1,000 invoices", partial(_deposits, 1000, False), SEEDS),
        ("Match most of 240 payments, 3 of 1,000 invoices each at most", _payments, SEEDS),
        *(
            (f"100 teams of 3, values to 1,000, {objective}", partial(_teams, objective), SEEDS)
            for objective in ("min_max", "min_difference")
        ),
        ("400 test durations in 16 shards", _shards, SEEDS),
        *(
            (f"Fill {count // 8} bins with 4 each of {count:,} items", partial(_four_a_bin, count), SEEDS)
            for count in (300, 2000)
        ),
        *(
            (f"Match 1 target, {count:,} {bits}-bit values", partial(_plentiful, count, bits), SEEDS)
            for count, bits in ((100, 55), (200, 50), (1000, 50))
        ),
        ("Fill 4 discs of 25 GB from 200 files, to the byte", partial(_discs, 200), SEEDS),
        ("Fill 4 discs of 25 GB from 60 files, to the byte", partial(_discs, 60), HARD_SEEDS),
        ("Fill 30 bars of 6,000 from 100 lengths of 400 to 3,200", _bars, HARD_SEEDS),
    ]


def _row(name: str, shape: Shape, seeds: int) -> list[str]:
    found = sweep(shape, seeds, TIME_LIMIT)
    gaps = [gap for gap in found.gaps if gap is not None]
    widest = "no answer" if len(gaps) < len(found.gaps) else f"{max(gaps):,}" if gaps else "-"
    return [name, found.median, found.slowest, found.unproved, widest]


def run() -> None:
    print_table(["Shape", "Median", "Slowest", "Unproved", "Widest gap"], (_row(*shape) for shape in shapes()))
