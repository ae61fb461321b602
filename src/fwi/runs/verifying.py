"""Verifying logs and runs' folders, one at a time or together."""

from collections.abc import Sequence
from pathlib import Path

from attrs import evolve, frozen

from fwi.audit.history import History
from fwi.audit.verdict import Verdict, say
from fwi.core.progress import stage
from fwi.runs.checks import phrase, rounds
from fwi.runs.checks.folder import with_files
from fwi.runs.finding import find_log, find_logs
from fwi.runs.one_log import as_commitment, examine
from fwi.runs.one_log import verify as verify


@frozen
class Audit:
    """A verdict for each log, and what they show together.

    `rounds` pairs each later round with the log that it was shown to follow. Each group of `same_pool` holds rival
    draws, of which only one can be real. `warnings` are whole sentences, and cover those groups too.
    """

    ok: bool
    logs: Sequence[Verdict]
    rounds: Sequence[tuple[str, str]]
    same_pool: Sequence[Sequence[str]]
    warnings: Sequence[str]


def verify_together(
    places: Sequence[Path],
    *,
    commitments: Sequence[str] = (),
    recompute: bool = False,
    stamp_roots: Sequence[Path] = (),
) -> Audit:
    """Verify the logs named and all those under the folders named, with their files, and then against each other.

    If `commitments` are given, each log must have one of them, or be an earlier round of a log that does.
    Raises InputError if a place holds no log.
    """
    published, logs = {as_commitment(text) for text in commitments}, find_logs(places)
    _require_roots(stamp_roots)
    folders = [place for place in places if place.is_dir()]
    in_folders = {log.resolve() for log in find_logs(folders)}
    # One log against one commitment fails at the event that differs.
    only = next(iter(published)) if len(logs) == len(published) == 1 else None
    found = []
    with stage("Verifying", len(logs)) as advance:
        for log in logs:
            found.append(rounds.Round.of(*_with_files(log, only, recompute, stamp_roots, log.resolve() in in_folders)))
            advance(1)
    warnings = rounds.link(found) if len(found) > 1 else []
    groups = rounds.rivals(found)
    for group in groups:
        sentence = phrase("same_pool" if group[0].number == 1 else "same_round", count=len(group))
        warnings.append(f"{sentence} They are: {', '.join(each.verdict.log for each in group)}")
    verdicts = _against_published(found, published) if published and not only else [each.verdict for each in found]
    return Audit(
        ok=all(verdict.ok for verdict in verdicts),
        logs=[verdict if verdict.ok else Verdict(verdict.log, False, verdict.failure) for verdict in verdicts],
        rounds=[(each.verdict.log, each.follows.verdict.log) for each in found if each.follows],
        same_pool=[[each.verdict.log for each in group] for group in groups],
        warnings=warnings,
    )


def verify_run(place: Path, commitment: str | None, recompute: bool, stamp_roots: Sequence[Path]) -> Verdict:
    """The one log at `place`, with the files beside it."""
    _require_roots(stamp_roots)
    return _with_files(find_log(place), commitment, recompute, stamp_roots, place.is_dir())[0]


def _with_files(
    log: Path, commitment: str | None, recompute: bool, stamp_roots: Sequence[Path], whole_folder: bool
) -> tuple[Verdict, History | None]:
    verdict, history = examine(log, commitment, recompute)
    return with_files(verdict, history, whole_folder, stamp_roots) if history else verdict, history


def _require_roots(files: Sequence[Path]) -> None:
    if files:
        from fwi.runs.stamping import load_roots

        load_roots(files)


def _against_published(found: Sequence[rounds.Round], published: set[str]) -> list[Verdict]:
    """A round's commitment covers that of the round which it names."""
    covered = set(published)
    for each in sorted(found, key=lambda each: -each.number):
        if each.previous and each.follows and each.verdict.commitment in covered:
            covered.add(each.previous.commitment)
    verdicts = []
    for verdict in (each.verdict for each in found):
        if verdict.ok and verdict.commitment in covered:
            not_checked = [line for line in verdict.not_checked if line != say("not_published")]
            verdict = evolve(verdict, checked=[*verdict.checked, say("published")], not_checked=not_checked)
        elif verdict.ok:
            failure = f"its commitment: got {verdict.commitment}, want the published {' or '.join(sorted(published))}"
            verdict = Verdict(verdict.log, False, f"{failure}. Give --commitment once for each draw")
        verdicts.append(verdict)
    return verdicts
