"""The input of `fwi replace`: the earlier round's pool, less those who declined."""

from collections.abc import Sequence
from typing import Any

from attrs import evolve, frozen

from fwi.core import limits
from fwi.core.arrays import Ints
from fwi.core.errors import Infeasible, InputError
from fwi.domains.rounds import Change, Round
from fwi.panels.files.call_sheet import CallSheet
from fwi.panels.files.directory import Directory, Naming
from fwi.panels.instance import PanelInstance
from fwi.panels.unconstrained import unless_constrained
from fwi.tables.cells import clean, fold
from fwi.tables.frames import Source
from fwi.tables.reading import Doubt, Reading, Roster
from fwi.tables.table import Context


@frozen(kw_only=True)
class NextRound:
    """The fields are the `instance.` keys of `fwi replace`."""

    declined: Source | Sequence[str] | None = None
    status_column: str | None = None
    statuses: Sequence[str] = ()
    quotas: Source | None = None
    slack: int = 0
    size: int | None = None
    encoding: str | None = None

    @staticmethod
    def in_place_of(part: Any) -> str | None:
        """What takes over from a prior or mechanism that cannot keep seats."""
        if getattr(type(part), "objection", None) is not unless_constrained:
            return None
        return "leximin" if hasattr(part, "prepare") else "medoids"

    def after(self, instance: PanelInstance, solution: Ints, roster: Roster | None) -> Reading:
        """Those who did not decline keep their seats, and whoever was excluded before stays out."""
        from fwi.panels.files.requota import require_feasible, with_quotas

        context, seated, before = Context(self.encoding), set(solution.tolist()), set(instance.excluded.tolist())
        directory = _directory(instance, roster, seated)
        sheet = CallSheet(directory, context, self.status_column, self.statuses)
        gone = set() if self.declined is None else sheet.declined(self.declined)
        if outside := gone - seated - before:
            text = f"{directory.called(outside)} declined, but had no seat. They are left out of this and later rounds."
            context.warnings.append(Doubt(text, file="declined"))
        if self.size is None and not gone & seated and (said := [each.text for each in context.warnings]):
            raise InputError(" ".join(["No member declined, so none is left to draw.", *said]))
        size, kept = self._size(instance, len(seated - gone), len(gone | before)), sorted(seated - gone)
        following = evolve(instance, size=size, kept=kept, excluded=sorted(before | gone))
        if self.quotas is None:
            if self.slack:
                raise InputError("instance.slack widens the shares of a quota file. Name that with instance.quotas=.")
            require_feasible(following)
            reading = Reading(following)
        else:
            reading = with_quotas(following, roster, self.quotas, size=size, slack=self.slack, encoding=self.encoding)
        assert isinstance(reading.instance, PanelInstance)
        differs: dict[Change, bool] = {
            "quotas": set(reading.instance.quotas) != set(instance.quotas),
            "size": size != instance.size,
        }
        return evolve(
            reading,
            roster=roster,
            notes=[*context.notes, *reading.notes],
            warnings=[*context.warnings, *reading.warnings],
            detail=Round(tuple(change for change in differs if differs[change])),
        )

    def _size(self, instance: PanelInstance, kept: int, excluded: int) -> int:
        size, left = instance.size if self.size is None else self.size, len(instance.ids) - excluded
        if kept >= size:
            raise InputError(
                f"{kept:,} people keep their seats, of {size:,}, so none is left to draw. Name the members who left "
                "with instance.declined=, or raise instance.size, which counts the kept seats too."
            )
        limits.enforce(size, limits.SEATS, "seats", "Lower instance.size.")
        if size > left:
            raise Infeasible(f"Only {left:,} people have not declined, for {size:,} seats. Lower instance.size.")
        return size


def _directory(instance: PanelInstance, roster: Roster | None, seated: set[int]) -> Directory:
    if roster is None:
        return Directory.of("the earlier round's log", (), (), [Naming({"id", "ticket"}, instance.ids)], seated)

    def headers_of(ids: Sequence[str]) -> set[str]:
        columns = (at for at in range(len(roster.header)) if clean(roster.rows[0][at]) == ids[0])
        return {fold(roster.header[at]) for at in columns if [clean(row[at]) for row in roster.rows] == list(ids)}

    own = [Naming({"id", *headers_of(roster.own_ids)}, roster.own_ids)] if roster.own_ids else []
    public = Naming({"ticket", *headers_of(instance.ids), *([] if own else ["id"])}, instance.ids)
    return Directory.of("the earlier round's pool", roster.header, roster.rows, [*own, public], seated)
