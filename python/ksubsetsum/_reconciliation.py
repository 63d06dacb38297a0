"""What `reconcile` returns."""

import reprlib
from collections.abc import Mapping
from dataclasses import MISSING, dataclass, fields
from typing import Any

from . import _pickles
from ._gap import gap_between
from ._match_data import MatchData
from ._match_display import as_html, as_text
from ._match_table import as_frame
from ._stats import stats_of


@dataclass(frozen=True, repr=False)
class Reconciliation(MatchData):
    """The answer of `reconcile`. It is true when it has a match.

    Attributes:
        status: "optimal" if no answer has more matches, and "feasible" if a limit came before the proof.
        matches: Each a `Match`, in the order of their first lines on the left.
        unmatched_left, unmatched_right: The caller's values that are in no match; labels for a mapping or a Series.
        objective: The number of matches.
        bound: The most matches not ruled out.
        gap: The distance from `objective` to `bound`, as a fraction of the latter.
        method: What settled it.
        seconds: How long that took.
        stats: What ran.
    """

    @property
    def gap(self) -> float | None:
        """The distance from `objective` to `bound`, as a fraction of the latter."""
        return gap_between(self.objective, self.bound)

    @property
    def stats(self) -> Mapping[str, Any]:
        """A read-only mapping. Under "engines" it has each engine that ran, with its work, seconds and findings."""
        return stats_of(self._engines)

    def __repr__(self) -> str:
        short = reprlib.Repr()
        short.maxtuple, short.maxother, short.maxstring = 10, 60, 60
        return (
            f"Reconciliation(status={self.status.value!r}, objective={self.objective}, bound={self.bound}, "
            f"unmatched_left={short.repr(self.unmatched_left)}, unmatched_right={short.repr(self.unmatched_right)})"
        )

    def __str__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)

    def to_pandas(self) -> Any:
        """A DataFrame with a row per line of both sides, and the columns of the command line's CSV. Needs pandas."""
        return as_frame(self)

    def __getstate__(self) -> object:
        return _pickles.state_of(self.__dict__)

    def __setstate__(self, state: object) -> None:
        required = [each.name for each in fields(self) if each.default is MISSING]
        self.__dict__.update(_pickles.opened(state, "Reconciliation", required)[1])


Reconciliation.__module__ = "ksubsetsum"
