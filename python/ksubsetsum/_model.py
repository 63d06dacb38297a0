"""The one model behind every problem: checked arguments go in, the core runs, and a Result comes out."""

import threading
from collections.abc import Iterator
from fractions import Fraction
from time import perf_counter
from typing import TYPE_CHECKING, Any, Self, TypeAlias, TypedDict

from . import _checks, _core, _options, _scaling, _values
from ._checks import HUGE, MAX_ITEMS, Counts
from ._options import METHODS, TABLE_METHODS, Settings
from ._progress import ProgressCallable, Score
from ._result import Question, Result, Status
from ._scaling import WHOLE
from ._values import MOST_EXPONENT, Numbers

if TYPE_CHECKING:
    from ._core import _Outcome

Windows: TypeAlias = list[tuple[int, int]]

# Both in the order of the C++ enums.
_OBJECTIVES = ("none", "equal_sums", "min_max", "max_min", "min_difference", "min_ratio", "max_total", "most_groups")
_STATUSES = tuple(Status)

_SEQUENCES = (list, tuple)
_NO_GROUPS = (None, None, None, None, ())
_NEGATIVES = 'negative numbers work only in solve and solutions, with method "auto" or "search"'


class Options(TypedDict, total=False):
    method: str
    time_limit: float | None
    memory_limit: float | None
    threads: int | None
    seed: int
    delta: float
    decimals: int | None
    progress: bool | ProgressCallable


class SizedOptions(Options, total=False):
    sizes: Counts | None
    min_size: Counts | None
    max_size: Counts | None


class Request:
    """One call's values and options. The call adds the groups' windows, and runs it."""

    # Without options, these hold.
    size_options: tuple[Counts | None, Counts | None, Counts | None] = (None, None, None)
    decimals: int | None = None
    marks: Numbers | None = None
    units = WHOLE

    def __init__(self, call: str, values: Any, objective: str, options: Options) -> None:
        self.start = perf_counter()
        self.settings = self._take(call, **options) if options else _options.default_settings()
        self.objective = objective
        matches_targets = objective == "none" or objective == "most_groups"
        self.signed = matches_targets and METHODS[self.settings.method] not in TABLE_METHODS
        integers = None
        if type(values) in _SEQUENCES and len(values) <= MAX_ITEMS and self.decimals is None:
            self.shown = list(values)
            integers = _core.plain_integers(self.shown, -HUGE if self.signed else 0)
        if integers is None:
            found = _values.read(values, "values")
            if not self.signed:
                found.refuse_negative(_NEGATIVES)
            may_round = not matches_targets and objective != "equal_sums"
            integers, self.units, self.decimals = _scaling.scale(found, self.decimals, may_round)
            self.shown = found.as_list() if found.labels is None else found.labels
        self.integers = integers

    def _take(
        self,
        call: str,
        /,
        sizes: Counts | None = None,
        min_size: Counts | None = None,
        max_size: Counts | None = None,
        decimals: int | None = None,
        **shared: Any,
    ) -> Settings:
        """Keeps the options that shape the problem, and returns the rest as the core's settings."""
        if not shared.keys() <= Options.__optional_keys__:
            unknown = min(shared.keys() - Options.__optional_keys__)
            raise TypeError(f"{call}() got an unexpected keyword argument {unknown!r}")
        if decimals is not None:
            self.decimals = _checks.integer(decimals, "decimals", None)
            if abs(self.decimals) > MOST_EXPONENT:
                raise ValueError(f"decimals must be from {-MOST_EXPONENT} to {MOST_EXPONENT}, not {decimals}")
        self.size_options = (sizes, min_size, max_size)
        settings = _options.settings(**shared) if shared else _options.default_settings()
        if settings.monitor is not None:
            settings.monitor.in_units = self.in_units
        return settings

    def around(self, targets: Any, tolerance: Any) -> Windows:
        """The sums within the tolerance of each target."""
        self.marks = _values.read_per_group(targets, "targets")
        if not self.signed:
            self.marks.refuse_negative(_NEGATIVES)
        if type(tolerance) is int and tolerance == 0 and self.units is WHOLE and self.marks.kind is int:
            return [(target, target) for target in self.marks.as_list()]
        found = _values.read_per_group(tolerance, "tolerance")
        found.refuse_negative("a tolerance applies both ways")
        plays = self._one_each(found, len(self.marks.numbers))
        centres = _scaling.exact(self.marks, self.decimals, refuse_long=not all(plays))
        scale = self.units.scale
        return [
            (-((play - centre) * scale // 1), (centre + play) * scale // 1)
            for centre, play in zip(centres, plays, strict=True)
        ]

    def up_to(self, caps: Any, name: str, low: int, count: int | None = None) -> Windows:
        """The sums from `low` to each cap. With a `count` of groups, one cap may serve all, and None is no cap."""
        if caps is None and count is not None:
            return [(low, HUGE)] * count
        self.marks = _values.read_per_group(caps, name)
        self.marks.refuse_negative(_NEGATIVES)
        if self.units is WHOLE and self.marks.kind is int and self.decimals is None and count is None:
            return [(low, cap) for cap in self.marks.as_list()]
        highs = self._one_each(self.marks, count or len(self.marks.numbers))
        return [(low, high * self.units.scale // 1) for high in highs]

    def size_windows(self, count: int, fewest: int = 0, most: int = HUGE) -> Windows | None:
        """The size options, within the problem's own limits on a group's size."""
        sizes, min_size, max_size = self.size_options
        if sizes is None and min_size is None and max_size is None and fewest == 0 and most == HUGE:
            return None
        lows, highs = [fewest] * count, [most] * count
        if sizes is not None:
            exact = _checks.counts_per_group(sizes, "sizes", count)
            lows, highs = list(map(max, lows, exact)), list(map(min, highs, exact))
        if min_size is not None:
            lows = list(map(max, lows, _checks.counts_per_group(min_size, "min_size", count)))
        if max_size is not None:
            highs = list(map(min, highs, _checks.counts_per_group(max_size, "max_size", count)))
        return list(zip(lows, highs, strict=True))

    def run(self, sums: Windows, place_all: bool = False, fewest: int = 0, most: int = HUGE) -> Result:
        sizes = self.size_windows(len(sums), fewest, most)
        settings = self.settings_after(perf_counter() - self.start)
        objective = _OBJECTIVES.index(self.objective)
        outcome = _core.solve(self.integers, sums, sizes, place_all, objective, self.shown, settings)
        return self.result_of(outcome, perf_counter() - self.start)

    def settings_after(self, seconds: float) -> Settings:
        """The settings once this much of the call's time is spent."""
        if self.settings.monitor is not None:
            self.settings.monitor.earlier_seconds = seconds
        if self.settings.seconds > HUGE:
            return self.settings
        return self.settings._replace(seconds=max(self.settings.seconds - seconds, 0.0))

    def result_of(self, outcome: "_Outcome", seconds: float) -> Result:
        status, answer, objective, bound, method = outcome
        indices, groups, unused, sums, missed = answer or _NO_GROUPS
        if sums is not None and self.units is not WHOLE:
            sums = tuple(map(self.units.of, sums))
        question = Question(self.objective, self.integers, self.units, self.marks)
        # A frozen dataclass's own __init__ takes as long as the core needs for a small problem.
        result = object.__new__(Result)
        result.__dict__.update(
            status=_STATUSES[status],
            indices=indices,
            groups=groups,
            unused=unused,
            sums=sums,
            objective=self.in_units(objective),
            bound=self.in_units(bound),
            missed=missed,
            method=method,
            seconds=seconds,
            _question=question,
        )
        return result

    def in_units(self, score: Score | None) -> Any:
        if score is None or self.objective == "none" or self.objective == "equal_sums":
            return None
        if self.objective == "min_ratio":
            return Fraction(*score)
        whole = score[0] // score[1]
        return whole if self.objective == "most_groups" else self.units.of(whole)

    def _one_each(self, found: Numbers, count: int) -> list[Any]:
        numbers = _scaling.exact(found, self.decimals)
        if found.single:
            return numbers * count
        _checks.check_one_each(len(numbers), found.name, count)
        return numbers


class Solutions(Iterator[Result]):
    """Not a generator, which would end after an exception and so pass a cut list off as complete."""

    def __init__(self, request: Request, sums: Windows, place_all: bool) -> None:
        self._request = request
        self._walk: _core.Walk | None = _core.Walk(request.integers, sums, request.size_windows(len(sums)), place_all)
        self._seconds = perf_counter() - request.start
        self._busy = threading.Lock()

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Result:
        if not self._busy.acquire(blocking=False):
            raise ValueError("this solutions iterator is already running")
        start = perf_counter()
        try:
            outcome = self._step()
        finally:
            self._seconds += perf_counter() - start
            self._busy.release()
        return self._request.result_of(outcome, self._seconds)

    def _step(self) -> "_Outcome":
        if self._walk is None:
            raise StopIteration
        settings = self._request.settings_after(self._seconds)._replace(on_main_thread=_options.on_main_thread())
        if settings.seconds == 0:
            raise TimeoutError("the time limit was reached")
        outcome = self._walk.next(self._request.shown, settings)
        if outcome is None:
            self._walk = None
            raise StopIteration
        return outcome
