"""What `reconcile` returns."""

from dataclasses import dataclass
from typing import Any

from .._show.match_display import as_html, as_text
from .._show.match_table import as_frame
from .match_data import MatchData
from .reported import Reported, short_repr


@dataclass(frozen=True, repr=False)
class Reconciliation(MatchData, Reported):
    """The answer of `reconcile`. It is true when it has a match.

    Printing shows up to 20 settled matches, 20 to review, and 20 unmatched lines of each side. It can be pickled, and
    equality ignores `seconds` and `stats`.

    Attributes:
        status: "optimal" if the matches meet the bound, and "feasible" if a limit came before the proof.
        matches: Each a `Match`, in the order of their first lines on the left.
        unmatched_left, unmatched_right: The caller's values that are in no match; labels for a mapping or a Series.
        objective: The number of matches.
        bound: The most matches not ruled out. Under "evidence" it is the sum, over the passes, of the most that each
            could make of the lines that the stronger passes left, apart from noise.
        gap: The distance from `objective` to `bound`, as a fraction of the latter.
        method: Always "search".
        seconds: How long that took.
        stats: What ran.
        strategy: "evidence" or "most_matches". Only the former fills the next two.
        discrepancies: Unmatched lines that share a reference, each set as a `Match` with its difference.
        notes: Sentences on what was left out, as noise or for lack of work.
    """

    def __repr__(self) -> str:
        return (
            f"Reconciliation(status={self.status.value!r}, objective={self.objective}, bound={self.bound}, "
            f"unmatched_left={short_repr(self.unmatched_left)}, unmatched_right={short_repr(self.unmatched_right)})"
        )

    def __str__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)

    def to_pandas(self) -> Any:
        """A DataFrame with a row per line of both sides, and the columns of the command line's CSV. Needs pandas.

        The lines of each match come first, and then the unmatched ones.
        """
        return as_frame(self)

    def __setstate__(self, state: object) -> None:
        self._restore(state, "Reconciliation")


Reconciliation.__module__ = "ksubsetsum"
