"""Progress reports: from the core's integers to a callable, or to a bar on stderr."""

import contextlib
import sys
from collections.abc import Callable
from typing import Any, TypeAlias

Score: TypeAlias = tuple[int, int]
ProgressCallable: TypeAlias = Callable[[float, Any, Any, float], object]

# Together these keep the line within 80 columns.
_BAR_CELLS = 10
_LONGEST_SCORE = 19


class StopEarly(Exception):
    """Raised by a progress callable, it ends the call as the time limit would."""


class Bar:
    """One line on stderr, redrawn in place and erased at the end."""

    def __init__(self) -> None:
        self._width = 0

    def __call__(self, seconds: float, best: Any, bound: Any, share: float) -> None:
        line = f"[{'#' * int(share * _BAR_CELLS):.<{_BAR_CELLS}}] {share:4.0%} {seconds:.1f} s"
        for name, score in (("best", best), ("bound", bound)):
            if score is not None:
                line += f"  {name} {score}" if len(str(score)) <= _LONGEST_SCORE else f"  {name} {float(score):.13g}"
        self._write(f"\r{line:{self._width}}")
        self._width = len(line)

    def erase(self) -> None:
        if self._width:
            self._write(f"\r{'':{self._width}}\r")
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
