"""A run as its page shows it."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

from attrs import frozen

from fwi.audit.events import SeedSource
from fwi.audit.history import History
from fwi.audit.stamps import MOST_BYTES, STAMP_NAME, check
from fwi.core.arrays import Ints
from fwi.core.errors import FwiError
from fwi.core.model import Section
from fwi.core.progress import stage
from fwi.domains import outputs_of, wording_of
from fwi.domains.outputs import FinishedRun
from fwi.panels.instance import PanelInstance
from fwi.reports import files, summary
from fwi.runs import lifecycle, private, stamping
from fwi.tables.cells import fold, unguarded
from fwi.tables.privacy import contact_kinds
from fwi.tables.reading import Roster

_MOST_ROWS = 2000
# Up to this many members, each export is tried at once, so that its warnings stand beside its link.
_TRIED_UP_TO = 20_000


@frozen
class Offer:
    """An export. `refusal` says why this run cannot be written so."""

    name: str
    about: str
    warnings: Sequence[str] = ()
    refusal: str | None = None


@frozen
class Shown:
    """`members` has a row for each, up to a limit; for a panel, the first cell is the id in the log."""

    is_panel: bool
    is_places: bool
    title: str | None
    organiser: str | None
    round: int
    source: SeedSource
    commitment: str
    commitment_text: str
    stamp: str | None
    stamp_is_good: bool
    seed: str | None
    coin: str | None
    size: int
    members: Section | None
    new: frozenset[str]
    outcome: Sequence[Section]
    details: Sequence[Section]
    exports: Sequence[Offer]
    warnings: Sequence[str]
    privacy: Sequence[str]


def shown(log: Path) -> Shown:
    """Raises VerificationError if the log is not honest."""
    with stage("Repeating the draw from its record"):
        history, _ = lifecycle.load(log)
    plan, outcome, instance = history.plan, history.outcome, history.plan.instance
    roster, warnings = private.saved_roster(log.parent, history)
    solution, wording, outputs = outcome.solution(plan) if outcome else None, wording_of(instance), outputs_of(instance)
    later = solution is not None and isinstance(instance, PanelInstance) and instance.kept.size
    rules = wording.sections(solution)
    return Shown(
        isinstance(instance, PanelInstance),
        getattr(instance, "setting", None) == "places",
        plan.about.title if plan.about else None,
        plan.about.organiser if plan.about else None,
        plan.previous.round + 1 if plan.previous else 1,
        plan.source,
        plan.commitment,
        files.commitment_text(history),
        *_stamp(log, history),
        seed=history.seeded.seed if history.seeded else None,
        coin=outcome.coin.side if outcome else None,
        size=instance.width,
        members=None if solution is None else _members(history, solution, roster),
        new=frozenset(outputs.result_fields(solution)["new"] if later and solution is not None else ()),
        outcome=rules[1:] if outcome else (),
        details=[*rules[: 1 if outcome else None], *summary.details(history)[len(rules) :]],
        exports=_offers(history, roster, log.parent),
        warnings=[*(warnings if roster is None else ()), *summary.warnings(history)],
        privacy=outputs.privacy_warnings(),
    )


def _stamp(log: Path, history: History) -> tuple[str | None, bool]:
    path = log.with_name(STAMP_NAME)
    if not path.is_file():
        return None, False
    try:
        with path.open("rb") as file:
            found = check(file.read(MOST_BYTES + 1), history.plan.commitment, stamping.load_roots(()))
    except FwiError as error:
        return f"{STAMP_NAME} proves nothing: {error}.", False
    return stamping.describe(found, history.plan), found.trusted and not stamping.is_late(found, history.plan)


def _members(history: History, solution: Ints, roster: Roster | None) -> Section:
    instance = history.plan.instance
    if isinstance(instance, PanelInstance):
        return _panel(instance, solution.tolist()[:_MOST_ROWS], roster)
    outputs = outputs_of(instance)
    tables = [*outputs.private_files(history, solution, roster).values(), *outputs.public_files(solution).values()]
    if not tables:
        return Section("Chosen", (), ["Result"], [[str(member)] for member in instance.label(solution)[:_MOST_ROWS]])
    header, *rows = csv.reader(io.StringIO(tables[0].decode("utf-8-sig"), ""))
    # The score in the log may be shifted, and means less to the organiser than the one that was given.
    columns = [at for at, name in enumerate(header) if name != "score" or "given_score" not in header]
    cells = [[unguarded(row[at]) for at in columns] for row in rows[:_MOST_ROWS]]
    return Section("Who gets what", (), [header[at].removeprefix("given_") for at in columns], cells)


def _panel(pool: PanelInstance, people: list[int], roster: Roster | None) -> Section:
    """Enough to know and reach each member, and to see what they count towards."""
    header, rows = (roster.header, roster.rows) if roster else ((), [()] * len(pool.ids))
    kinds, used = contact_kinds(header, rows) if roster else {}, {fold(column.name) for column in pool.columns}
    ids = [list(each) for each in (pool.ids, roster and roster.own_ids) if each]
    holding = [[at for at in range(len(header)) if all(rows[one][at] == each[one] for one in people)] for each in ids]
    wanted = [
        *(holding[1] if len(holding) > 1 else ()),
        *(at for at in kinds if kinds[at] in ("name", "email", "phone")),
    ]
    wanted += [at for at, name in enumerate(header) if fold(name) in used]
    columns = [at for at in dict.fromkeys(wanted) if at not in holding[0]][:8]
    cells = [[pool.ids[person], *(rows[person][at] for at in columns)] for person in people]
    return Section("The panel", (), ["Ticket", *(header[at] for at in columns)], cells)


def _offers(history: History, roster: Roster | None, folder: Path) -> list[Offer]:
    offers, instance = [], history.plan.instance
    for name, export in outputs_of(instance).exports().items() if history.outcome else ():
        warnings, refusal = list[str](), None
        if name not in ("xlsx", "lists") and instance.width <= _TRIED_UP_TO:
            try:
                export.make(FinishedRun(history, roster, folder, warnings.append))
            except FwiError as error:
                refusal = str(error)
        offers.append(Offer(name, export.about, warnings, refusal))
    return offers
