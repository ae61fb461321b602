"""The files of a panel's run."""

from collections.abc import Mapping
from typing import Any

from fwi.audit.history import History
from fwi.audit.seeds import due_text
from fwi.core.arrays import Ints
from fwi.core.errors import some_of
from fwi.core.numbers import percent
from fwi.domains.outputs import Export, Outputs
from fwi.panels.files import exports
from fwi.panels.instance import PanelInstance
from fwi.tables.reading import Roster
from fwi.tables.spreadsheet import csv_bytes


class PanelOutputs(Outputs[PanelInstance]):
    """Those chosen and those remaining, with all the input's columns; and each volunteer's receipt."""

    needs_roster = True

    def private_files(self, history: History, solution: Ints, roster: Roster | None) -> dict[str, bytes]:
        return {
            "private/selected.csv": csv_bytes(*exports.selected(self.instance, solution, roster)),
            "private/remaining.csv": csv_bytes(*exports.remaining(self.instance, solution, roster)),
        }

    def receipts(self, history: History, roster: Roster | None) -> dict[str, bytes]:
        from fwi.tables.privacy import contact_columns

        if history.forecast is None:
            return {}
        pool, plan, forecast = self.instance, history.plan, history.forecast
        when = due_text(plan.source.round) if plan.source.round else plan.source.description or ""
        ours = ["ticket", "chance", "chance_percent", "commitment", "draw_time"]
        header, rows = (roster.header, roster.rows) if roster else ((), [()] * len(pool.ids))
        contacts = contact_columns(header, rows)
        # An estimate carries its error.
        shown = {
            pair: percent(float(pair[0])) + f" ± {100 * float(pair[1]):.2g}%" * (pair[1] != "0")
            for pair in set(zip(forecast.shares, forecast.share_errors, strict=True))
        }
        people = zip(rows, pool.ids, forecast.shares, forecast.share_errors, strict=True)
        out = {*pool.kept.tolist(), *pool.excluded.tolist()}
        lines = (
            [*(row[at] for at in contacts), ticket, chance, shown[chance, error], plan.commitment, when]
            for person, (row, ticket, chance, error) in enumerate(people)
            if person not in out
        )
        return {"private/receipts.csv": csv_bytes([*(header[at] for at in contacts), *ours], lines)}

    def privacy_warnings(self) -> list[str]:
        from fwi.panels.files.exposure import exposure

        return [found] if (found := exposure(self.instance)) else []

    def commitment_lines(self) -> list[str]:
        kept, seats = len(self.instance.kept), self.instance.size
        return [f"{kept:,} of the {seats:,} seats are kept from an earlier draw, and not drawn in this one."] * bool(
            kept
        )

    def result_lines(self, solution: Ints) -> list[str]:
        later = self.instance.kept.size or self.instance.excluded.size
        return [f"New in this round: {some_of(self._newcomers(solution), 1000)}"] if later else []

    def exports(self) -> Mapping[str, Export]:
        return {
            "xlsx": Export(exports.workbook, ".xlsx", "A workbook of the selected, the remaining and the targets"),
            "lists": Export(exports.lists, ".csv", "The numbered panels, with their weights", needs_result=False),
        }

    def result_fields(self, solution: Ints) -> dict[str, Any]:
        return {"new": self._newcomers(solution)}

    def _newcomers(self, solution: Ints) -> list[str]:
        kept = set(self.instance.kept.tolist())
        return [self.instance.ids[person] for person in solution.tolist() if person not in kept]


OUTPUTS = PanelOutputs
