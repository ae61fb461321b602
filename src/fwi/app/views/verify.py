"""Step 7: verifying a draw of the working folder, or someone else's."""

import secrets
import shutil
from functools import partial
from pathlib import Path
from typing import NoReturn

from flask import Blueprint, abort, render_template, request, url_for
from werkzeug import Response

from fwi.app.tasks import Wish
from fwi.app.uploads import unpack_runs
from fwi.app.views.common import find_run, go, refuse, result_of, state
from fwi.app.views.runs import download
from fwi.app.work import actions
from fwi.app.workspace import Run
from fwi.core.errors import InputError
from fwi.runs.one_log import as_commitment

pages = Blueprint("verify", __name__)
_UPLOADS_KEPT = 5


@pages.get("/verify")
def show() -> str:
    """Where someone else's bundle is dropped."""
    return render_template("verify.html", runs=state().workspace.runs()[:10])


@pages.post("/verify")
def upload() -> NoReturn:
    """Unpack it outside the working folder, where it is only ever read as data."""
    back, uploads = url_for(".show"), [each for each in request.files.getlist("bundle") if each]
    typed = request.form.get("commitment", "").strip()
    try:
        commitment = as_commitment(typed) if typed else None
    except InputError as error:
        refuse(back, str(error), "commitment")
    if not uploads:
        refuse(back, "Choose the public bundle, or the files in it.", "bundle")
    for old in _uploaded()[:-_UPLOADS_KEPT]:
        shutil.rmtree(old, ignore_errors=True)
    folder = state().scratch / f"upload-{secrets.token_hex(8)}"
    try:
        unpack_runs(uploads, folder)
    except InputError as error:
        shutil.rmtree(folder, ignore_errors=True)
        refuse(back, str(error), "bundle")
    go(url_for(".theirs", name=folder.name, commitment=commitment))


@pages.get("/verify/<name>")
def theirs(name: str) -> str:
    """The verdict on an upload."""
    folder = next((each for each in _uploaded() if each.name == name), None) or abort(404)
    published = request.args.getlist("commitment")
    call = partial(actions.verify, [folder], published)
    audit = result_of(Wish(name, "verify", "Verifying", call, url_for(".show"), tuple(published)))
    return render_template("verdict.html", audit=audit, published=published, upload=f"{folder}/", rounds=[])


@pages.get("/runs/<run_id>/verify")
def ours(run_id: str) -> str:
    """The verdict on a run, together with the rounds before it."""
    rounds = _with_earlier_rounds(find_run(run_id))
    call, version = (
        partial(actions.verify, [each.folder for each in rounds], ()),
        tuple(each.version for each in rounds),
    )
    audit = result_of(Wish(run_id, "verify", "Verifying", call, url_for("home.show"), version))
    return render_template("verdict.html", audit=audit, published=(), upload="", rounds=rounds)


@pages.get("/checker")
def checker() -> Response:
    """The page that checks a published report without running it."""
    return download(
        result_of(Wish("", "checker", "Preparing the download", actions.checker, url_for(".show")), 20), "checker.html"
    )


def _uploaded() -> list[Path]:
    return sorted(state().scratch.glob("upload-*"), key=lambda path: path.stat().st_mtime)


def _with_earlier_rounds(run: Run) -> list[Run]:
    """First round first. Where no run has the result that a round names, one with the commitment shows the fault."""
    rounds = [run]
    while follows := rounds[0].glance.follows:
        earlier = [each for each in state().workspace.runs() if each.glance.mark[:1] == follows[:1]]
        if not (earlier := [each for each in earlier if each not in rounds]):
            break
        rounds.insert(0, next((each for each in earlier if each.glance.mark == follows), earlier[0]))
    return rounds
