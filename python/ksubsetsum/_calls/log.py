"""What the library writes to the logger "ksubsetsum"."""

import contextlib
import functools
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from .._numbers.units import Score
from .._show.text import shown
from .progress import Monitor

if TYPE_CHECKING:
    from logging import Logger

LOGGER = "ksubsetsum"
INFO, WARNING = 20, 30  # as in `logging`, which is slow to import


@functools.cache
def _logger() -> Logger:
    import logging

    return logging.getLogger(LOGGER)


def wants_findings() -> bool:
    """A program that has not imported `logging` cannot have asked for them."""
    return "logging" in sys.modules and _logger().isEnabledFor(INFO)


def write(level: int, monitor: Monitor | None, message: str, *arguments: object) -> None:
    if monitor is not None:
        monitor.close()  # A progress bar is drawn again below the message.
    with contextlib.suppress(Exception):  # A faulty handler must not cost the caller an answer.
        _logger().log(level, message, *arguments)


class FindingsLog:
    """The bindings call it with each better answer and bound, in the core's integers."""

    def __init__(
        self, in_units: Callable[[Score | None], Any], monitor: Monitor | None, earlier_seconds: float
    ) -> None:
        self._in_units = in_units
        self._monitor = monitor
        self._earlier_seconds = earlier_seconds

    def __call__(self, kind: str, score: Score | None, engine: str, seconds: float) -> None:
        value = self._in_units(score)
        if kind == "infeasible":
            finding = "proved that there is no answer"
        elif kind == "bound":
            finding = f"proved the bound {shown(value)}"
        else:
            finding = "found an answer" if value is None else f"found an answer with objective {shown(value)}"
        write(INFO, self._monitor, "%.3f s: %s %s", self._earlier_seconds + seconds, engine, finding)
