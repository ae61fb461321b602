"""How a draft's files were understood, and what is wrong or doubtful in them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from attrs import Factory, evolve, frozen

from fwi.app.drafts import Draft
from fwi.app.kinds import ASSEMBLY
from fwi.app.work import tables
from fwi.app.work.findings import Files, Finding
from fwi.app.work.jobs import job_of
from fwi.core.errors import FwiError, SuggestedFile
from fwi.core.model import Section
from fwi.domains import wording_of
from fwi.runs import service
from fwi.tables.reading import Understood

_PREVIEW_ROWS = 4
_OF_PEOPLE = ("id_column", "household", "likely_household", "eligible")
# True of every draw that the menus can make, and a riddle to most who use them.
_USUAL_WELFARE = " Welfare is utilitarian."
_USES = {"quotas": "targets", "feature": "likeness"}


@frozen
class Look:
    """All that the first two steps show. `columns` are the main file's, `uses` what each is for, and `answers`
    what some of them hold.

    `obstacle` says why no solution keeps the rules, and `suggestion` is a file that would mend that.
    """

    columns: Sequence[str] = ()
    preview: Section | None = None
    answers: tables.Answers = Factory(dict)
    table: tables.Table | None = None
    errors: Sequence[Finding] = ()
    doubts: Sequence[Finding] = ()
    obstacle: str | None = None
    suggestion: SuggestedFile | None = None
    understood: Mapping[str, Understood] = Factory(dict)
    uses: Mapping[str, str] = Factory(dict)
    notes: Sequence[str] = ()
    figures: Sequence[tuple[str, str]] = ()
    rules: Sequence[str] = ()
    sections: Sequence[Section] = ()
    privacy: Sequence[str] = ()

    @property
    def usable(self) -> bool:
        """Whether a draw can be planned."""
        return not (self.errors or self.obstacle)


def look_over(draft: Draft) -> Look:
    """`fwi check`, and what menus need even where it fails."""
    files = Files(draft.files(), draft.text("instance.sheet") or None, draft.text("instance.encoding") or None)
    main = draft.kind.fields[0].key
    sheet, job, checked = files.table(main), None, None
    look = Look(sheet.first_row if sheet else (), files.first_rows(main, _PREVIEW_ROWS), tables.answers(draft, files))
    try:
        job = job_of(draft)
        checked = service.check(job)
        look = _with_findings(look, checked, files)
    except FwiError as error:
        look = evolve(look, errors=files.refused(str(error)))
        if job and draft.kind is ASSEMBLY:
            # The targets or the seats may be all that is wrong, and the menus do not depend on those.
            with suppress(FwiError):
                found = job.reading(quotas=None, size=1, features=(), represent="pool").understood
                look = evolve(look, understood={f"instance.{key}": found[key] for key in _OF_PEOPLE if key in found})
    reading = checked.reading if checked else None
    return evolve(look, table=tables.editable(draft, files, job, reading, look.suggestion))


def _with_findings(look: Look, checked: service.Checked, files: Files) -> Look:
    reading, inspection = checked.reading, checked.inspection
    if checked.infeasible:
        look = evolve(look, obstacle=str(checked.infeasible), suggestion=checked.infeasible.suggestion)
    if reading is None:
        return look
    doubts = {doubt.text: doubt for doubt in (*reading.warnings, *inspection.doubts)}
    uses, rules = getattr(reading.detail, "uses", {}), wording_of(reading.instance).sections(None)[:1]
    return evolve(
        look,
        uses={reading.detail.table.header[at]: ", ".join(_USES.get(use, use) for use in uses[at]) for at in uses},
        doubts=[files.doubted(doubt) for doubt in doubts.values()],
        understood={f"instance.{key}": each for key, each in reading.understood.items()},
        notes=list(reading.notes),
        figures=tables.figures(reading.instance),
        rules=[line.removesuffix(_USUAL_WELFARE) for section in rules for line in section.lines],
        sections=list(inspection.sections),
        privacy=checked.privacy,
    )
