"""`fwi export`: the result as each system imports it, or as a workbook, with real ids."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from fwi.assignments.files.outputs import EMAIL_COLUMN, details_of
from fwi.assignments.files.result import Pair, Result
from fwi.assignments.files.systems import cmt, easychair, hotcrp, openreview, pretalx
from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.wording.nouns import NOUNS
from fwi.assignments.wording.scores import choice_ranks, given_scores, willing
from fwi.core.arrays import Ints
from fwi.core.errors import InputError
from fwi.domains.outputs import Export, FinishedRun
from fwi.tables.spreadsheet import xlsx_bytes


def _drawn(run: FinishedRun) -> tuple[AssignmentInstance, Ints]:
    instance, outcome = run.history.plan.instance, run.history.outcome
    assert isinstance(instance, AssignmentInstance)
    if outcome is None:
        raise InputError("This log has no single result to export. Draw it first, or export a run of one draw.")
    return instance, outcome.solution(run.history.plan)


def _real_ids(run: FinishedRun, numbers_serve: bool) -> Sequence[str]:
    """`numbers_serve` says that 1, 2, 3… may be real ids in this format. In a log they may be tickets."""
    ids, private = run.history.plan.instance.ids, run.folder / "private"
    if run.roster is not None:
        return [row[-1] for row in run.roster.rows]
    if list(ids) != [str(number + 1) for number in range(len(ids))]:
        return ids
    if (private / "tickets.csv").exists() or not (numbers_serve or private.is_dir()):
        raise InputError(
            f"The log has only the numbers 1 to {len(ids):,} for people, and {private / 'people.csv'} is missing "
            "or has changed. Export from the run's own folder, with private/ as it was written."
        )
    run.warn(
        f"There is no {private / 'people.csv'}, so people are numbered as in the log. That is right if the bids "
        "numbered them so. If those are tickets, export from the run's own folder, with private/ as it was written."
    )
    return ids


def _for_system(write: Callable[[Result], bytes], numbers_serve: bool, run: FinishedRun) -> bytes:
    (instance, solution), agents = _drawn(run), _real_ids(run, numbers_serve)
    emails = details_of(run.roster).get(EMAIL_COLUMN, agents)
    solution = solution[np.argsort(solution % len(instance.items), kind="stable")]
    at = (divmod(pair, len(instance.items)) for pair in solution.tolist())
    pairs = [
        Pair(agents[agent], emails[agent] or agents[agent], instance.items[item], score)
        for (agent, item), score in zip(at, given_scores(instance, solution).tolist(), strict=True)
    ]
    return write(Result(pairs, instance.items, run.warn))


def _workbook(run: FinishedRun) -> bytes:
    (instance, solution), agents, details = _drawn(run), _real_ids(run, True), details_of(run.roster)
    (agent_noun, item_noun), items = NOUNS[instance.setting], instance.items
    pairs, theirs, takers = [], [list[str]() for _ in agents], [list[str]() for _ in items]
    scores, ranks = given_scores(instance, solution).tolist(), choice_ranks(instance, solution).tolist()
    for pair, score, rank in zip(solution.tolist(), scores, ranks, strict=True):
        agent, item = divmod(pair, len(items))
        pairs.append([agents[agent], items[item], score, rank or None, *(each[agent] for each in details.values())])
        theirs[agent].append(items[item])
        takers[item].append(agents[agent])
    keen = instance.takers(solution[willing(instance, solution)]).tolist()
    by_agent = [
        [name, *(each[at] for each in details.values()), len(theirs[at]), "; ".join(theirs[at])]
        for at, name in enumerate(agents)
    ]
    by_item = [[name, len(takers[at]), keen[at], "; ".join(takers[at])] for at, name in enumerate(items)]
    return xlsx_bytes(
        {
            "Assignment": ([agent_noun, item_noun, "score", "choice", *details], pairs),
            f"By {agent_noun}": ([agent_noun, *details, "count", f"{item_noun}s"], by_agent),
            f"By {item_noun}": ([item_noun, "count", "willing", f"{agent_noun}s"], by_item),
        }
    )


EXPORTS = {
    "hotcrp": Export(partial(_for_system, hotcrp.export, False), ".csv", "HotCRP's bulk assignment"),
    "easychair": Export(partial(_for_system, easychair.export, True), ".csv", "EasyChair's assignment upload"),
    "cmt": Export(partial(_for_system, cmt.export, False), ".xml", "Microsoft CMT's import of assignments"),
    "openreview": Export(partial(_for_system, openreview.export, True), ".json", "the result of OpenReview's matcher"),
    "pretalx": Export(partial(_for_system, pretalx.export, False), ".json", "pretalx's import of assignments"),
    "xlsx": Export(_workbook, ".xlsx", "a workbook: the pairs, and a sheet for each side"),
}
