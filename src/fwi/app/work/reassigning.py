"""The side files with which a drawn assignment is drawn again in part."""

from collections.abc import Collection
from pathlib import Path

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.wording.nouns import NOUNS
from fwi.core.errors import InputError
from fwi.runs import lifecycle, private
from fwi.tables.spreadsheet import csv_bytes


def side_files(log: Path, declined: Collection[int], withdrawn: bool) -> dict[str, tuple[str, bytes]]:
    """By key: the pairs to keep, and those never to make. `declined` are positions in the result.

    Those who have `withdrawn` get nothing at all. The log's own conflicts are listed too, so that whatever was
    declined in an earlier round stays barred.
    """
    history, _ = lifecycle.load(log)
    instance = history.plan.instance
    assert isinstance(instance, AssignmentInstance) and history.outcome
    roster, warnings = private.saved_roster(log.parent, history)
    if roster is None and warnings:
        raise InputError(warnings[0])
    agents, items = (roster and roster.own_ids) or instance.ids, instance.items
    solution = history.outcome.solution(history.plan).tolist()
    barred = {solution[at] for at in declined}
    if withdrawn:
        barred = {pair - pair % len(items) + item for pair in barred for item in range(len(items))}
    staying = [pair for pair in solution if pair not in barred]
    if not staying:
        raise InputError("That leaves no pair to keep. Start a new draw instead.")

    def names(pair: int) -> list[str]:
        return [agents[pair // len(items)], items[pair % len(items)]]

    header = NOUNS[instance.setting]
    never = ([*names(pair), "conflict"] for pair in sorted(barred.union(instance.conflicts.tolist())))
    return {
        "instance.keep": ("kept.csv", csv_bytes(header, map(names, staying))),
        "instance.constraints": ("declined.csv", csv_bytes([*header, "constraint"], never)),
    }
