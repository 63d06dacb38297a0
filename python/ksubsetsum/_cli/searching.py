"""What every command passes to its search: the plain options, and a way to watch it and to stop it."""

import contextlib
import signal
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from .._calls.options import on_main_thread
from .._calls.progress import StopEarly
from .._results.result_data import Status
from .messages import Messages

ANSWER, INFEASIBLE, NO_ANSWER_YET = 0, 1, 3

_PLAIN_OPTIONS = ("method", "time_limit", "work_limit", "memory_limit", "threads", "seed", "delta", "decimals")


class Progress:
    """Passes the search's reports on, and turns the first Ctrl-C into a stop that keeps the best answer."""

    def __init__(self, messages: Messages) -> None:
        self._messages = messages
        self.interrupted = False

    def __call__(self, seconds: float, best: Any, bound: Any, share: float) -> None:
        if self.interrupted:
            raise StopEarly
        self._messages.show_search(seconds, best, bound, share)

    @contextlib.contextmanager
    def catching_interrupts(self) -> Iterator[None]:
        with contextlib.ExitStack() as stack:
            if on_main_thread():
                stack.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, self._on_interrupt))
            yield
        self._messages.clear("^C" * self.interrupted)
        self._messages.say_held()

    def _on_interrupt(self, *_: object) -> None:
        if self.interrupted:
            raise KeyboardInterrupt
        self.interrupted = True


def options_of(args: Namespace, progress: Progress) -> dict[str, Any]:
    return {name: getattr(args, name) for name in _PLAIN_OPTIONS} | {"progress": progress}


def exit_code(status: Status) -> int:
    if status in (Status.INFEASIBLE, Status.PROBABLY_INFEASIBLE):
        return INFEASIBLE
    return NO_ANSWER_YET if status is Status.UNKNOWN else ANSWER
