"""What all the pages share: the app's state, waiting for work, and returning to a form with its error."""

import secrets
import threading
from collections.abc import Callable, Hashable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from attrs import Factory, define, frozen
from flask import Flask, abort, current_app, redirect, render_template, request, url_for
from markupsafe import Markup
from werkzeug import Response
from werkzeug.exceptions import HTTPException

from fwi.app import messages
from fwi.app.drafts import Draft
from fwi.app.guards import Guards
from fwi.app.kinds import Field
from fwi.app.tasks import Task, Tasks, Wish
from fwi.app.work.checking import Look, look_over
from fwi.app.worker import explained
from fwi.app.workspace import Run, Workspace
from fwi.core import limits
from fwi.reports.shell import command_line
from fwi.version import VERSION

# Work that ends within this many seconds gets no progress page.
PATIENCE = 2.0
_PROBLEMS_KEPT = 20
_NOTICES = {
    "cancelled": "Cancelled. The work has stopped, and nothing was lost.",
    "saved": "Saved.",
    "accepted": "The suggested change is now in your targets.",
    "deleted": "The draft and its copies of your files are deleted.",
    "committed": "This draw is committed, so its files and settings can no longer be changed.",
    "changed": "The files or settings have changed since that page was opened. Look them over, and try again.",
}
_STATUSES = {
    404: "There is no such page. If it was a draw, its folder may have been moved or deleted.",
    413: f"That is too large. Files can be up to {limits.FILE_BYTES // 2**20} MiB at a time.",
}


@frozen
class Problem:
    """Why a form was refused, and what it held. `field` names the control, or the form, at fault."""

    text: str = ""
    field: str = ""
    typed: Mapping[str, list[str]] = Factory(dict)

    def kept(self, name: str, default: str = "") -> str:
        """What was typed in a control."""
        return self.typed.get(name, [default])[0]


@define
class State:
    """`scratch` holds what others' draws need while they are verified. `lock` is held by whoever changes a draft."""

    workspace: Workspace
    guards: Guards
    scratch: Path
    tasks: Tasks = Factory(Tasks)
    lock: threading.RLock = Factory(threading.RLock)
    problems: dict[str, Problem] = Factory(dict)
    made: dict[Hashable, str] = Factory(dict)


def state() -> State:
    """That of the app which is answering."""
    found: State = current_app.extensions["fwi"]
    return found


def install(app: Flask, own: State) -> None:
    """Give the app its state, its templates' helpers and its error page."""
    app.extensions["fwi"] = own
    app.jinja_env.globals.update(csrf=own.guards.csrf, version=VERSION, most_bytes=limits.FILE_BYTES)
    app.jinja_env.globals.update(working_folder=own.workspace.root, command=_command, step_address=step_address)
    app.jinja_env.filters.update(told=_told, paragraphs=messages.paragraphs, number="{:,}".format)
    app.jinja_env.filters.update(unplaced=messages.without_place, without_options=messages.without_options)
    app.context_processor(lambda: {"problem": problem(), "notice": _NOTICES.get(request.args.get("notice", ""))})
    app.register_error_handler(Exception, _error_page)


def problem() -> Problem:
    """The one that this page was opened to show; else an empty one."""
    return state().problems.get(request.args.get("problem", ""), Problem())


def go(address: str) -> NoReturn:
    """End the request by sending the browser on."""
    abort(redirect(address, 303))


def refuse(back: str, text: str, field: str = "", typed: Mapping[str, list[str]] | None = None) -> NoReturn:
    """Return to a form, which shows the error and what was typed."""
    problems, id_ = state().problems, secrets.token_hex(8)
    with state().lock:
        problems[id_] = Problem(text, field, request.form.to_dict(flat=False) if typed is None else typed)
        for old in list(problems)[:-_PROBLEMS_KEPT]:
            del problems[old]
    go(f"{back}?problem={id_}")


def awaited(wish: Wish, patience: float = PATIENCE, **context: Any) -> Task:
    """The wish's task once it has ended. Until then, the request ends in a progress page that asks again."""
    task = state().tasks.ask(wish)
    task.ended.wait(patience)
    if task.state == "cancelled":
        go(f"{wish.back}?notice=cancelled")
    if task.state == "running":
        abort(Response(render_template("progress.html", task=task, **context), mimetype="text/html"))
    if task.state == "failed":
        state().tasks.forget(task)
    return task


def result_of(wish: Wish, patience: float = PATIENCE, **context: Any) -> Any:
    """Like `awaited`, but a failure is shown on the page that the wish came from."""
    task = awaited(wish, patience, **context)
    return task.result if task.state == "done" else refuse(wish.back, task.result)


def change(subject: str, name: str, title: str, call: Callable[[], Any], back: str, then: str) -> NoReturn:
    """Start a change, or join it, and send the browser to a page that is safe to reload."""
    wish = Wish(subject, name, title, call, back, then=then, typed=request.form.to_dict(flat=False))
    go(url_for("progress.show", task_id=state().tasks.ask(wish).id))


def find_run(run_id: str) -> Run:
    """Or 404."""
    return state().workspace.run(run_id) or abort(404)


def open_draft(name: str) -> Draft:
    """A draft that can still be changed. One that is committed, or being drawn, leads to its run."""
    draft = state().workspace.draft(name) or abort(404)
    if (run := state().workspace.run_of(draft)).exists:
        changing = request.method == "POST" and request.endpoint != "start.commit"
        go(url_for("runs.show", run_id=run.id, notice="committed" if changing else None))
    for task in state().tasks.running(draft.name):
        if task.wish.then:
            go(url_for("progress.show", task_id=task.id))
    return draft


def draft_once(asked: Hashable, make: Callable[[], Draft]) -> Draft:
    """The draft that was made when the same was last `asked`, if it is still open; else a new one."""
    with state().lock:
        draft = state().workspace.draft(state().made.get(asked, ""))
        if draft is None or state().workspace.run_of(draft).exists:
            state().made[asked] = (draft := make()).name
        return draft


def step_address(draft: Draft, step: str, **more: Any) -> str:
    """The page of one of a draft's steps. A round's first step is to mark who declined."""
    pages = "rounds" if step == "files" and draft.kind.name == "round" else step
    return url_for(f"{pages}.show", name=draft.name, **more)


def look_at(draft: Draft, step: str) -> Look:
    """How the draft's files read now."""
    version = draft.version("alpha", "about")
    wish = Wish(draft.name, "look", "Reading your files", partial(look_over, draft), url_for("home.show"), version)
    look: Look = result_of(wish, draft=draft, step=step)
    return look


def _told(text: str, draft: Draft | None = None) -> Markup:
    def address_of(field: Field) -> str:
        assert draft
        return step_address(draft, field.step, _anchor=field.name)

    fields = draft.kind.fields if draft else ()
    return messages.with_links(messages.without_paths(text, state().workspace.root), fields, address_of)


def _command(*words: str | Path) -> str:
    """As typed in the working folder."""
    root = state().workspace.root
    paths = (str(word.relative_to(root)) if isinstance(word, Path) else word for word in words)
    return command_line("fwi", *paths)


def _error_page(error: Exception) -> tuple[str, int]:
    if isinstance(error, HTTPException):
        status = error.code or 500
        return render_template("error.html", text=_STATUSES.get(status, error.description)), status
    return render_template("error.html", text=explained(error)), 400 if isinstance(error, ValueError) else 500
