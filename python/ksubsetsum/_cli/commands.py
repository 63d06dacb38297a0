"""Runs one command: reads its files, calls the library, and writes the outcome."""

import contextlib
import dataclasses
import signal
import sys
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from .. import _options, _problems
from .._progress import Bar, StopEarly
from .._result import Result, Status
from .._values import Numbers
from . import numerals, output
from .columns import Wanted
from .source import load

ANSWER, INFEASIBLE, NO_ANSWER_YET = 0, 1, 3

_PLAIN_OPTIONS = ("method", "time_limit", "memory_limit", "threads", "seed", "delta", "decimals")
_QUIET_SECONDS = 0.5  # a run shorter than this shows no bar unless asked to


class _Progress(Bar):
    """Draws the bar, and turns the first Ctrl-C into a stop that keeps the best answer."""

    def __init__(self, wanted: bool | None) -> None:
        super().__init__()
        self._visible = sys.stderr.isatty() if wanted is None else wanted
        self._from_seconds = 0 if wanted else _QUIET_SECONDS
        self.interrupted = False

    def __call__(self, seconds: float, best: Any, bound: Any, share: float) -> None:
        if self.interrupted:
            raise StopEarly
        if self._visible and seconds >= self._from_seconds:
            super().__call__(seconds, best, bound, share)

    @contextlib.contextmanager
    def catching_interrupts(self) -> Iterator[None]:
        if not _options.on_main_thread():
            yield
            return
        previous = signal.signal(signal.SIGINT, self._on_interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, previous)

    def _on_interrupt(self, *_: object) -> None:
        if self.interrupted:
            raise KeyboardInterrupt
        self.interrupted = True
        self._width += len("^C") if self._width else 0  # the terminal's echo is erased with the bar


def run(args: Namespace) -> int:
    if getattr(args, "targets_file", None) == args.file == "-":
        raise ValueError("only one of FILE and --targets-file can be stdin")
    if args.plot is not None:
        output.check_plot_path(args.plot)
    values = load(args.file, "values", Wanted(args.column, args.label, args.sheet), args)
    progress = _Progress(args.progress)
    options = {name: getattr(args, name) for name in _PLAIN_OPTIONS} | {"progress": progress}
    options |= {name: _one_or_each(getattr(args, name)) for name in ("sizes", "min_size", "max_size")}
    if args.command == "solve":
        options |= _matching_arguments(args)
    if getattr(args, "solutions", None):
        with progress.catching_interrupts():
            results, complete = _first_solutions(values, args.solutions, options, progress)
        output.write_solutions(results, complete, values, args)
        return ANSWER if results else INFEASIBLE if complete else NO_ANSWER_YET
    with progress.catching_interrupts():
        result = _numbered_from_one(_call(args, values, options))
    output.write_result(result, values, args)
    return ANSWER if result else NO_ANSWER_YET if result.status is Status.UNKNOWN else INFEASIBLE


def _call(args: Namespace, values: Any, options: dict[str, Any]) -> Result:
    if args.command == "solve":
        return _problems.solve(values, partial=args.partial, **options)
    if args.command == "partition":
        return _problems.partition(values, args.k, objective=args.objective, balanced=args.balanced, **options)
    if args.command == "fill":
        return _problems.multiple_subset_sum(values, _numbers_of(args, "capacities"), **options)
    bounds = _numbers_of(args, "bounds")
    count = max(len(bounds), 2) if args.k is None else args.k
    return _problems.subset_sum_ratio(values, count, bounds=_one_or_each(bounds), **options)


def _matching_arguments(args: Namespace) -> dict[str, Any]:
    targets: Numbers | list[Any]
    if args.targets_file is None:
        targets = _numbers_of(args, "targets")
    else:
        wanted = Wanted(args.targets_column, args.targets_label, args.targets_sheet, "--targets-")
        targets = load(args.targets_file, "targets", wanted._replace(hints=(args.column, args.label)), args)
    return {"targets": targets, "tolerance": _one_or_each(_numbers_of(args, "tolerance")) or 0, "use_all": args.use_all}


def _first_solutions(values: Any, most: int, options: dict[str, Any], progress: _Progress) -> tuple[list[Result], bool]:
    """Up to `most` answers, and whether there is proved to be no other."""
    results: list[Result] = []
    with contextlib.suppress(TimeoutError):
        for result in _problems.solutions(values, **options):
            results.append(_numbered_from_one(result))
            if len(results) == most or progress.interrupted:
                break
        else:
            return results, True
    return results, False


def _numbers_of(args: Namespace, flag: str) -> list[Any]:
    return [numerals.from_flag(text, f"--{flag}", args.decimal_mark) for text in getattr(args, flag) or ()]


def _one_or_each(given: list[Any] | None) -> Any:
    if not given:
        return None
    return given[0] if len(given) == 1 else given


def _numbered_from_one(result: Result) -> Result:
    return dataclasses.replace(result, _question=result._question._replace(first_number=1))
