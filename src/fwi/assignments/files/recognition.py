"""From a file of bids to the system or layout that reads it."""

import os
from collections.abc import Callable

from fwi.assignments.files.bids import Bids, weighted_sum
from fwi.assignments.files.first_row import has_header, layout_of_triples
from fwi.assignments.files.headers import is_label, kind_of, plain_words, role_of
from fwi.assignments.files.layouts.choices import ranked_columns
from fwi.assignments.files.layouts.form import read_form
from fwi.assignments.files.layouts.long import columns_by_header, long_columns, read_long, read_pair_list
from fwi.assignments.files.layouts.questions import are_all_options
from fwi.assignments.files.layouts.wide import read_wide
from fwi.assignments.files.meaning import says
from fwi.assignments.files.opening import open_file
from fwi.assignments.files.people import TIME, column_kinds
from fwi.assignments.files.preflib import is_preflib, read_preflib
from fwi.assignments.files.request import Layout, Request
from fwi.assignments.files.systems import cmt, easychair, google, hotcrp, microsoft, moodle, openreview
from fwi.core.errors import InputError, some_of
from fwi.tables.cells import fold
from fwi.tables.frames import Source
from fwi.tables.grid import SeveralSheets
from fwi.tables.problems import quoted
from fwi.tables.table import NoRows, Sheet, Table

_READERS: dict[Layout, Callable[[Table, Request], Bids]] = {
    "long": read_long,
    "wide": read_wide,
    "choices": read_form,
    "hotcrp": hotcrp.read,
    "easychair": easychair.read,
    "openreview": openreview.read,
    "cmt": cmt.read,
    "moodle": moodle.read,
    "google": google.read,
    "microsoft": microsoft.read,
}
_SYSTEMS = {
    "hotcrp": "HotCRP",
    "easychair": "EasyChair",
    "cmt": "Microsoft CMT",
    "google": "Google Forms",
    "microsoft": "Microsoft Forms",
}


def read_bids(source: Source, sheet: str | None, request: Request) -> tuple[Bids, Layout]:
    """The bids, and the layout that they were in: `auto` for PrefLib's."""
    if isinstance(source, str | os.PathLike) and is_preflib(os.fspath(source)):
        return read_preflib(os.fspath(source), request.vocabulary, request.context), "auto"
    try:
        opened = open_file(source, request.context, sheet)
    except SeveralSheets as several:
        return _read_tracks(source, several, request), "cmt"
    request.used.add("sheet")
    table, layout = _recognised(opened, request)
    return _read(table, layout, request), layout


def _read(table: Table, layout: Layout, request: Request) -> Bids:
    request.understand("layout", layout)
    request.used |= {"layout", "header"}
    if layout in _SYSTEMS and request.layout == "auto" and request.header is not False:
        request.note(f"{table.name} was read as an export of {_SYSTEMS[layout]}.")
    if layout == "long" and len(table.header) == 2:
        agent, item, _ = long_columns(table, request)
        if agent is not None and item is not None:
            return read_pair_list(table, request, agent, item).listed()
    bids = _READERS[layout](table, request).listed()
    table.problems.check()
    return bids


def _read_tracks(source: Source, several: SeveralSheets, request: Request) -> Bids:
    """CMT gives a tab for each track. In any other workbook, the user must choose."""
    tables = {}
    for title in several.titles:
        try:
            opened = open_file(source, request.context, title)
            table = Sheet(f"{opened.name}#{title}", opened.path, opened.grid, opened.titled, opened.context).table()
        except NoRows:
            continue
        if not (cmt.recognises(table) if request.layout == "auto" else request.layout == "cmt"):
            raise several
        tables[title] = request.narrowed(table)
    if not tables:
        raise several
    if len(tables) > 1:
        request.doubt(
            f"The tracks {some_of(list(tables))} were read as one, so a reviewer may get a paper of any. To assign one "
            "track alone, name it with instance.sheet=.",
            "sheet",
        )
    request.understand("sheet", None, list(tables))
    parts = [_read(table, "cmt", request) for table in tables.values()]
    addresses = {(name, fold(email)) for part in parts for name, email in part.emails.items()}
    if len(dict(addresses)) < len(addresses) or len({part.agent_header for part in parts}) > 1:
        raise InputError(
            f"{opened.name}: its tracks differ on who is the same reviewer. Name the column of e-mail addresses with "
            "instance.agent_column=."
        )
    whole = weighted_sum(parts, [1] * len(parts))
    if len(whole.scores) < sum(len(part.scores) for part in parts):
        raise several
    return whole


def _recognised(sheet: Sheet, request: Request) -> tuple[Table, Layout]:
    if request.header is None and not has_header(sheet, request):
        request.header = False
    request.understand("header", "false" if request.header is False else "true", ("true", "false"))
    if request.header is False:
        table = request.narrowed(sheet.table([f"column {at + 1}" for at in range(len(sheet.first_row))]))
        return table, _headerless_layout(sheet, table, request)
    if len(sheet.grid.rows) > 1 and TIME.match(sheet.grid.rows[1][0].strip()):
        sheet = google.with_sections_joined(sheet)
    table = request.narrowed(sheet.table())
    table.problems.check()
    return table, _layout(table, request) if request.layout == "auto" else request.layout


def _headerless_layout(sheet: Sheet, table: Table, request: Request) -> Layout:
    table.problems.check()
    count, layout = len(table.header), request.layout
    triples = count == 3 and request.holds_bids(table, 2) and bool(request.answers(table, 2))
    if layout in ("auto", "long") and triples and request.columns.keys() <= {"score"}:
        return layout_of_triples(sheet, request)
    if layout == "auto" and (triples or len(request.columns) >= min(3, count - 1) > 1):
        layout = "long"
    if layout == "long" and triples and len(request.columns) == 1:
        request.columns["score"] = table.header[2]
    if layout == "auto":
        aside = [0, *column_kinds(table, range(count))]
        scored = [request.holds_bids(table, at) for at in range(count) if at not in aside]
        if count == 2 and all(scored) and request.columns.keys() == {"agent", "item"}:
            return "long"
        if (count == 2 and all(scored)) or (any(scored) and not all(scored)):
            raise InputError(
                f"{table.name} has no header, and it is not clear what its columns are. Add a header, or give their "
                "numbers as instance.agent_column=, instance.item_column= and instance.score_column=."
            )
        layout = "wide" if all(scored) else "choices"
    if layout == "wide":
        request.doubt(
            f"{table.name} was read with no header, so its items are numbered from 1. If row {table.numbers[0]} names "
            "them, add instance.header=true; if the cells are what people chose, instance.layout=choices.",
            "header",
        )
    elif layout == "choices":
        request.note(f"{table.name} has no header. Its choices were taken to be in order, best first.")
        request.layout = layout
    return layout


def _layout(table: Table, request: Request) -> Layout:
    if hotcrp.recognises(table):
        return "hotcrp"
    if easychair.recognises(table):
        return "easychair"
    if moodle.recognises(table):
        return "moodle"
    if cmt.recognises(table):
        return "cmt"
    if len(request.columns) == 3:
        return "long"
    form: Layout | None = "microsoft" if microsoft.recognises(table) else "google" if google.recognises(table) else None
    asked = request.question(table, "item") + request.question(table, "score")
    if ranked_columns(table, request, asked or range(len(table.header))):
        return form or "choices"
    if _is_long(table, request, form is not None):
        return "long"
    if form or _has_list(table, request):
        return form or "choices"
    if _may_be_long(table, request):
        return "long"
    # A form whose time stamp was moved or removed has still no matrix in it.
    kinds = column_kinds(table, range(len(table.header)))
    free = [at for at in range(len(table.header)) if at not in kinds]
    if any(are_all_options(table, at, request) for at in free[:50]):
        return "microsoft"
    return "google" if "time" in kinds.values() and not any(request.holds_bids(table, at) for at in free) else "wide"


def _is_long(table: Table, request: Request, is_form: bool) -> bool:
    if any(table.find(given) is None for given in request.columns.values()):
        return False
    agent, item, score = long_columns(table, request)
    if agent is None or item is None:
        return False
    if score is None and not is_form and is_label(table.header[item]) and _repeats(table, agent):
        _refuse_rival_scores(table)
    if len(table.header) == 2:
        return is_label(table.header[item]) and not _has_list(table, request) and _repeats(table, agent)
    by_header = [role_of(table.header[item]) == "item" or "item" in request.columns, score in columns_by_header(table)]
    if score is None or not (all(by_header) or "score" in request.columns):
        return False
    if is_form:
        return is_label(table.header[item]) and request.holds_bids(table, score) and _repeats(table, agent)
    # Under `Project A` and `Interest rates` there are scores for two items.
    return is_label(table.header[item]) or bool(request.columns) or _may_be_long(table, request, agent, item)


def _refuse_rival_scores(table: Table) -> None:
    """Read as a matrix, a long table with a rank and a score would have those two for its items."""
    rivals = [quoted(name) for name in table.header if role_of(name) == "score" and is_label(name)]
    if len(rivals) > 1:
        raise InputError(
            f"{table.name}: it is not clear which of {some_of(rivals)} is the bid. Name it with instance.score_column=."
        )


def _repeats(table: Table, column: int) -> bool:
    sample = table.only(range(min(len(table), 5000))).texts(column)
    return len(set(sample)) < len(sample)


def _may_be_long(table: Table, request: Request, agent: int = 0, item: int = 1) -> bool:
    """Three columns that cannot be a matrix with two items."""
    if len(table.header) != 3 and (agent, item) == (0, 1) and "score" not in map(role_of, table.header):
        return False
    if len(table.header) != 3:
        return None not in columns_by_header(table) and (_repeats(table, agent) or not request.holds_bids(table, item))
    if any(kind_of(name) in ("id", "email", "name", "comment", "last") for name in table.header[1:]) and not any(
        role_of(name) in ("item", "score") for name in table.header
    ):
        return False
    if [role_of(name) for name in table.header[1:]].count("score") == 1:
        return True
    words_recur = bool(request.answers(table, 1) & request.answers(table, 2))
    is_matrix = request.holds_bids(table, item) or (words_recur and not request.holds_bids(table, 2))
    return not is_matrix or (
        _repeats(table, agent) and request.repeats == "refuse" and len(request.answers(table, agent)) <= len(table) / 2
    )


def _has_list(table: Table, request: Request) -> bool:
    """Whether the only column that is not about the person names what they chose."""
    kinds = column_kinds(table, range(len(table.header)))
    asked = request.question(table, "item")
    free = asked or [at for at in range(1, len(table.header)) if kinds.get(at) in (None, "title")]
    if len(free) != 1 or not free[0] or request.holds_bids(table, free[0]):
        return False
    header = table.header[free[0]]
    if asked:
        return not any(request.holds_bids(table, at) for at in range(1, len(table.header)) if at not in kinds)
    joined = any(mark in text for text in request.answers(table, free[0]) for mark in ";,>|")
    if len(table.header) == 2 and not joined and _repeats(table, 0) and request.repeats == "refuse":
        return False
    return bool(says(header)) or "item" in map(role_of, plain_words(header)) or role_of(header) == "score"
