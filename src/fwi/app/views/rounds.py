"""Step 6: who declined. The next round is a draft like any other, whose config names the round before."""

import csv
import io
import os
import re
from pathlib import Path
from typing import NoReturn

from flask import Blueprint, abort, render_template, request, url_for

from fwi.app.drafts import Draft, Value
from fwi.app.kinds import ORGANISER, ROUND, TITLE
from fwi.app.views.common import find_run, go, open_draft, problem, refuse, state, step_address
from fwi.app.views.files import chosen_files, kept
from fwi.app.views.runs import following, view_of
from fwi.app.workspace import Run
from fwi.tables.cells import unguarded
from fwi.tables.spreadsheet import csv_bytes

pages = Blueprint("rounds", __name__)
_DECLINED = "instance.declined"
_HEADER = ["ticket"]


@pages.get("/runs/<run_id>/declined")
def mark(run_id: str) -> str:
    """The members, with a box to tick for each."""
    run = _latest(run_id)
    view, draft = view_of(run), _draft_after(run)
    if not (view.is_panel and view.members):
        go(url_for("runs.show", run_id=run.id))
    sheet = draft and draft.path(_DECLINED)
    ticked = _ticked(sheet) if sheet else []
    return render_template(
        "declined.html",
        run=run,
        view=view,
        draft=draft,
        kind=ROUND,
        step="files",
        ticked=problem().typed.get("declined", ticked or ()),
        sheet=sheet if ticked is None else None,
    )


@pages.post("/runs/<run_id>/declined")
def save(run_id: str) -> NoReturn:
    """Keep the ticks or the call sheet, in the one draft that follows this run."""
    run = _latest(run_id)
    back, ticked = url_for(".mark", run_id=run.id), request.form.getlist("declined")
    view, files = view_of(run), chosen_files(ROUND, back)
    if ticked and _DECLINED in files:
        refuse(back, "Tick who declined, or choose a call sheet, but not both.", _DECLINED)
    if ticked:
        files = {_DECLINED: ("declined.csv", csv_bytes(_HEADER, ([each] for each in ticked)))}
    with state().lock:
        draft = _draft_after(run)
        if _DECLINED not in files and not (draft and "sheet" in request.form):
            refuse(back, "Tick at least one member who declined, or choose a call sheet.")
        if draft is None:
            previous = os.path.join(os.pardir, os.pardir, *run.name.split("/"))
            values: dict[str, Value] = {"previous": previous, TITLE.key: view.title, ORGANISER.key: view.organiser}
            draft = state().workspace.new_draft(next_label(run, view.round), values)
        about_sheet = dict.fromkeys(("instance.status_column", "instance.statuses") if ticked else ())
        draft = open_draft(draft.name).changed(kept(draft, files) | about_sheet)
    # A call sheet has to be interpreted, so the organiser sees what was made of it.
    go(url_for("check.onward", name=draft.name) if ticked else step_address(draft, "check"))


@pages.get("/drafts/<name>/declined")
def show(name: str) -> NoReturn:
    """A round's first step is on the run before it."""
    earlier = open_draft(name).path("previous")
    run = next((each for each in state().workspace.runs() if earlier and each.folder == earlier.resolve()), None)
    go(url_for(".mark", run_id=(run or abort(404)).id))


def next_label(run: Run, number: int | None = None) -> str:
    """What to call the round after this one. Where the log does not give this one's `number`, its folder may."""
    parts = re.fullmatch(r"(.*?)(?:-round-(\d+))?(?:-trial-\d+)?", run.folder.name, re.DOTALL)
    assert parts
    return f"{parts[1][:45]}-round-{(number or int(parts[2] or 1)) + 1}"


def _latest(run_id: str) -> Run:
    """Replacing from a round that has a successor would forget who declined since."""
    run = find_run(run_id)
    if later := following(run):
        go(url_for("runs.show", run_id=later.id))
    return run


def _draft_after(run: Run) -> Draft | None:
    drafts = ((draft, draft.path("previous")) for draft in state().workspace.drafts())
    return next((draft for draft, earlier in drafts if earlier and earlier.resolve() == run.folder), None)


def _ticked(sheet: Path) -> list[str] | None:
    """None if the file is not a list of ticks that this page saved."""
    try:
        header, *rows = csv.reader(io.StringIO(sheet.read_text(encoding="utf-8-sig"), ""))
    except (OSError, ValueError, csv.Error):
        return None
    return [unguarded(cell) for row in rows for cell in row] if header == _HEADER else None
