"""Following work in the background, and cancelling it."""

import time
from typing import Any, NoReturn

from attrs import asdict
from flask import Blueprint, render_template, url_for

from fwi.app.views.common import PATIENCE, go, refuse, state

pages = Blueprint("progress", __name__)


@pages.get("/tasks/<task_id>")
def show(task_id: str) -> str:
    """Its progress while it runs; after that, wherever it leads. Reloading this starts nothing."""
    task = state().tasks.find(task_id) or go(url_for("home.show"))
    task.ended.wait(PATIENCE)
    wish = task.wish
    if task.state == "running":
        return render_template("progress.html", task=task)
    if task.state == "failed":
        refuse(wish.back, task.result, wish.name, wish.typed)
    go(f"{wish.back}?notice=cancelled" if task.state == "cancelled" else wish.then or wish.back)


@pages.get("/tasks/<task_id>/state")
def poll(task_id: str) -> dict[str, Any]:
    """For the page's script. It answers as soon as the task ends."""
    task = state().tasks.find(task_id)
    if task is None:
        return {"state": "done"}
    task.ended.wait(0.4)
    return {"state": task.state, "seconds": int(time.monotonic() - task.started), **asdict(task.progress)}


@pages.post("/tasks/<task_id>/cancel")
def cancel(task_id: str) -> NoReturn:
    """Stop its process."""
    if task := state().tasks.find(task_id):
        state().tasks.cancel(task)
    go(url_for(".show", task_id=task_id))
