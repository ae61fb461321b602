"""The draws of a log that holds many, made on all cores."""

from collections.abc import Iterator

from fwi.audit.drawing import Outcome, draw_one
from fwi.audit.plan import Plan
from fwi.core.counting import counted
from fwi.core.parallel import in_order

# How the work is shared out. It changes no result.
_TASK_STEPS = 2 * 10**7


def outcomes(plan: Plan, seed: str) -> Iterator[Outcome]:
    """Each draw in order."""
    tasks, first = [], 0
    for number, setting in enumerate(plan.settings):
        size = max(1, min(64, _TASK_STEPS // (setting.samples * max(1, plan.lottery.steps(plan.instance)))))
        draws = range(first, first + setting.draws)
        tasks += [(number, draws[start : start + size]) for start in range(0, len(draws), size)]
        first = draws.stop

    def work(task: tuple[int, range]) -> list[Outcome]:
        return [draw_one(plan, seed, task[0], draw) for draw in task[1]]

    for batch in counted("Drawing", plan.draws, in_order(work, tasks)):
        yield from batch
