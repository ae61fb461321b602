"""Step 3: the slider."""

from functools import partial

from flask import Blueprint, render_template, request

from fwi.app import forms
from fwi.app.drafts import Draft
from fwi.app.tasks import Task, Wish
from fwi.app.views.common import awaited, go, look_at, open_draft, refuse, state, step_address
from fwi.app.work.checking import Look
from fwi.app.work.trade import trade_of
from fwi.core.errors import InputError
from fwi.core.numbers import proportion

pages = Blueprint("balance", __name__)


@pages.get("/drafts/<name>/balance")
def show(name: str) -> str:
    """Plan, and show what each position gives."""
    draft = open_draft(name)
    task = planning(draft, "balance")
    trade, failure = (task.result, None) if task.state == "done" else (None, task.result)
    if failure and not look_at(draft, "balance").usable and not _has_own_method(draft):
        go(step_address(draft, "check"))
    return render_template(
        "balance.html",
        draft=draft,
        step="balance",
        trade=trade,
        failure=failure,
        position=trade and position_of(draft, trade.percent),
        menus=forms.controls(draft.kind.on("balance"), draft, Look()),
    )


@pages.post("/drafts/<name>/balance")
def save(name: str) -> str:
    """Keep the slider's position, and the method."""
    form = request.form
    with state().lock:
        draft = open_draft(name)
        chosen = forms.settings_from(form, draft.kind.on("balance"))
        changes = {key: value or draft.kind.settings.get(key) for key, value in chosen.items()}
        # A finer α that was written in the config file stays, unless the slider is moved.
        if "percent" in form and (form["percent"] != form.get("shown") or "alpha" not in draft.values):
            percent = form.get("percent", -1, int)
            if not 0 <= percent <= 100:
                refuse(step_address(draft, "balance"), "The balance must be a whole number from 0 to 100.")
            changes["alpha"] = f"{percent / 100:g}"
        same_method = draft.version("alpha") == draft.changed(changes).version("alpha")
    go(step_address(draft, "start" if "continue" in form and same_method else "balance"))


def planning(draft: Draft, step: str) -> Task:
    """The task that plans the draft, once it has ended."""
    call, version = partial(trade_of, draft), draft.version("alpha", "about")
    wish = Wish(draft.name, "plan", "Working out the lottery", call, step_address(draft, "check"), version)
    return awaited(wish, draft=draft, step=step)


def position_of(draft: Draft, default: int) -> int:
    """The draft's α, in whole percent."""
    try:
        return round(100 * proportion(draft.text("alpha"), "alpha"))
    except InputError:
        return default


def _has_own_method(draft: Draft) -> bool:
    return any(draft.values.get(each.key) != draft.kind.settings.get(each.key) for each in draft.kind.on("balance"))
