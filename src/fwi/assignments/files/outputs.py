"""The files of an assignment's run."""

from collections.abc import Mapping, Sequence

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.wording.nouns import NOUNS
from fwi.audit.history import History
from fwi.core.arrays import Ints
from fwi.domains.outputs import Export, Outputs
from fwi.tables.reading import Roster
from fwi.tables.spreadsheet import csv_bytes

# The private roster's columns before its last, which is the real id.
NAME_COLUMN, EMAIL_COLUMN = "full name", "e-mail address"


def details_of(roster: Roster | None) -> dict[str, list[str]]:
    """Each agent's name and address, as far as the roster has them, by column."""
    if roster is None:
        return {}
    found = {name: at for at, name in enumerate(roster.header[:-1]) if name in (NAME_COLUMN, EMAIL_COLUMN)}
    return {name: [row[at] for row in roster.rows] for name, at in found.items()}


class AssignmentOutputs(Outputs[AssignmentInstance]):
    """Who gets what: by public id and, where those are tickets, by name."""

    def public_files(self, solution: Ints) -> dict[str, bytes]:
        """`score` is as the log has it, and `given_score` as it was before any shift."""
        return {"assignment.csv": self._table(solution, self.instance.ids, {})}

    def private_files(self, history: History, solution: Ints, roster: Roster | None) -> dict[str, bytes]:
        """The same with real ids, and any names and addresses."""
        if roster is None:
            return {}
        return {"private/assignment.csv": self._table(solution, [row[-1] for row in roster.rows], details_of(roster))}

    def exports(self) -> Mapping[str, Export]:
        """The systems' imports, and a workbook."""
        from fwi.assignments.files.exports import EXPORTS

        return EXPORTS

    def _table(self, solution: Ints, agents: Sequence[str], details: dict[str, list[str]]) -> bytes:
        instance, rows = self.instance, []
        for pair, bid in zip(solution.tolist(), instance.bid_of(solution).tolist(), strict=True):
            agent, item = divmod(pair, len(instance.items))
            scores = (f"{score / instance.unit:.12g}" for score in (bid, bid - instance.default_bid))
            rows.append([agents[agent], instance.items[item], *scores, *(each[agent] for each in details.values())])
        return csv_bytes([*NOUNS[instance.setting], "score", "given_score", *details], rows)


OUTPUTS = AssignmentOutputs
