"""The first page: start a draw, or go on with one."""

import secrets
import shutil

from flask import Blueprint, Response, abort, render_template, request, url_for

from fwi.app.kinds import KINDS
from fwi.app.views.common import draft_once, find_run, go, open_draft, state, step_address
from fwi.app.workspace import WAITING
from fwi.reports.page_assets import static_text

pages = Blueprint("home", __name__)
_PAGE_LENGTH = 25


@pages.get("/")
def show() -> str:
    """The kinds of draw, the drafts, and the runs of the working folder."""
    workspace, start = state().workspace, max(0, request.args.get("from", 0, int))
    runs, end = workspace.runs(), start + _PAGE_LENGTH
    return render_template(
        "home.html",
        kinds=KINDS.values(),
        drafts=[draft for draft in workspace.drafts() if not workspace.run_of(draft).exists],
        waiting=[run for run in runs[start:end] if run.glance.state == WAITING],
        runs=[run for run in runs[start:end] if run.glance.state != WAITING],
        older=end if end < len(runs) else None,
        once=secrets.token_hex(8),
        working=state().tasks.running(),
    )


@pages.get("/theme.css")
def theme() -> Response:
    """The colours and type of the public pages."""
    return Response(static_text("theme.css"), mimetype="text/css")


@pages.route("/drafts/<name>/delete", methods=["GET", "POST"])
def delete(name: str) -> str:
    """Remove a draft with its copies of the files, once that is confirmed. A run is never removed."""
    with state().lock:
        draft = open_draft(name)
        if request.method != "POST":
            return render_template("delete.html", draft=draft)
        for task in state().tasks.running(draft.name):
            state().tasks.cancel(task)
        shutil.rmtree(draft.folder)
        state().made = {asked: made for asked, made in state().made.items() if made != name}
    go(url_for(".show", notice="deleted"))


@pages.post("/runs/<run_id>/again")
def again(run_id: str) -> str:
    """A new draft with the files and settings of one that is committed."""
    workspace, run = state().workspace, find_run(run_id)
    old = workspace.draft_of(run) or abort(404)
    draft = draft_once(run, lambda: workspace.copy_of(old, old.name))
    go(step_address(draft, "files"))
