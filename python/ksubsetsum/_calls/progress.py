"""Progress reports: from the core's integers to a callable, or to a bar on stderr."""

import contextlib
import math
import sys
from collections.abc import Callable
from typing import Any

from .._numbers.units import Score
from .._results.gap import gap_between

type ProgressCallable = Callable[[float, Any, Any, float], object]

_COLUMNS = 79
_BAR_CELLS = 6
_CELLS_A_SECOND = 5


class StopEarly(Exception):
    """Raised by a progress callable, it ends the call as the time limit would."""


class Bar:
    """One line on stderr, redrawn in place and erased at the end.

    Nobody can tell how long a search will take, so its marker only swings, and no percentage is shown.
    """

    def __init__(self, time_limit: float = math.inf) -> None:
        self._limit = "" if time_limit == math.inf else f" of {time_limit:g}"
        self._width = 0

    def __call__(self, seconds: float, best: Any, bound: Any, share: float) -> None:
        swing = int(seconds * _CELLS_A_SECOND) % (2 * _BAR_CELLS - 2)
        marker = " " * min(swing, 2 * _BAR_CELLS - 2 - swing) + "="
        start, end = f"[{marker:{_BAR_CELLS}}] {seconds:.1f}{self._limit} s", "Ctrl-C stops"
        scores = [f"{name} {score}" for name, score in (("best", best), ("bound", bound)) if score is not None]
        gap = gap_between(best, bound)
        gaps = [] if gap is None else [f"gap {gap:.2g}"]
        lines = ("  ".join([start, *scores[:count], *gaps, end]) for count in (2, 1, 0))
        self.draw(next((line for line in lines if len(line) <= _COLUMNS), start))

    def draw(self, line: str) -> None:
        self._write(f"\r{line:{self._width}}")
        self._width = len(line)

    def erase(self, more: int = 0) -> None:
        if self._width:
            self._write(f"\r{'':{self._width + more}}\r")
            self._width = 0

    @staticmethod
    def _write(text: str) -> None:
        # A closed or missing stderr must not cost the caller an answer.
        with contextlib.suppress(AttributeError, OSError, ValueError):
            sys.stderr.write(text)
            sys.stderr.flush()


class Monitor:
    """What the bindings report to: about every 50 ms, and once when the work is done."""

    def __init__(self, report: ProgressCallable) -> None:
        self.report = report
        self.in_units: Callable[[Score | None], Any] = lambda score: None
        self.earlier_seconds = 0.0

    def update(self, seconds: float, best: Score | None, bound: Score | None, share: float) -> bool:
        """Returns whether to stop."""
        try:
            self.report(self.earlier_seconds + seconds, self.in_units(best), self.in_units(bound), share)
        except StopEarly:
            return True
        return False

    def close(self) -> None:
        if isinstance(self.report, Bar):
            self.report.erase()
