"""Verifying a log file, and saying exactly what that shows."""

import re
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Literal

from attrs import frozen

from fwi.audit import beacon, chain, rules, store
from fwi.audit.canonical import digest
from fwi.audit.events import SeedSource
from fwi.audit.history import History
from fwi.core.errors import InputError, VerificationError


@frozen
class Verdict:
    """If `ok` is false, `failure` names the first event that differs, and nothing else is set.

    `trust` is the most that the log can show. Draws on one pool share one of their `pool_digests`.
    """

    log: str
    ok: bool
    failure: str | None = None
    commitment: str | None = None
    drawn: bool = False
    trust: Literal["replayable", "ceremony", "beacon"] | None = None
    rehearsal: bool = False
    statement: str | None = None
    pool_digests: Sequence[str] = ()
    seed: str | None = None
    checked: Sequence[str] = ()
    not_checked: Sequence[str] = ()
    warnings: Sequence[str] = ()


def load(log: Path, published: str | None = None) -> History:
    """Raises VerificationError unless the log is honest."""
    with store.read_log(log) as records:
        return rules.check(records, published)


def verify(log: str | PathLike[str], *, commitment: str | None = None, recompute: bool = False) -> Verdict:
    """Check a log (or a run's folder) against itself and, if given, the published commitment."""
    return examine(store.find_log(Path(log)), commitment, recompute)[0]


def examine(path: Path, commitment: str | None, recompute: bool) -> tuple[Verdict, History | None]:
    if commitment is not None:
        commitment = "".join(commitment.split()).lower()
        if not re.fullmatch("[0-9a-f]{64}", commitment):
            raise InputError("A commitment is 64 hexadecimal digits. Copy it whole from the published text.")
    try:
        history = load(path, commitment)
        if recompute:
            rules.check_planning(history.plan)
    except VerificationError as error:
        return Verdict(str(path), False, str(error)), None
    return _verdict(path, history, commitment is not None, recompute), history


def statement(source: SeedSource) -> str:
    """What a verified log with this source of seeds does, and does not, show."""
    if source.round and source.rehearsal:
        return (
            f"REHEARSAL, with drand quicknet round {source.round}. The draw is replayable, but the round may "
            "have been known beforehand, so the organiser could have chosen the seed."
        )
    if source.round:
        return (
            f"Beacon: the seed is drand quicknet round {source.round}, which nobody controls. The draw is fair "
            f"provided that this commitment, and no other, was published before {beacon.due_text(source.round)}."
        )
    if source.description:
        return (
            f"Ceremony: the seed comes from “{source.description}”. The draw is fair provided that this commitment, "
            "and no other, was published first, and that the ceremony was honest and gave this seed."
        )
    return "Replayable, but the organiser could have chosen the seed, and tried others until the result pleased."


def _verdict(path: Path, history: History, published: bool, recomputed: bool) -> Verdict:
    plan, source = history.plan, history.plan.source
    checked = [
        "The hash chain, the commitment, and that the file holds fwi's table and views and nothing else.",
        f"A and the prepared prior ({plan.prior.name}) are valid.",
        *plan.findings.proved,
    ]
    not_checked = ["The input: that it is the real pool or bids, whole and unedited.", "The recorded times."]
    warnings = list(plan.findings.warnings)
    if plan.quality is not None:
        checked.append(quality_text(plan.quality))
    if history.forecast:
        checked.append("The recorded chances and expected values.")
    if recomputed:
        checked.append("Planning again gives the same prepared prior and the same A.")
    else:
        not_checked += [
            f"That the prepared prior and A are what {plan.prior.name} and {plan.mechanism.name} give, and were not "
            "picked by hand. --recompute repeats the planning.",
            *plan.findings.assumed,
        ]
    if published:
        checked.append("The commitment is the published one.")
    else:
        not_checked.append("That this is the commitment that was published. Pass that with --commitment.")
    if history.seeded:
        checked.append("The draw, repeated from the commitment and the seed: every coin, sample and result.")
        if source.round:
            checked.append(f"The seed carries quicknet's BLS signature for round {source.round}.")
    else:
        overdue = source.round and not source.rehearsal and beacon.due(source.round) < chain.now()
        warnings.append(
            "This log is committed but not drawn: it shows no result."
            + (" Its round is out, so anyone can finish it with `fwi draw`." if overdue else "")
        )
    ids = digest(plan.instance.name, *sorted(plan.instance.ids))
    return Verdict(
        log=str(path),
        ok=True,
        commitment=plan.commitment,
        drawn=history.seeded is not None,
        trust="replayable" if source.source == "organiser" or source.rehearsal else source.source,
        rehearsal=source.rehearsal,
        statement=statement(source),
        pool_digests=[digest(ids, trait)[:16] for trait in plan.instance.traits()],
        seed=history.seeded.seed if history.seeded else None,
        checked=checked,
        not_checked=not_checked,
        warnings=warnings,
    )


def quality_text(quality: float) -> str:
    if quality == 1:
        return "A is optimal: λ = 1, proved."
    return f"A is worth at least {int(quality * 1000) / 10}% of the optimum: λ ≥ {int(quality * 1000) / 1000}, proved."


def repeated_pools(verdicts: Sequence[Verdict]) -> list[list[str]]:
    """The groups of logs that draw on one pool."""
    groups: list[tuple[set[str], list[str]]] = []
    for verdict in verdicts:
        linked = [group for group in groups if not group[0].isdisjoint(verdict.pool_digests)]
        digests = set(verdict.pool_digests).union(*(digests for digests, _ in linked))
        groups = [group for group in groups if group not in linked]
        groups.append((digests, [*(log for _, logs in linked for log in logs), verdict.log]))
    return [logs for _, logs in groups if len(logs) > 1]
