"""OFX and QFX statements, both SGML (1.x) and XML (2.x).

The tags are scanned here, because ofxtools (1.1) rejects a whole file for a short header or a long bank code, and
ofxparse has had no release since 2021.
"""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal

from ..sheet import Refused, Report, Sheet, check_rows, note, quoted
from ..wanted import Wanted
from . import statements
from .decoding import STRAY_BYTE
from .statements import Statement, Transaction

type _Fields = dict[str, str]  # the first value of each tag

_CHARSET = re.compile(
    rb"(?i)\s*OFXHEADER[^<]{,200}CHARSET: *(?:(?:ISO-?)?(8859-\d+)|(?:WINDOWS-|CP)?(125\d|874|9\d\d))"
)
_STATEMENTS = ("STMTRS", "CCSTMTRS", "INVSTMTRS")
_TAG = re.compile(r"<(/?)(?:\w+:)?([A-Za-z][\w.]*)(?:\s[^<>]*|/)?>")
_COMMENT_OR_CDATA = re.compile(r"<!--.*?(?:-->|\Z)|<!\[CDATA\[(.*?)(?:\]\]>|\Z)", re.DOTALL)
_ENTITY = re.compile(r"&#?\w{1,8};")  # SGML files also have a bare "&"
_AMOUNTS = {  # by decimal mark
    ".": re.compile(r"[+-]?(?=\.?\d)(\d*|[1-9]\d{,2}(,\d{3})+)(\.\d*)?", re.ASCII),
    ",": re.compile(r"[+-]?(?=,?\d)(\d*|[1-9]\d{,2}(\.\d{3})+)(,\d*)?", re.ASCII),
}


@dataclass
class _Block:
    """A statement as it was scanned."""

    fields: _Fields = field(default_factory=dict)
    records: list[tuple[int, _Fields]] = field(default_factory=list)  # each with its number in the file
    trades: int = 0


def encoding_of(data: bytes) -> str | None:
    """Many banks declare CHARSET:1252 and write UTF-8, so the header counts only if the file is not UTF-8."""
    found = _CHARSET.match(data)
    if found is None or not STRAY_BYTE.search(data.decode("utf-8", "surrogateescape")):
        return None
    return f"iso-{found[1].decode()}" if found[1] else f"cp{found[2].decode()}"


def read(text: str, wanted: Wanted, report: Report) -> Sheet:
    blocks, errors = _scanned(text, report)
    if errors:
        message = f"the bank reports an error in this file: {errors[0][:200]!r}"
        if not any(block.records for block in blocks):
            raise Refused(message)
        note(message)
    return statements.sheet_of([_statement(block, wanted) for block in blocks], wanted)


def _tags(text: str, report: Report) -> Iterator[tuple[str, str]]:
    """Each tag, such as "NAME" or "/STMTTRN", and the text after it."""
    text = _COMMENT_OR_CDATA.sub(lambda found: html.escape(found[1] or ""), text)
    name, start = "", 0
    for count, tag in enumerate(_TAG.finditer(text)):
        value = text[start : tag.start()].strip()
        yield name, _ENTITY.sub(lambda found: html.unescape(found[0]), value) if "&" in value else value
        name, start = tag[1] + tag[2].upper(), tag.end()
        if count % 100_000 == 0:
            report(start / len(text))
    yield name, ""


def _scanned(text: str, report: Report) -> tuple[list[_Block], list[str]]:
    """The statements, and the errors that the bank reports. No end tag is relied on but that of the file."""
    blocks: list[_Block] = []
    errors: list[str] = []
    record: _Fields | None = None
    count, previous, currency_tag = 0, ("", ""), ""
    bounds: list[str] = []  # Files may have been joined.
    for name, value in _tags(text, report):
        if name in ("OFX", "/OFX"):
            bounds.append(name)
        elif name in _STATEMENTS:
            blocks.append(_Block())
            record = None
        elif name in ("STMTTRN", "STMTTRNP") and blocks:
            check_rows(count := count + 1, "transactions")
            record = {"TRNTYPE": "HOLD"} if name == "STMTTRNP" else {}
            blocks[-1].records.append((count, record))
        elif name in ("/STMTTRN", "/STMTTRNP", "/BANKTRANLIST", "/INVBANKTRAN"):
            record = None
        elif name == "TRNAMT" and (record is None or name in record):
            raise Refused(f"the amount {quoted(value)} is in no transaction of a bank, card or investment statement")
        elif name == "INVTRAN" and blocks:
            blocks[-1].trades += 1
        elif name in ("CURRENCY", "ORIGCURRENCY"):
            currency_tag = name
        elif (name, value) == ("SEVERITY", "ERROR"):
            errors.append(f"code {previous[1]}")
        elif name == "MESSAGE" and previous == ("SEVERITY", "ERROR"):
            errors[-1] = value
        elif value and blocks:
            fields = blocks[-1].fields if record is None else record
            fields.setdefault(currency_tag if name == "CURSYM" else name, value)
        if value:
            previous = name, value
    if not bounds or bounds.count("OFX") > bounds.count("/OFX"):
        raise Refused("this OFX file is cut short: its </OFX> is missing")
    return blocks, errors


def _statement(block: _Block, wanted: Wanted) -> Statement:
    statement = Statement(block.fields.get("ACCTID", ""), block.fields.get("CURDEF", ""))
    statement.left_out["investment transactions, such as trades and dividends"] = block.trades
    corrected = {fields["CORRECTFITID"]: number for number, fields in block.records if "CORRECTFITID" in fields}
    contrary = []
    for number, fields in block.records:
        kind = fields.get("TRNTYPE", "").upper()
        if kind == "HOLD":
            statement.left_out["pending transactions"] += 1
        elif corrected.get(fields.get("FITID", ""), number) != number or fields.get("CORRECTACTION") == "DELETE":
            statement.left_out["transactions that the bank deleted or replaced"] += 1
        else:
            statement.transactions.append(transaction := _transaction(number, fields, wanted))
            if transaction.amount and kind == ("DEBIT" if transaction.amount > 0 else "CREDIT"):
                contrary.append(number)
    if contrary:
        more = f" and {len(contrary) - 1:,} more" if len(contrary) > 1 else ""
        note(f"transaction {contrary[0]}{more}: a positive DEBIT or a negative CREDIT; the sign was read as written")
    return statement


def _transaction(number: int, fields: _Fields, wanted: Wanted) -> Transaction:
    place, name, memo = f"transaction {number}", fields.get("NAME", ""), fields.get("MEMO", "")
    return Transaction(
        number,
        _amount(fields.get("TRNAMT", ""), place, wanted),
        date=statements.day_of(fields.get("DTPOSTED", ""), place),
        value_date=statements.day_of(fields.get("DTAVAIL", ""), place),
        text=memo,
        counterparty=fields.get("EXTDNAME", name),
        reference=statements.first_reference(fields.get(tag, "") for tag in ("CHECKNUM", "REFNUM", "FITID")),
        currency=fields.get("CURRENCY", ""),  # Under ORIGCURRENCY, the amount has been converted already.
    )


def _amount(text: str, place: str, wanted: Wanted) -> Decimal:
    """OFX allows either decimal mark. It forbids groups of thousands, but some banks write "1,250.00"."""
    digits = "".join(text.split())
    marks = [mark for mark, pattern in _AMOUNTS.items() if pattern.fullmatch(digits)]
    if not marks:
        raise Refused(f"{place}: {quoted(text)} is not an amount" if text else f"{place} has no amount")
    if len(marks) > 1 and "," in digits and wanted.mark is None:
        raise Refused(
            f"{place}: the comma in {quoted(text)} may mark decimals or thousands; "
            f"name the decimal mark with {wanted.flag_prefix}decimal-mark"
        )
    mark = wanted.mark if wanted.mark in marks else marks[0]
    return Decimal(digits.replace("," if mark == "." else ".", "").replace(",", "."))
