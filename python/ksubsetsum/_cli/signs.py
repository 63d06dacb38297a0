"""Whether the two sides of `reconcile` give money the same sign.

A deposit is a credit on a bank's statement and a debit in the books. If such files were compared as they stand, no true
match would be found, and those that fit by chance would be proved best.
"""

import dataclasses
from collections import Counter

from .._results.match_data import Match, indices_on
from .._results.reconciliation import Reconciliation
from .._show.text import counted
from .read.columns import sides
from .read.items import Items
from .read.sheet import note

_FEWEST_MATCHES = 3  # that show what a mark means


def with_like_signs(left: Items, right: Items, signs: str | None) -> Items:
    """The right side, with its signs reversed if they are opposite. `signs` is what the user said of that.

    They seem opposite if more amounts of the two sides are equal that way, or if one side is all positive and the other
    all negative.
    """
    negated = right._replace(numbers=sides.combined(right.numbers, -1), is_reversed=True)
    if signs is not None:
        return negated if signs == "opposite" else right
    ours, theirs, reverse = (Counter(filter(None, each.numbers.as_list())) for each in (left, right, negated))
    same, opposite = (ours & theirs).total(), (ours & reverse).total()
    is_our_choice = left.has_sides or right.has_sides  # No file says that its debits are negative.
    for name, amounts in (("left", ours), ("right", theirs)):
        if same and opposite and not min(amounts) < 0 < max(amounts):
            note(
                f"the amounts of the {name} side all have one sign, but the other side has some of them with each "
                "sign; if that file marks its debits in another way, give the amounts their signs"
            )
    if opposite > same:
        evidence = f"it shares {counted(opposite, 'amount')} with the left side if reversed, and {same:,} if not"
    elif ours and theirs and (max(ours) < 0 < min(theirs) or max(theirs) < 0 < min(ours)):
        evidence = "one side is all positive and the other all negative"
    else:
        if is_our_choice and same == opposite:
            note("no amount shows whether a debit means the same on both sides; if it does not, give --signs opposite")
        return right
    if not is_our_choice:
        raise ValueError(
            f"the right side seems to have the opposite signs, since {evidence}; give --signs opposite to reverse "
            "them, or --signs same; if a column marks the debits, name its marks with --debit and --credit"
        )
    note(f"the signs of the right side were reversed, since {evidence}; --signs same keeps them")
    return negated


def with_doubtful_marks(result: Reconciliation, found: list[Items]) -> Reconciliation:
    """Puts a match up for review if its lines have marks, such as T and J, that may be signs and were not applied.

    A mark is trusted once most of its lines have matches like this one, which chance would not give them.
    """
    columns = {at: side.table.marks for at, side in enumerate(found) if side.table.marks}
    marks = {
        at: list(zip(*(each.cells(each.table.rows) for each in some), strict=True)) for at, some in columns.items()
    }

    def marks_in(match: Match) -> frozenset[tuple[int, tuple[str, ...]]]:
        return frozenset((at, cells[line]) for at, cells in marks.items() for line in indices_on(match, at))

    lines = Counter((at, cell) for at, cells in marks.items() for cell in cells)
    alike = Counter(map(marks_in, result.matches if marks else ()))
    doubtful = {
        kind
        for kind, count in alike.items()
        if kind
        and (len(kind) > len(marks) or count < _FEWEST_MATCHES or all(2 * count <= lines[each] for each in kind))
    }
    if not doubtful:
        return result
    titles = " and ".join(dict.fromkeys(f"column {each}" for some in columns.values() for each in some))
    note(
        f"matches that the marks in {titles} may rule out are up for review; if those are debits and credits, name "
        "them with --debit MARK --credit MARK, or with the --right- flags"
    )
    matches = tuple(
        each._replace(ambiguous=True, reason=f"{each.reason}, but the marks in {titles} may rule it out")
        if marks_in(each) in doubtful and not each.reason.startswith("accepted")
        else each
        for each in result.matches
    )
    return dataclasses.replace(result, matches=matches)
