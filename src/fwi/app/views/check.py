"""Step 2: what `check` finds, and the targets."""

from collections.abc import Sequence
from hashlib import sha256

from flask import Blueprint, render_template, request, url_for

from fwi.app import forms
from fwi.app.drafts import Draft, Value
from fwi.app.targets import CAPACITIES, QUOTAS, TARGET_FILES, TargetFile
from fwi.app.views.common import go, look_at, open_draft, state, step_address
from fwi.app.work.checking import Look
from fwi.app.work.tables import Row
from fwi.tables.spreadsheet import csv_bytes

pages = Blueprint("check", __name__)


@pages.get("/drafts/<name>/check")
def show(name: str) -> str:
    """The findings beside their rows, the numbers, and the table."""
    draft = open_draft(name)
    look, file = look_at(draft, "check"), TARGET_FILES.get(draft.kind.name)
    rows = None if look.table is None or file is None else [*look.table, *_added_rows(file, look)]
    numbers = {row.number for row in rows or ()}
    # A finding about rows of the table stands in the table.
    inside = [
        each for each in (*look.errors, *look.doubts) if file and each.file == file.key and numbers & {*each.rows}
    ]
    return render_template(
        "check.html",
        draft=draft,
        step="check",
        look=look,
        file=file,
        rows=rows,
        inside=inside,
        has_no_targets=file is QUOTAS and look.table is not None and not any(any(row.cells[2:]) for row in look.table),
        shown=_digest([row.cells for row in look.table or ()]),
        offered=look.suggestion and _digest(look.suggestion.rows),
        menus=forms.controls(draft.kind.on("check"), draft, look),
    )


@pages.post("/drafts/<name>/check")
def save(name: str) -> str:
    """Keep the numbers and the table as they were typed, right or wrong."""
    form = request.form
    with state().lock:
        draft = open_draft(name)
        draft = draft.changed(forms.settings_from(form, draft.kind.on("check")) | _table_changes(draft))
    if "continue" in form:
        go(url_for(".onward", name=name))
    if "add" in form:
        go(step_address(draft, "check", add=form.get("column") or None, _anchor="added"))
    go(step_address(draft, "check", notice="saved"))


@pages.get("/drafts/<name>/check/onward")
def onward(name: str) -> str:
    """To the next step, once the rules can be kept. A round keeps the balance of the one before."""
    draft = open_draft(name)
    following = "start" if draft.kind.name == "round" else "balance"
    go(step_address(draft, following if look_at(draft, "check").usable else "check"))


@pages.post("/drafts/<name>/accept")
def accept(name: str) -> str:
    """Take the suggested targets, if they are still the ones that were shown."""
    draft = open_draft(name)
    look = look_at(draft, "check")
    if look.suggestion and _digest(look.suggestion.rows) == request.form.get("offered"):
        with state().lock:
            content = csv_bytes(look.suggestion.header, look.suggestion.rows)
            open_draft(name).changed({look.suggestion.key: draft.keep(look.suggestion.name, content)})
        go(step_address(draft, "check", notice="accepted"))
    go(step_address(draft, "check", notice=None if look.usable else "changed"))


def _added_rows(file: TargetFile, look: Look) -> list[Row]:
    """A row for each group of the column that was asked for, and an empty one."""
    column, blank = request.args.get("add", ""), [""] * len(file.header)
    present = {tuple(cell.casefold() for cell in row.cells[:2]) for row in look.table or ()}
    groups = [Row([column, group, *blank[2:]], supply=size) for group, size in look.answers.get(column, {}).items()]
    return [*(row for row in groups if (column.casefold(), row.cells[1].casefold()) not in present), Row(blank)]


def _table_changes(draft: Draft) -> dict[str, Value]:
    """None if the table is as it was shown, so that an uploaded file stays in use."""
    file, form = TARGET_FILES.get(draft.kind.name), request.form
    if file is None or "shown" not in form:
        return {}
    columns = [map(forms.one_line, form.getlist(f"cell.{name}")) for name in file.header]
    removed = set(form.getlist("drop"))
    rows = [list(row) for at, row in enumerate(zip(*columns, strict=False)) if any(row) and str(at) not in removed]
    if _digest(rows) == form["shown"]:
        return {}
    if file is CAPACITIES and any(row[1] or row[2] for row in rows):
        usual = forms.one_line(form.get("instance.per_item", "")) or "1"
        rows = [[place, least, most or usual] for place, least, most in rows]
        return {file.key: draft.keep(file.name, file.content(rows)), "instance.per_item": None}
    return {file.key: draft.keep(file.name, file.content(rows)) if rows and file is not CAPACITIES else None}


def _digest(rows: Sequence[Sequence[object]]) -> str:
    return sha256(ascii([[forms.one_line(str(cell)) for cell in row] for row in rows]).encode()).hexdigest()
