"""Clocks, and a child process for what must start cold or may have to be killed."""

import multiprocessing
from collections.abc import Callable
from multiprocessing.connection import Connection
from time import perf_counter
from typing import Any, TypeVar

T = TypeVar("T")


def timed(call: Callable[[], T]) -> tuple[float, T]:
    start = perf_counter()
    result = call()
    return perf_counter() - start, result


def best_of(call: Callable[[], T], runs: int = 5, patience: float = 0.5) -> tuple[float, T]:
    """The fastest of `runs` calls, or of as many as start within `patience` seconds, with its result."""
    deadline = perf_counter() + patience
    timings = [timed(call)]
    while len(timings) < runs and perf_counter() < deadline:
        timings.append(timed(call))
    return min(timings, key=lambda timing: timing[0])


def in_child(function: Callable[..., T], *arguments: Any, limit: float | None = None) -> T | None:
    """Call `function` in a new interpreter. `None` if it runs for `limit` seconds, not counting its module's import."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_answer, args=(sender, function, arguments))
    child.start()
    sender.close()
    try:
        receiver.recv()
        result: T | None = receiver.recv() if receiver.poll(limit) else None
        return result
    finally:
        child.kill()
        child.join()


def _answer(sender: Connection, function: Callable[..., object], arguments: tuple[Any, ...]) -> None:
    sender.send("started")
    sender.send(function(*arguments))
