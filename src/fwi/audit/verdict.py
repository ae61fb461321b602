"""Saying exactly what a log shows, once it has kept the rules. The sentences are in `verdict.toml`."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

from attrs import frozen

from fwi import audit
from fwi.audit import chain
from fwi.audit.canonical import digest
from fwi.audit.events import SeedSource
from fwi.audit.history import History
from fwi.audit.plan import Heads
from fwi.core.phrases import phrasebook

say = phrasebook("audit/verdict.toml")


@frozen
class Verdict:
    """If `ok` is false, `failure` names the first thing that differs, and nothing else is set.

    `trust` is the most that the log can show. Draws on one pool share one of their `pool_digests`.
    `timing` says whether a trusted stamp proves that a beacon's commitment was made before its round was due.
    `kept` seats were not drawn in this round. `files` are those beside the log that were checked against it.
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
    stamped_at: str | None = None
    timing: Literal["proved", "too late", "claimed"] | None = None
    title: str | None = None
    organiser: str | None = None
    kept: int = 0
    files: Sequence[str] = ()


def statement(source: SeedSource) -> str:
    """What a verified log with this source of seeds does, and does not, show."""
    key = "rehearsal" if source.rehearsal else source.source
    return say(
        key, round=source.round, due=source.round and audit.seeds.due_text(source.round), description=source.description
    )


def quality_lines(heads: Heads) -> list[str]:
    """What is proved of λ, if anything."""
    name, share = say("fixed" if heads.fixed else "list").capitalize(), int((heads.quality or 0) * 1000) / 1000
    return [] if heads.quality is None else [say("optimal" if share == 1 else "bounded", heads=name, share=share)]


def verdict_of(log: str, history: History, published: bool, recomputed: bool) -> Verdict:
    """For a history that `rules.check` returned."""
    plan, source, heads, instance = history.plan, history.plan.source, history.plan.heads, history.plan.instance
    facts: dict[str, object] = {"prior": plan.prior.name, "mechanism": heads.mechanism.name, "round": source.round}
    facts |= {"kept": len(instance.kept_ids), "seats": instance.width, "previous": plan.previous}

    def lines(**wanted: object) -> list[str]:
        return [say(key, heads=say("fixed" if heads.fixed else "list"), **facts) for key in wanted if wanted[key]]

    overdue = source.round and not source.rehearsal and audit.seeds.due(source.round) < chain.now()
    ids, seeded = digest(instance.name, *sorted(instance.ids)), history.seeded
    marks = [(ids, trait) for trait in instance.traits()] + [(instance.name, mark) for mark in instance.pool_marks()]
    checked = [*lines(chain=True, valid=True), *plan.findings.proved, *heads.findings.proved, *quality_lines(heads)]
    checked += lines(forecast=history.forecast, recomputed=recomputed, published=published, drawn=seeded)
    not_checked = lines(input=True, times=True, not_recomputed=not recomputed, not_published=not published)
    not_checked += lines(kept=instance.kept_ids, follows=plan.previous, claimed=source.round)
    warnings = lines(undrawn=not seeded and not overdue, overdue=not seeded and overdue)
    warnings += [say(f"changed_{rule}") for rule in (plan.previous.changed if plan.previous else ())]
    steps = enumerate(pairwise(history.times), 1)
    warnings += [say("backwards", seq=seq, was=was, now=now) for seq, (was, now) in steps if now[1] < was[1]][:1]
    return Verdict(
        log=log,
        ok=True,
        commitment=plan.commitment,
        drawn=seeded is not None,
        trust="replayable" if source.source == "organiser" or source.rehearsal else source.source,
        rehearsal=source.rehearsal,
        statement=statement(source),
        pool_digests=[digest(*mark)[:16] for mark in marks],
        seed=seeded.seed if seeded else None,
        checked=checked + lines(signature=seeded and source.round),
        not_checked=[*not_checked, *plan.findings.assumed, *heads.findings.assumed],
        warnings=[*plan.findings.warnings, *heads.findings.warnings, *warnings],
        timing="claimed" if source.round else None,
        title=plan.about.title if plan.about else None,
        organiser=plan.about.organiser if plan.about else None,
        kept=len(instance.kept_ids),
    )
