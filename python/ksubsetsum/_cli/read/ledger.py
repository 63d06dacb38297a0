"""A ledger for `reconcile`: a signed amount on each line, and perhaps a date."""

from . import items
from .columns import choice, dates, sides
from .columns.table import Column, Table
from .items import Items
from .sheet import Report
from .summary import describe


def extract(table: Table, report: Report) -> Items:
    wanted, prefix = table.wanted, table.prefix
    table.keys, table.references = _named(table, "key", wanted.keys), _named(table, "reference", wanted.references)
    marks = sides.asked_marks(table)
    if not marks and wanted.column is not None and wanted.debit is not None:
        raise ValueError(f"{prefix}debit and {prefix}credit go together, in place of {prefix}column")
    credit, debit = (None, None) if marks or wanted.column is not None else map(table.asked, ("credit", "debit"))
    if credit and debit is credit:
        raise ValueError(f"{prefix}debit and {prefix}credit both name column {debit}")
    table.use("column", credit if credit and table.use("debit", debit) else table.asked("column"))
    table.dated = list(filter(dates.holds_dates, table.spare()))
    date = table.use("date", (table.asked("date") or choice.dates_column(table)) if wanted.has_dates else None)
    table.dated += [date] if date else []
    if "column" not in table.uses and not marks:
        sides.use_pair(table)
    column = table.use("column", table.uses.get("column") or choice.numbers_column(table, []))
    known = {} if marks or "debit" in table.uses else sides.known_marks(table)
    found = items.read_rows(table, report)._replace(has_sides="debit" in table.uses)
    if (marks or known) and (signed := sides.marked(table, found.numbers, marks or known, bool(marks))):
        source = f"column {column}, negative for the debits in column {table.uses['signs']}"
        summary = f"{source}, {describe(signed, None, found.notation.units)}"
        found = found._replace(numbers=signed, has_sides=True, summary=summary)
    if date is None:
        return found
    days = dates.read(date, table.rows)
    return found._replace(summary=f"{found.summary}; dates in column {date}, {min(days)} to {max(days)}", dates=days)


def _named(table: Table, flag: str, names: tuple[str, ...]) -> list[Column]:
    """If the names are for both sides, each side has those that it finds. A position is only for the left side."""
    if flag in table.wanted.may_lack:
        names = tuple(name for name in names if table.named(name) or (name.isdecimal() and table.wanted.name == "left"))
    return [table.find(name, table.prefix + flag) for name in names]
