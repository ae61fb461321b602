"""Microsoft CMT: five levels of bid, in a workbook with a tab for each track, or in XML."""

import re
from xml.etree import ElementTree

from fwi.assignments.files.bids import Bids
from fwi.assignments.files.layouts.long import columns_by_header, long_columns, read_long
from fwi.assignments.files.names import with_whole_ids
from fwi.assignments.files.people import address_for_name, column_kinds
from fwi.assignments.files.request import Request
from fwi.assignments.files.result import Result, is_email
from fwi.core.errors import InputError
from fwi.tables.cells import clean, fold
from fwi.tables.problems import quoted
from fwi.tables.table import Table

_LEVELS = {level.replace(" ", ""): level for level in ("not willing", "not entered", "in a pinch", "willing", "eager")}
# What XML's attributes are called as columns.
_ATTRIBUTES = {"submissionid": "Paper ID", "paperid": "Paper ID", "email": "Reviewer Email"}


def _level(cell: str) -> str:
    """A level may come with its number, or without its spaces: "5 - Eager", "NotWilling"."""
    return _LEVELS.get(re.sub("[^a-z]", "", fold(cell)), clean(cell))


def _bid_column(table: Table) -> int | None:
    sample = table.only(range(min(200, len(table))))
    levels = [at for at in range(len(table.header)) if set(sample.texts(at, _level)) - {""} <= set(_LEVELS.values())]
    levels = [at for at in levels if any(sample.texts(at))]
    return levels[0] if len(levels) == 1 else None


def recognises(table: Table) -> bool:
    """By its levels, since its headers vary."""
    agent, item, _ = columns_by_header(table)
    return agent is not None and item is not None and _bid_column(table) not in (None, agent, item)


def read(table: Table, request: Request) -> Bids:
    """A row for each pair."""
    agent, item, score = columns_by_header(table)
    levels = _bid_column(table)
    if agent is not None:
        kinds = column_kinds(table, [at for at in range(len(table.header)) if at not in (item, levels)])
        agent = agent if (address := address_for_name(table, agent, kinds)) is None else address
    columns = long_columns(table, request, [agent, item, score if levels is None else levels])
    if (at := columns[2]) is not None:
        table = table.with_column(at, table.texts(at, _level))
    return read_long(with_whole_ids(table, columns[1:2]), request, columns, "system" if levels is not None else "table")


def xml_rows(data: str, name: str) -> list[list[str]] | None:
    """Bids or assignments as a table: a row for each user within a submission, or the other way round."""
    if not re.search(r"(?i)(submission|paper)id", data):
        return None
    try:
        root = ElementTree.fromstring(data.lstrip())
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(f"{name} is not well-formed XML: {error}. Download it again.") from None
    records, waiting = [], [(child, dict[str, str]()) for child in reversed(root)]
    while waiting:
        element, above = waiting.pop()
        simple = [child for child in element if not child.attrib and not len(child)]
        own = element.attrib | {child.tag: child.text or "" for child in simple}
        own |= {element.tag: element.text} if (element.text or "").strip() and element.text else {}
        fields = above | {_ATTRIBUTES.get(key.rpartition("}")[2].lower(), key): text for key, text in own.items()}
        inner = [(child, fields) for child in reversed(element) if child.attrib or len(child)]
        waiting += inner
        if not inner and {"Paper ID", "Reviewer Email"} <= fields.keys():
            records.append(fields)
    header = list(dict.fromkeys(["Paper ID", "Reviewer Email", *(key for fields in records for key in fields)]))
    return [header, *([fields.get(key, "") for key in header] for fields in records)]


def export(result: Result) -> bytes:
    """For its import of reviewer assignments."""
    result.expect((pair.email for pair in result.pairs), is_email, "CMT knows reviewers by e-mail address")
    result.expect(result.items, str.isdecimal, "CMT knows papers by number")
    root = ElementTree.Element("assignments")
    for item, pairs in result.by_item().items():
        for name in (item, *(pair.email for pair in pairs)):
            if re.search("[\x00-\x1f\ufffe\uffff]", name):
                raise InputError(f"{quoted(ascii(name))} has a character that XML cannot hold. Export to xlsx.")
        if pairs:
            submission = ElementTree.SubElement(root, "submission", submissionId=item)
            submission.extend(ElementTree.Element("user", email=pair.email) for pair in pairs)
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, "unicode")}\n'.encode()
