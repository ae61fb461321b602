"""The files of an assignment's run."""

from collections.abc import Sequence

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.wording.nouns import NOUNS
from fwi.audit.history import History
from fwi.core.arrays import Ints
from fwi.domains.outputs import Outputs
from fwi.tables.reading import Roster
from fwi.tables.spreadsheet import csv_bytes


class AssignmentOutputs(Outputs[AssignmentInstance]):
    """Who gets what: by public id and, where those are tickets, by name."""

    def public_files(self, solution: Ints) -> dict[str, bytes]:
        return {"assignment.csv": self._table(solution, self.instance.ids)}

    def private_files(self, history: History, solution: Ints, roster: Roster | None) -> dict[str, bytes]:
        return {"private/assignment.csv": self._table(solution, [row[-1] for row in roster.rows])} if roster else {}

    def _table(self, solution: Ints, agents: Sequence[str]) -> bytes:
        instance = self.instance
        pairs = (divmod(pair, len(instance.items)) for pair in solution.tolist())
        scores = (f"{bid / instance.unit:.12g}" for bid in instance.bid_of(solution).tolist())
        rows = (
            [agents[agent], instance.items[item], score] for (agent, item), score in zip(pairs, scores, strict=True)
        )
        return csv_bytes([*NOUNS[instance.setting], "score"], rows)


OUTPUTS = AssignmentOutputs
