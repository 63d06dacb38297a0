"""`pack` with keys: from the request to its parts, and from their answers to one checked packing."""

from collections import Counter
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from .._numbers.keys import Keys
from .._numbers.values import Integers
from .options import Settings
from .parts import NEVER, Answer, Part, Run, score_of
from .shared_stock import PartSearch

if TYPE_CHECKING:
    from .._core import _Outcome

type Packed = "tuple[_Outcome, tuple[int, ...] | None, tuple[tuple[int, int], ...] | None]"  # as by `_core.pack`


def pack_by_key(merged: Part, keys: Keys, shown: list[Any], settings: Settings) -> tuple[Packed, int | None]:
    """The packing as the core would give it, and the key at fault, if any. `merged` is the problem without keys."""
    parts, run = _split(merged, keys), Run(settings)
    run.counts["parts"] = len(parts)
    search = PartSearch(parts, merged, run)
    try:
        search.search()
        run.report(is_last=True)
    finally:
        if settings.monitor is not None:
            settings.monitor.close()
    settled = run.bound == run.best
    scores = (score_of(run.best), score_of(run.bound), run.method if settled else "search", run.engines())
    if run.answers is None:
        status = "infeasible" if run.bound == NEVER else "unknown"
        return ((status, None, *scores), None, None), search.key_at_fault()
    whole = _joined(run.answers)
    _check(whole, merged, keys, run)
    groups = tuple(tuple(map(shown.__getitem__, members)) for members in whole.indices)
    found = (whole.indices, groups, (), whole.sums, ())
    return (("optimal" if settled else "feasible", found, *scores), whole.kinds, whole.runs), None


def _split(merged: Part, keys: Keys) -> list[Part]:
    """A part for each key that has items, in the order of the keys."""
    origins = _origins(merged)
    of_items = keys.of_values[origins]
    order = np.argsort(of_items, kind="stable")
    parts = []
    for members in np.split(order, np.flatnonzero(np.diff(of_items[order])) + 1):
        key = int(of_items[members[0]])
        positions, own_origins = (
            (members, None) if merged.origins is None else np.unique(origins[members], return_inverse=True)
        )
        kinds = keys.groups_for(key)
        parts.append(
            merged._replace(
                key=key,
                positions=positions.tolist(),
                items=merged.items[members],
                origins=own_origins,
                kinds=kinds,
                capacities=[merged.capacities[kind] for kind in kinds],
                costs=[merged.costs[kind] for kind in kinds],
                stock=tuple(min(merged.stock[kind], len(members)) for kind in kinds),  # No bin is empty.
            )
        )
    return parts


def _joined(answers: list[Answer]) -> Answer:
    indices: list[tuple[int, ...]] = []
    runs: list[tuple[int, int]] = []
    for answer in answers:
        runs += [(len(indices) + first, repeats) for first, repeats in answer.runs]
        indices += answer.indices
    sums = tuple(chain.from_iterable(answer.sums for answer in answers))
    kinds = tuple(chain.from_iterable(answer.kinds for answer in answers))
    return Answer(NEVER, 0, Counter(kinds), tuple(indices), sums, kinds, tuple(runs))


def _check(whole: Answer, merged: Part, keys: Keys, run: Run) -> None:
    """The core has checked each bin's sum and size. This checks what no part could, from the bins alone."""
    placed = np.fromiter(chain.from_iterable(whole.indices), np.int64)
    of_bins = keys.of_values[[members[0] for members in whole.indices]]
    open_kinds = set(keys.open_groups)
    owners = {kind: key for key, kinds in keys.own_groups.items() for kind in kinds}
    rules = {
        "every item is placed once": np.array_equal(np.sort(placed), _origins(merged)),
        "no bin mixes keys": np.array_equal(keys.of_values[placed], np.repeat(of_bins, list(map(len, whole.indices)))),
        "each bin serves its key": all(
            kind in open_kinds or owners.get(kind) == key
            for kind, key in set(zip(whole.kinds, of_bins.tolist(), strict=True))
        ),
        "the stock suffices": all(count <= merged.stock[kind] for kind, count in whole.used.items()),
        "the cost is as stated": run.bound <= run.best == sum(merged.costs[kind] for kind in whole.kinds),
    }
    for rule, holds in rules.items():
        if not holds:
            raise RuntimeError(f"internal error: a packing with keys failed the check that {rule}")


def _origins(merged: Part) -> Integers:
    return np.arange(len(merged.items)) if merged.origins is None else merged.origins
