"""Steps 4 and 5 on a run's own page: publishing, the time-stamp, the draw and the downloads."""

import io
import os
import secrets
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NoReturn

from flask import Blueprint, abort, render_template, request, send_file, url_for
from werkzeug import Response

from fwi.app.forms import one_line
from fwi.app.tasks import Wish
from fwi.app.uploads import content_of, slug
from fwi.app.views.common import change, find_run, go, refuse, result_of, state
from fwi.app.work import actions
from fwi.app.work.results import Shown, shown
from fwi.app.workspace import TRIALS, Run
from fwi.audit import chain, seeds, stamps
from fwi.core.errors import InputError
from fwi.runs import relay, stamping
from fwi.runs.exporting import Exported

pages = Blueprint("runs", __name__)

PRIVATE_FILES = {
    "selected.csv": "Those selected, with all their details",
    "remaining.csv": "Everyone else",
    "assignment.csv": "Who gets what, by name",
    "receipts.csv": "Receipts: each person’s ticket and chance",
    "tickets.csv": "Whose ticket is whose",
}
_SYSTEMS = {
    "hotcrp": "HotCRP",
    "easychair": "EasyChair",
    "cmt": "CMT",
    "openreview": "OpenReview",
    "pretalx": "pretalx",
}
# A browser shows its own progress for a download.
_DOWNLOAD_PATIENCE = 20.0


@pages.get("/runs/<run_id>")
def show(run_id: str) -> str:
    """What to publish while it waits, and then its result."""
    run = find_run(run_id)
    view = view_of(run)
    due = seeds.due(view.source.round) if view.source.round else None
    settings = run.own_file("private/settings.yaml")
    return render_template(
        "result.html" if view.seed else "waiting.html",
        run=run,
        view=view,
        step="result",
        origin=state().workspace.draft_of(run),
        due=due and due.astimezone(),
        seconds_left=due and max(0, int((due - chain.now()).total_seconds() + 1)),
        private={name: about for name, about in PRIVATE_FILES.items() if run.own_file(f"private/{name}")},
        settings=settings and settings.read_text(encoding="utf-8", errors="replace"),
        imports=[offer for offer in view.exports if offer.name in _SYSTEMS and not view.is_places],
        systems=_SYSTEMS,
        authority=os.environ.get("FWI_STAMP_AUTHORITY") or stamping.DEFAULT_AUTHORITY,
        round_address=due and f"{relay.DEFAULT_RELAY}/{seeds.CHAIN}/public/{view.source.round}",
        following=view.seed and following(run),
    )


@pages.post("/runs/<run_id>/draw")
def draw(run_id: str) -> NoReturn:
    """With the ceremony's result, the beacon's saved answer, or the round fetched now."""
    run, form = find_run(run_id), request.form
    page, seed, answer = url_for(".show", run_id=run.id), None, None
    if run.glance.state == "Drawn":
        go(page)
    if "seed" in form and not (seed := form["seed"].strip()):
        refuse(page, "Type what the ceremony gave.", "seed")
    if "saved" in form:
        answer = state().scratch / f"round-{secrets.token_hex(4)}.json"
        answer.write_bytes(_uploaded("beacon", relay.MOST_BYTES, page))
    call = partial(actions.draw, run.folder, seed, answer, one_line(form.get("relay", "")) or None)
    change(run.id, "draw", "Drawing", call, page, page)


@pages.post("/runs/<run_id>/stamp")
def stamp(run_id: str) -> NoReturn:
    """Ask an authority for a time-stamp, or take a reply that came by other means."""
    run = find_run(run_id)
    page = url_for(".show", run_id=run.id)
    reply = _uploaded("reply", stamps.MOST_BYTES, page) if "saved" in request.form else None
    call = partial(actions.stamp, run.log, one_line(request.form.get("authority", "")) or None, reply)
    change(run.id, "stamp", "Getting a time-stamp", call, page, page)


@pages.get("/runs/<run_id>/public/<any('bundle.zip', 'commitment.txt', 'report.html', 'request.tsq'):name>")
def public(run_id: str, name: str) -> Response:
    """What may be published. Each is made from the log, and only ever downloaded."""
    run = find_run(run_id)
    makers = {"bundle.zip": actions.bundle, "request.tsq": actions.stamp_request}
    call = partial(makers[name], run.log) if name in makers else partial(actions.public_file, run.log, name)
    return _made(run, "public" if name == "bundle.zip" else Path(name).stem, call)


@pages.get("/runs/<run_id>/export/<name>")
def export(run_id: str, name: str) -> Response:
    """The workbook, or another program's format."""
    run = find_run(run_id)
    if name not in (offer.name for offer in view_of(run).exports):
        abort(404)
    return _made(
        run, {"lists": name, "xlsx": "private"}.get(name, f"private-{name}"), partial(actions.export, run.log, name)
    )


@pages.get("/runs/<run_id>/private/<name>")
def private(run_id: str, name: str) -> Response:
    """One of the organiser's own files."""
    run = find_run(run_id)
    path = (name in PRIVATE_FILES and run.own_file(f"private/{name}")) or abort(404)
    return download(path.read_bytes(), f"{_label(run)}-private-{name}")


def view_of(run: Run) -> Shown:
    """The run, verified."""
    wish = Wish(run.id, "show", "Opening the draw", partial(shown, run.log), url_for("home.show"), run.version)
    view: Shown = result_of(wish)
    return view


def following(run: Run) -> Run | None:
    """The round that was drawn or committed after this one, the app's trials apart."""
    others = (each for each in state().workspace.runs() if not each.name.startswith(f"{TRIALS}/"))
    return next((each for each in others if each.glance.follows == run.glance.mark), None)


def download(content: bytes, name: str) -> Response:
    """As a file to save. Nothing is ever served in a form that a browser would show or run."""
    kind = "application/zip" if name.endswith(".zip") else "application/octet-stream"
    return send_file(io.BytesIO(content), kind, as_attachment=True, download_name=name)


def _made(run: Run, label: str, call: Callable[[], Exported]) -> Response:
    wish = Wish(run.id, label, "Preparing the download", call, url_for(".show", run_id=run.id), run.version)
    made: Exported = result_of(wish, _DOWNLOAD_PATIENCE)
    state().tasks.forget(state().tasks.ask(wish))  # It may be large.
    return download(made.content, f"{_label(run)}-{label}{made.suffix}")


def _label(run: Run) -> str:
    return slug(run.folder.name, 80) or "draw"


def _uploaded(field: str, most: int, back: str) -> bytes:
    if not (upload := request.files.get(field)):
        refuse(back, "Choose the file first.", field)
    try:
        return content_of(upload, most)
    except InputError as error:
        refuse(back, str(error), field)
