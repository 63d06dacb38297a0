"""Runs one command: reads its files, calls the library, and writes the outcome."""

import contextlib
import dataclasses
from argparse import Namespace
from typing import Any, cast

from .._calls import problems
from .._calls.request import Solutions
from .._results.result import Result
from . import bins, inputs, listing, materials, output, reconcile, searching
from .inputs import Scale, one_or_each, wanted_of
from .messages import Messages
from .read.items import Items
from .read.sheet import note
from .searching import ANSWER, INFEASIBLE, NO_ANSWER_YET, Progress
from .workbook import carrying, writing


def run(args: Namespace, messages: Messages) -> int:
    for second in ("targets", "stock", "right"):
        if getattr(args, f"{second}_file", None) == args.file == "-":
            raise ValueError(
                f"only one of FILE and {'FILE2' if second == 'right' else f'--{second}-file'} can be stdin"
            )
    if args.output is not None:
        writing.check_path(args.output, [path for name, path in vars(args).items() if name.endswith("file")])
    if args.command == "reconcile":
        return reconcile.run(args, messages)
    if args.command == "partition" and args.k is None and not (args.shares or args.loads):
        raise ValueError("partition needs the number of groups: give -k, --shares or --loads")
    if args.plot is not None:
        output.check_plot_path(args.plot)
    carrying.check_nothing_is_lost(args.output, [], {}, messages)
    found = inputs.load(args.file, wanted_of(args), messages)
    values: Any = found.numbers
    if args.format == "csv" and values.labels is None and args.plot is None:
        values = values._replace(labels=[""] * len(values.numbers))  # so that the groups need no copy of each number
    progress, scale = Progress(messages), Scale(found.notation, args.decimal_mark)
    options: dict[str, Any] = {"counts": found.counts, **searching.options_of(args, progress)}
    options |= {name: one_or_each(getattr(args, name)) for name in ("sizes", "min_size", "max_size")}
    if args.command in ("solve", "closest"):
        options |= _matching_arguments(args, found, scale, messages)
    if args.command == "pack":
        stock = inputs.stock_file(args, found.notation, messages)
        options |= bins.arguments_of(args, found, scale, stock)
        options |= materials.arguments_of(args, found.table, stock and stock.table)
    if getattr(args, "solutions", None):
        answers = cast(Solutions, problems.solutions(values, **options))
        with progress.catching_interrupts():
            results, complete = _first_solutions(answers, args.solutions, progress)
        if results:
            messages.show_stats(results[-1].stats)
        summary = listing.summary(results, complete, answers._question()._replace(first_number=1), values)
        output.write_solutions(results, summary, found, args, messages)
        code = ANSWER if results else INFEASIBLE if complete else NO_ANSWER_YET
    else:
        with progress.catching_interrupts():
            result = _numbered_from_one(_call(args, values, scale, options | {"gap": args.gap or 0}))
        messages.show_stats(result.stats)
        output.write_result(result, found, args, messages)
        code = searching.exit_code(result.status)
    if args.command == "solve":
        _advise(args, code)
    return code


def _advise(args: Namespace, code: int) -> None:
    """Points from `solve` to what may serve the user better."""
    if code == INFEASIBLE and not args.partial:
        note(
            "--partial matches as many targets as it can, and --tolerance lets each sum be off; the command closest "
            "finds the nearest sums"
        )
    if args.partial and args.targets_file is not None:
        note("a match by sum alone is weak evidence; for two ledgers, the command reconcile marks the doubtful matches")


def _call(args: Namespace, values: Any, scale: Scale, options: dict[str, Any]) -> Result:
    if args.command == "solve":
        return problems.solve(values, partial=args.partial, fewest_items=args.fewest_items, **options)
    if args.command == "closest":
        return problems.closest(values, side=args.side, **options)
    if args.command == "partition":
        return problems.partition(values, **_partition_arguments(args, scale), **options)
    if args.command == "pack":
        return problems.pack(values, **options)
    if args.command == "fill":
        return problems.multiple_subset_sum(values, scale.read_all(args.capacities, "--capacities"), **options)
    bounds = scale.read_all(args.bounds, "--bounds")
    count = max(len(bounds), 2) if args.k is None else args.k
    return problems.subset_sum_ratio(values, count, bounds=one_or_each(bounds), **options)


def _partition_arguments(args: Namespace, scale: Scale) -> dict[str, Any]:
    shares, loads = inputs.shares_of(args, scale.like), scale.read_all(args.loads, "--loads")
    return {
        "k": max(len(shares), len(loads)) if args.k is None else args.k,
        "shares": one_or_each(shares),
        "loads": one_or_each(loads),
        "objective": args.objective,
        "balanced": args.balanced,
    }


def _matching_arguments(args: Namespace, values: Items, scale: Scale, messages: Messages) -> dict[str, Any]:
    if getattr(args, "solutions", None) and args.gap is not None:
        raise ValueError("--gap needs an objective, which --solutions does not have")
    found = {"targets": inputs.targets_of(args, values, scale, messages), "use_all": args.use_all}
    tolerance = one_or_each(scale.read_all(args.tolerance, "--tolerance"))
    return found if tolerance is None else found | {"tolerance": tolerance}


def _first_solutions(answers: Solutions, most: int, progress: Progress) -> tuple[list[Result], bool]:
    """Up to `most` answers, and whether there is proved to be no other."""
    results: list[Result] = []
    with contextlib.suppress(TimeoutError):
        for result in answers:
            results.append(_numbered_from_one(result))
            if len(results) == most or progress.interrupted:
                break
        else:
            return results, True
    return results, False


def _numbered_from_one(result: Result) -> Result:
    return dataclasses.replace(result, _question=result._question._replace(first_number=1))
