"""Step 4: a trial draw, or the commitment."""

import re
from datetime import datetime, timedelta
from functools import partial
from hashlib import sha256
from typing import NoReturn

from attrs import evolve
from flask import Blueprint, abort, render_template, request, url_for

from fwi.app import forms
from fwi.app.drafts import Draft
from fwi.app.kinds import ORGANISER, ROUND, TITLE, Field
from fwi.app.views.balance import planning, position_of
from fwi.app.views.common import change, go, look_at, open_draft, refuse, state, step_address
from fwi.app.work import jobs
from fwi.app.workspace import TRIAL_MARK, Run
from fwi.audit import chain
from fwi.core.errors import InputError
from fwi.reports.page_languages import LANGUAGES
from fwi.runs import schedule

pages = Blueprint("start", __name__)
_LANGUAGE = Field("about.language", "Language of the public page", "choice", options=LANGUAGES)
_LONGEST_TITLE = 280


@pages.get("/drafts/<name>/start")
def show(name: str) -> str:
    """What is about to be fixed, and the two ways on."""
    draft, workspace = open_draft(name), state().workspace
    look = look_at(draft, "start")
    if not look.usable:
        go(step_address(draft, "check"))
    task = planning(draft, "start")
    if task.state != "done":
        go(step_address(draft, "balance"))
    number = workspace.next_trial(draft)
    return render_template(
        "start.html",
        draft=draft,
        step="start",
        look=look,
        frame=task.result.frames[position_of(draft, task.result.percent)],
        menus=forms.controls(_about(draft), draft, look),
        run=workspace.run_of(draft),
        trial=workspace.trial_of(draft, number),
        number=number,
        trial_title=_trial_title(draft),
        only_trial=_follows_trial(draft),
        seen=_digest(draft),
        zone=datetime.now().astimezone().tzname(),
        tomorrow=f"{datetime.now() + timedelta(days=1):%Y-%m-%d}T12:00",
    )


@pages.post("/drafts/<name>/start")
def save(name: str) -> NoReturn:
    """Keep the name and the organiser, on the way to another step."""
    with state().lock:
        go(step_address(_named(name), "start"))


@pages.post("/drafts/<name>/trial")
def trial(name: str) -> NoReturn:
    """Draw at once, under a title that marks it. The form names the trial's folder, so it is drawn only once."""
    with state().lock:
        draft, number = _named(name), request.form.get("number", 0, int)
        if not 1 <= number <= state().workspace.next_trial(draft):
            abort(400)
        typed = {TITLE.key: _trial_title(draft)}
        typed |= {"seed": seed} if (seed := forms.one_line(request.form.get("seed", ""))) else {}
        _begin(draft, state().workspace.trial_of(draft, number), typed, commits=False)


@pages.post("/drafts/<name>/commit")
def commit(name: str) -> NoReturn:
    """Fix the plan. A draft has one folder to be committed to, so it is committed only once."""
    with state().lock:
        draft = _named(name)
        if _follows_trial(draft):
            refuse(step_address(draft, "start"), "The round before was a trial, so this one can only be a trial too.")
        _begin(draft, state().workspace.run_of(draft), _seed_source(step_address(draft, "start")), commits=True)


def _begin(draft: Draft, run: Run, typed: dict[str, str], commits: bool) -> NoReturn:
    back, then = step_address(draft, "start"), url_for("runs.show", run_id=run.id)
    if run.exists:
        go(then)
    if request.form.get("seen") != _digest(draft):
        go(step_address(draft, "start", notice="changed"))
    call = partial(jobs.start, draft, state().workspace.writable(run), typed, commits)
    change(draft.name, "start", "Committing" if commits else "Making a trial draw", call, back, then)


def _about(draft: Draft) -> list[Field]:
    """What the public page says of the draw."""
    if draft.kind is ROUND:
        return [TITLE, ORGANISER, evolve(_LANGUAGE, blank="As in the round before")]
    (_, usual), *others = LANGUAGES.items()
    return [TITLE, ORGANISER, evolve(_LANGUAGE, options=dict(others), blank=usual)]


def _named(name: str) -> Draft:
    """The draft, with the name and the organiser that the form gives it."""
    draft = open_draft(name)
    about = forms.settings_from(request.form, _about(draft))
    for field in (TITLE, ORGANISER):
        text = str(about.get(field.key) or "")
        if len(text) > _LONGEST_TITLE:
            refuse(step_address(draft, "start"), f"Shorten this to {_LONGEST_TITLE} characters.", field.key)
    return draft.changed(about)


def _seed_source(back: str) -> dict[str, str]:
    """The `beacon.` keys for the form's choice. A time becomes its round, which a command can repeat."""
    form, when = request.form, request.form.get("when")
    if when == "ceremony":
        if not (ceremony := forms.one_line(form.get("ceremony", ""))):
            refuse(back, "Describe the ceremony: what will be rolled or drawn, where and when.", "ceremony")
        return {"beacon.source": f'"{ceremony}"'}
    if when == "round":
        if not re.fullmatch(r"[1-9]\d{0,8}", number := form.get("round", "").strip(), re.ASCII):
            refuse(back, "Give the round’s number, such as 1000.", "round")
        return {"beacon.round": number, "beacon.rehearsal": "true"}
    try:
        moment = datetime.fromisoformat(form.get("at", "")).astimezone()
    except (ValueError, OverflowError, OSError):
        refuse(back, "Choose the day and the time of the draw.", "at")
    if moment < chain.now() + schedule.TIME_TO_PUBLISH:
        minutes = schedule.TIME_TO_PUBLISH.seconds // 60
        refuse(back, f"Choose a time at least {minutes} minutes ahead, so that you can publish first.", "at")
    try:
        return {"beacon.round": str(schedule.seed_source(None, moment, None, False).round)}
    except InputError:
        refuse(back, "That is too far ahead. Check the year.", "at")


def _trial_title(draft: Draft) -> str:
    """It is under the commitment, so a trial's page cannot pass for the real draw's."""
    title = draft.text(TITLE.key).removeprefix(f"{TRIAL_MARK}: ")
    return f"{TRIAL_MARK}: {title or draft.kind.title}"


def _follows_trial(draft: Draft) -> bool:
    if "instance.keep" in draft.values:
        return draft.text(TITLE.key).startswith(f"{TRIAL_MARK}: ")
    earlier = draft.path("previous")
    run = earlier and Run(earlier.resolve(), "")
    return bool(run and run.exists and (run.glance.title or "").startswith(f"{TRIAL_MARK}: "))


def _digest(draft: Draft) -> str:
    return sha256(ascii(draft.version("about")).encode()).hexdigest()
