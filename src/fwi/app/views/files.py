"""Step 1: the files, and how they were understood."""

import secrets
from collections.abc import Mapping
from hashlib import sha256

from flask import Blueprint, abort, render_template, request, url_for

from fwi.app import forms
from fwi.app.drafts import Draft, Value
from fwi.app.kinds import KINDS, TITLE, Field, Kind
from fwi.app.targets import TARGET_FILES
from fwi.app.uploads import slug
from fwi.app.views.common import draft_once, go, look_at, open_draft, refuse, state, step_address
from fwi.app.work.checking import Look
from fwi.app.work.findings import Finding
from fwi.core.errors import InputError

pages = Blueprint("files", __name__)


@pages.get("/new/<kind_name>")
def new(kind_name: str) -> str:
    """Where the files are dropped."""
    kind = KINDS.get(kind_name) or abort(404)
    return render_template("new.html", kind=kind, step="files", fields=_first_fields(kind), once=secrets.token_hex(8))


@pages.post("/new/<kind_name>")
def create(kind_name: str) -> str:
    """Make a draft from the files, or from the example. The same form sent twice makes one."""
    kind, is_example = KINDS.get(kind_name) or abort(404), "example" in request.form
    back, main = url_for(".new", kind_name=kind.name), kind.fields[0]
    values = {} if is_example else forms.settings_from(request.form, _first_fields(kind))
    files = {} if is_example else chosen_files(kind, back)
    if not is_example and main.key not in files:
        refuse(back, f"Choose the file of {main.label.lower()}, or try the example.", main.key)
    contents = (sha256(content).digest() for _, content in files.values())
    title = f"Example: {kind.title.lower()}" if is_example else values.get(TITLE.key)
    label = f"{kind.name}-example" if is_example else slug(str(title or "")) or kind.name

    def make() -> Draft:
        draft = state().workspace.new_draft(label, {**kind.settings, TITLE.key: title, **values})
        return draft.with_example() if is_example else draft.changed(kept(draft, files))

    draft = draft_once((kind.name, str(request.form.to_dict()), *contents), make)
    go(step_address(draft, "files"))


@pages.get("/drafts/<name>/files")
def show(name: str) -> str:
    """What was read, with the menus that correct it."""
    draft = open_draft(name)
    if draft.kind.name not in KINDS:
        go(step_address(draft, "files"))
    look, kind = look_at(draft, "files"), draft.kind
    return render_template(
        "files.html",
        draft=draft,
        step="files",
        look=look,
        errors=own_errors(draft, look),
        doubts=[each for each in look.doubts if each.keys & {field.key for field in kind.on("files")}],
        menus=forms.controls(kind.on("files"), draft, look),
        uploads=forms.controls(kind.on("files", files=True), draft, look),
    )


@pages.post("/drafts/<name>/files")
def save(name: str) -> str:
    """Keep the menus' choices and any new files."""
    with state().lock:
        draft = open_draft(name)
        files = chosen_files(draft.kind, step_address(draft, "files"))
        optional = [field.key for field in draft.kind.on("files", files=True)[1:]]
        removed = dict.fromkeys(key for key in optional if key in request.form.getlist("remove"))
        draft = draft.changed(forms.settings_from(request.form, draft.kind.on("files")) | removed | kept(draft, files))
    go(url_for(".onward", name=name) if "continue" in request.form else step_address(draft, "files", notice="saved"))


@pages.get("/drafts/<name>/files/onward")
def onward(name: str) -> str:
    """To the next step, unless there is something to mend in this one."""
    draft = open_draft(name)
    go(step_address(draft, "files" if own_errors(draft, look_at(draft, "files")) else "check"))


def own_errors(draft: Draft, look: Look) -> list[Finding]:
    """Those that the next step cannot mend."""
    later = {field.key for field in draft.kind.fields if field.step != "files"}
    here = {field.key for field in draft.kind.on("files")}
    table = TARGET_FILES[draft.kind.name].key if look.table is not None else ""
    return [each for each in look.errors if each.keys & here or not (each.keys & later or each.file == table)]


def chosen_files(kind: Kind, back: str) -> dict[str, tuple[str, bytes]]:
    """The request's uploads, if they keep the limits."""
    try:
        return forms.files_from(request.files, kind.fields)
    except InputError as error:
        refuse(back, str(error))


def kept(draft: Draft, files: Mapping[str, tuple[str, bytes]]) -> dict[str, Value]:
    """Save uploads in the draft, and give the settings that name them."""
    return {key: draft.keep(name, content) for key, (name, content) in files.items()}


def _first_fields(kind: Kind) -> list[Field]:
    """What is asked with the files: the name, and the one number that most draws need."""
    return [TITLE, kind.on("check")[0]]
