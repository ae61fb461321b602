"""Step 6 for an assignment: a new draft that keeps every pair but those that were declined."""

from functools import partial
from typing import NoReturn

from flask import Blueprint, abort, render_template, request, url_for

from fwi.app.kinds import TITLE
from fwi.app.tasks import Wish
from fwi.app.views.common import draft_once, find_run, go, refuse, result_of, state, step_address
from fwi.app.views.files import kept
from fwi.app.views.rounds import next_label
from fwi.app.views.runs import view_of
from fwi.app.work.reassigning import side_files

pages = Blueprint("reassign", __name__)
_PATIENCE = 60.0


@pages.get("/runs/<run_id>/reassign")
def mark(run_id: str) -> str:
    """The pairs, with a box to tick for each."""
    run = find_run(run_id)
    view, origin = view_of(run), state().workspace.draft_of(run)
    if view.is_panel or not (view.members and origin):
        go(url_for("runs.show", run_id=run.id))
    return render_template("reassign.html", run=run, view=view, origin=origin)


@pages.post("/runs/<run_id>/reassign")
def save(run_id: str) -> NoReturn:
    """Make the draft, and go to its limits, which may now need loosening."""
    run, workspace = find_run(run_id), state().workspace
    view, origin, back = view_of(run), workspace.draft_of(run), url_for(".mark", run_id=run.id)
    if view.is_panel or not (view.members and origin):
        abort(404)
    ticked = frozenset(at for at in request.form.getlist("declined", int) if 0 <= at < view.size)
    if not ticked:
        refuse(back, "Tick at least one pair that was declined.")
    asked = (ticked, request.form.get("why") == "withdrawn")
    call = partial(side_files, run.log, *asked)
    files = result_of(Wish(run.id, "pairs", "Listing the pairs", call, back, (asked, run.version)), _PATIENCE)
    with state().lock:
        draft = draft_once((run, asked), lambda: workspace.copy_of(origin, next_label(run)))
        # Whoever gives up a pair may be left with fewer than the others.
        draft.changed(kept(draft, files) | {"instance.min_load": "0", TITLE.key: view.title})
    go(step_address(draft, "check"))
