"""`pack` with keys: from the request to its parts, and from their answers to one packing."""

from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from .._numbers.keys import Keys
from .options import Settings
from .parts import NEVER, Part, Run, score_of
from .shared_stock import PartSearch

if TYPE_CHECKING:
    from .._core import _Packed


def pack_by_key(merged: Part, keys: Keys, settings: Settings) -> tuple[_Packed, int | None]:
    """The packing, of whose bins it has only the indices and kinds, and the key at fault, if any.

    `merged` is the problem without keys.
    """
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
    indices = tuple(chain.from_iterable(answer.indices for answer in run.answers))
    kinds = tuple(chain.from_iterable(answer.kinds for answer in run.answers))
    return (("optimal" if settled else "feasible", (indices, (), (), (), ()), *scores), kinds, None), None


def _split(merged: Part, keys: Keys) -> list[Part]:
    """A part for each key that has items, in the order of the keys."""
    origins = np.arange(len(merged.items)) if merged.origins is None else merged.origins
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
