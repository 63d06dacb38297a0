"""JUnit XML, as test runners write it: the time of each test case."""

from xml.etree import ElementTree

from ..sheet import Refused, Report, Sheet, trimmed
from ..storage import Typed
from ..wanted import Wanted

_ROOTS = ("testsuites", "testsuite")
_ATTRIBUTES = {"class": "classname", "file": "file"}  # by the title of their column


def read(text: str, wanted: Wanted, report: Report) -> Sheet:
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise Refused(f"this is not well-formed XML: {error}") from None
    if root.tag.rpartition("}")[2] not in _ROOTS:
        raise Refused(f"this XML is not a JUnit report or a bank statement: it starts with <{root.tag}>")
    cases, rows = root.findall(".//{*}testcase"), []
    # Rules may keep the tests of a class or a file together.
    offered = _ATTRIBUTES if wanted.rules or wanted.keys else {}
    further = {title: name for title, name in offered.items() if any(case.get(name) for case in cases)}
    for number, case in enumerate(cases, 1):
        name = ".".join(filter(None, (case.get("classname"), case.get("name")))) or f"test case {number}"
        time = trimmed(case.get("time", ""))
        others = [trimmed(case.get(each, "")) for each in further.values()]
        rows.append((number, [name, time if "," in time else Typed(time), *others]))
    return Sheet.of_rows(
        rows, header=["name", "time (s)", *further], row_word="test case", names_first=True, all_items=True
    )
