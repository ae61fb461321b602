"""The commands that take settings: a draw in one go, `commit`, `replace`, `check` and `frontier`."""

from fwi.cli.console import tell
from fwi.cli.outcome import Done, describe_run
from fwi.cli.request import Request
from fwi.runs import saving, service
from fwi.runs.job import Job


def perform(request: Request) -> Done:
    """Do what was asked, once."""
    job = Job.of(request.settings, tell)
    with job.config.blaming_lines():
        if request.only_show:
            return Done(saving.composed_text(job).rstrip("\n"), "shown")
        if request.command == "frontier":
            from fwi.cli.frontier import run_frontier

            return run_frontier(job)
        # One config file serves every command, so its section for the frontier is no mistake.
        if any(key.startswith("frontier.") for key in request.typed):
            job.refuse(["frontier"], "only applies to fwi frontier.")
        if job.has("frontier"):
            tell("note", "The frontier.… keys of the config file are for fwi frontier, and are not used here.")
        if request.command == "check":
            from fwi.cli.check import run_check

            return run_check(job)
        if request.command == "run" and _wants_protocol(job):
            from fwi.cli.paper import run_protocol

            job.refuse(["beacon"], "needs two steps: fwi commit with these settings, then publish, then fwi draw.")
            return run_protocol(job)
    waits = request.command == "commit" or (request.command == "replace" and job.has("beacon"))
    history = service.commit(job) if waits else service.run(job)
    plan, outcome = history.plan, history.outcome
    headline = f"commitment {plan.commitment}"
    if outcome:
        headline = f"{outcome.coin.side}, value {plan.instance.scale.value(outcome.selection.score):.6g}"
    return Done(describe_run(history, job.folder), headline)


def _wants_protocol(job: Job) -> bool:
    """A paper's experiment runs its protocol, unless it is given the α or the mixer of one draw."""
    one_draw = bool({"alpha", "mixer"} & set(job.config.given)) and not job.has(*service.PROTOCOL_KEYS)
    return bool(job.config.composed["protocol"]) and not one_draw
