"""What every problem returns."""

import enum
import reprlib
from collections import Counter
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from . import _pickles
from ._gap import gap_between
from ._scaling import Units
from ._values import Integers, Numbers

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Windows: TypeAlias = list[tuple[int, int]]  # per group, the least and the greatest integer allowed
Rules: TypeAlias = tuple[Windows, Windows | None, bool]  # the sums, the sizes, and whether every item is placed

UNUSED = "unused"  # in the place of a group's name


class Status(enum.StrEnum):
    """How much is known about an answer. Each member equals its name in lower case."""

    __module__ = "ksubsetsum"

    OPTIMAL = "optimal"  # found, and proved best where there is an objective
    INFEASIBLE = "infeasible"  # proved to have no answer
    FEASIBLE = "feasible"  # valid, not proved best
    UNKNOWN = "unknown"  # out of time with nothing
    PROBABLY_OPTIMAL = "probably_optimal"  # this and the next: from "randomized", wrong with chance at most delta
    PROBABLY_INFEASIBLE = "probably_infeasible"


class Question(NamedTuple):
    """What printing and plotting need to know of the call."""

    objective: str
    integers: Integers  # one per value, however many copies it has
    units: Units
    marks: Numbers | None  # the targets, capacities or bounds
    first_number: int = 0  # of groups that have no label
    counts: Integers | None = None
    values: Numbers | None = None  # where they have labels, which then take their place in the groups
    group_labels: list[Any] | None = None  # of the marks, or of a size option
    rules: Rules | None = None  # kept only without an answer, to explain why

    def mark_of_each(self, count: int) -> list[Any] | None:
        if self.marks is None:
            return None
        return self.marks.as_list() * (count if self.marks.single else 1)

    def mark_title(self) -> str:
        return {"none": "target", "most_groups": "target", "max_total": "capacity"}.get(self.objective, "bound")

    def group_names(self, count: int) -> list[str]:
        """No two are alike, and none is that of the unused items."""
        labels = self.group_labels or (None if self.marks is None else self.marks.labels)
        if labels is None:
            return [str(self.first_number + group) for group in range(count)]
        names = [str(label) for label in labels]
        times = Counter([*names, UNUSED])
        place = "position {}".format if self.marks is None else self.marks.place
        return [name if times[name] == 1 else f"{name} ({place(group)})" for group, name in enumerate(names)]


@dataclass(frozen=True, repr=False)
class Result:
    """The answer to one call. It is true when it has groups.

    Attributes:
        status: What is proved.
        indices: Per group, its positions in `values`. None without an answer, as are the next three.
        groups: Per group, the caller's values; labels for a mapping or a Series.
        unused: The same for the items in no group.
        sums: Per group, in the caller's units.
        objective: The value reached, where the problem has an objective.
        bound: The best value not ruled out.
        missed: The positions of the targets that `partial=True` left unmatched.
        method: What settled it.
        seconds: How long that took.
    """

    status: Status
    indices: tuple[tuple[int, ...], ...] | None
    groups: tuple[tuple[Any, ...], ...] | None
    unused: tuple[Any, ...] | None
    sums: tuple[Any, ...] | None
    objective: Any
    bound: Any
    missed: tuple[int, ...]
    method: str
    seconds: float = field(compare=False)
    _question: Question = field(compare=False)

    @property
    def gap(self) -> float | None:
        """The distance from `objective` to `bound`, as a fraction of the larger; None without both."""
        return gap_between(self.objective, self.bound)

    def __bool__(self) -> bool:
        return self.indices is not None

    def __repr__(self) -> str:
        short = reprlib.Repr()
        short.maxtuple, short.maxother, short.maxstring = 10, 60, 60
        parts = [f"status={self.status.value!r}"]
        for name in ("groups", "sums", "unused", "objective", "bound", "missed", "method"):
            value = getattr(self, name)
            if value is not None and value != ():
                parts.append(f"{name}={short.repr(value)}")
        return f"Result({', '.join(parts)})"

    def __str__(self) -> str:
        from ._display import as_text

        return as_text(self)

    def _repr_html_(self) -> str:
        from ._display import as_html

        return as_html(self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the groups as stacked bars against their targets, on `ax` or a new figure. Needs matplotlib."""
        from ._plot import plot_result

        return plot_result(self, ax)

    def to_pandas(self) -> Any:
        """A DataFrame with a row per item, and the columns of the command line's CSV. Needs pandas."""
        from ._item_table import as_frame

        return as_frame(self)

    def __getstate__(self) -> object:
        return _pickles.state_of(self.__dict__)

    def __setstate__(self, state: object) -> None:
        version, attributes = _pickles.opened(state, "Result", [each.name for each in fields(self)])
        self.__dict__.update(attributes)
        if version == 1:
            from ._item_table import recovered_values

            self.__dict__["_question"] = self._question._replace(values=recovered_values(self))


Result.__module__ = "ksubsetsum"
