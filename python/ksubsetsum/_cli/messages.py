"""Everything that goes to stderr: what was read, notes, errors and progress."""

import contextlib
import logging
import math
import re
import sys
import time
import warnings
from collections.abc import Mapping
from typing import Any, Self

from .._calls.log import LOGGER
from .._calls.progress import Bar
from .._show.text import shown
from .read.items import Items

_KEYWORDS = re.compile(
    r"\b(decimals|method|gap|slack|tolerance|time_limit|max_size)=|"
    r'\b(memory_limit|time_limit|work_limit|min_size|max_size|min_sum|max_sum|method(?= "))\b'
)
# These are plain words too, so they are keywords only where a message starts with them.
_LEADING_KEYWORD = re.compile(
    r"^(error|note): (days|decimals|delta|fee|gap|lag|loads|seed|shares|slack|threads|tolerance|trim)"
    r"(?:\[(\d+)\])?(?= (?:must|is|has|lie) |: (?:as|with) )"
)
_QUIET_SECONDS = 0.5  # a run shorter than this shows no progress unless asked to


def say(message: str) -> None:
    print("ksubsetsum:", worded(message), file=sys.stderr, flush=True)


def worded(message: str) -> str:
    """On one line. The library's messages name keywords, which are flags here."""
    as_flags = _KEYWORDS.sub(
        lambda found: f"--{(found[1] or found[2]).replace('_', '-')}{' ' * bool(found[1])}", message
    )
    return " ".join(shown(_LEADING_KEYWORD.sub(_as_flag, as_flags)).split())


def _as_flag(found: re.Match[str]) -> str:
    kind, keyword, position = found.groups()
    return f"{kind}: --{keyword}" if position is None else f"{kind}: number {int(position) + 1} of --{keyword}"


class Messages(logging.Handler):
    """Notes are warnings. They and the summaries are held back until the search is under way or done, so that bad
    input gives one line. A warning that the library logs is a note too.
    """

    def __init__(self, wants_progress: bool | None, time_limit: float | None, verbose: bool) -> None:
        super().__init__(logging.INFO if verbose else logging.WARNING)
        self._verbose = verbose
        self._bar = Bar(math.inf if time_limit is None else time_limit)
        self._shows_progress = sys.stderr.isatty() if wants_progress is None else wants_progress
        self._quiet_until = time.monotonic() + (0 if wants_progress else _QUIET_SECONDS)
        self.files: list[Items] = []  # that were read
        self._said: set[str] = set()
        self._stack = contextlib.ExitStack()

    def __enter__(self) -> Self:
        self._notes = self._stack.enter_context(warnings.catch_warnings(record=True))
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)
        logger = logging.getLogger(LOGGER)
        logger.addHandler(self)
        self._stack.callback(logger.removeHandler, self)
        if self._verbose:
            self._stack.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.INFO)
        self._stack.callback(self._bar.erase)
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        with self._stack:
            if failure is None:
                self.say_held()

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno < logging.WARNING:
            self._say_now(record.getMessage())
        else:
            warnings.warn(record.getMessage(), stacklevel=1)
            self.say_held()

    def show_stats(self, stats: Mapping[str, Any]) -> None:
        if not self._verbose:
            return
        for name, row in stats["engines"].items():
            counts = ", ".join(f"{key} {count:,}" for key, count in row.items() if key != "seconds")
            self._say_now(f"{name}: {row['seconds']:.3f} s, {counts}")

    def notes(self) -> list[str]:
        """All so far, said or not."""
        return list(dict.fromkeys(f"note: {each.message}" for each in self._notes))

    def say_held(self) -> None:
        for line in [*(f"read {each.summary}" for each in self.files), *self.notes()]:
            if line not in self._said:
                self._said.add(line)
                self._bar.erase()
                say(line)

    def show_step(self, step: str, share: float) -> None:
        """For reading and writing, whose progress is known."""
        if self._is_shown():
            self._bar.draw(f"{step} {share:4.0%}  Ctrl-C quits")

    def show_search(self, seconds: float, best: Any, bound: Any, share: float) -> None:
        self.say_held()
        if self._is_shown():
            self._bar(seconds, best, bound, share)

    def clear(self, echoed: str = "") -> None:
        """Erases the progress, with anything that the terminal has echoed after it."""
        self._bar.erase(len(echoed))

    def _say_now(self, line: str) -> None:
        self.say_held()
        self._bar.erase()
        say(line)

    def _is_shown(self) -> bool:
        return self._shows_progress and time.monotonic() >= self._quiet_until
