"""The files of a panel's run."""

from typing import Any

from fwi.audit.history import History
from fwi.core.arrays import Ints
from fwi.domains.outputs import Outputs
from fwi.panels.instance import PanelInstance
from fwi.tables.reading import Roster
from fwi.tables.spreadsheet import csv_bytes


class PanelOutputs(Outputs[PanelInstance]):
    """Those chosen and those remaining, with all the input's columns."""

    needs_roster = True

    def private_files(self, history: History, solution: Ints, roster: Roster | None) -> dict[str, bytes]:
        roster = roster or Roster(["id"], [[id_] for id_ in self.instance.ids])
        placed = {*solution.tolist(), *self.instance.excluded.tolist()}
        remaining = (row for at, row in enumerate(roster.rows) if at not in placed)
        return {
            "private/selected.csv": csv_bytes(roster.header, (roster.rows[person] for person in solution.tolist())),
            "private/remaining.csv": csv_bytes(roster.header, remaining),
        }

    def result_fields(self, solution: Ints) -> dict[str, Any]:
        return {}


OUTPUTS = PanelOutputs
