"""Getting a time-stamp on a commitment, and saying what the one beside a log proves."""

import os
import re
import warnings
from collections.abc import Sequence
from datetime import UTC
from pathlib import Path

import certifi
from attrs import evolve
from cryptography import x509

from fwi.audit import seeds, stamps
from fwi.audit.plan import Plan
from fwi.audit.stamps import STAMP_NAME, Stamp
from fwi.audit.verdict import Verdict, say
from fwi.core.errors import InputError, VerificationError
from fwi.runs import folder as folders
from fwi.runs import web
from fwi.runs.checks import phrase
from fwi.runs.finding import owns_folder
from fwi.runs.one_log import examine

# It needs no account, and its root is in certifi. The reply is signed, so plain HTTP loses nothing.
DEFAULT_AUTHORITY = "http://timestamp.digicert.com"
TIMEOUT_SECONDS = 20.0

_PEM = re.compile(rb"-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----")


def stamp(log: Path, authority: str | None = None, roots: Sequence[Path] = ()) -> tuple[Stamp, Plan]:
    """Ask an authority (else $FWI_STAMP_AUTHORITY, else the default), and save its reply beside the log.

    Only the commitment is sent. Raises InputError if no stamp can be had, or the log has one already.
    """
    plan, trusted = _plan_of(log), load_roots(roots)
    _require_unstamped(log)
    url = os.environ.get("FWI_STAMP_AUTHORITY") or DEFAULT_AUTHORITY if authority is None else authority
    if not web.is_address(url):
        raise InputError(f"The authority '{url}' is not a web address. Write it like {DEFAULT_AUTHORITY}.")
    request = stamps.request_for(plan)
    try:
        reply = web.exchange(url, TIMEOUT_SECONDS, stamps.MOST_BYTES, request.as_bytes(), "application/timestamp-query")
    except web.Unreachable as error:
        raise InputError(
            f"Could not get a time-stamp from {url}: {error}. Try again, name another with --authority, "
            "or use --request and --reply to ask from another computer."
        ) from None
    found = _checked(reply, plan, trusted, f"The answer from {url}")
    if found.nonce != request.nonce:
        raise VerificationError(f"The answer from {url} is a reply to another request. Nothing was saved.")
    folders.add_files(log.parent, {STAMP_NAME: reply})
    return found, plan


def write_request(log: Path, target: Path) -> None:
    """Save a request that can be taken to an authority by other means. Nothing is overwritten."""
    request = stamps.request_for(_plan_of(log)).as_bytes()
    _require_unstamped(log)
    if os.path.lexists(target):
        raise InputError(f"{target} exists already, and nothing is overwritten. Name a new file.")
    folders.add_files(target.parent, {target.name: request})


def take_reply(log: Path, reply: bytes, origin: str, roots: Sequence[Path] = ()) -> tuple[Stamp, Plan]:
    """Check a reply that came by other means, and save it beside the log. `origin` names it in messages."""
    plan, saved = _plan_of(log), log.with_name(STAMP_NAME)
    found = _checked(reply, plan, load_roots(roots), origin)
    if not saved.is_file() or saved.read_bytes() != reply:
        _require_unstamped(log)
        folders.add_files(log.parent, {STAMP_NAME: reply})
    return found, plan


def load_roots(files: Sequence[Path]) -> list[x509.Certificate]:
    """The certificates in these PEM (or DER) files; with none, certifi's."""
    roots = []
    with warnings.catch_warnings(action="ignore"):  # A few old roots have a serial number of 0.
        for file in files or [Path(certifi.where())]:
            try:
                data = file.read_bytes()
            except OSError as error:
                raise InputError(f"{file}: {error.strerror}. Give --stamp-root a root certificate.") from None
            found = [root for block in _PEM.findall(data) or [data] if (root := _certificate(block))]
            if not found:
                raise InputError(f"{file} holds no certificate. Give --stamp-root the authority's root, as PEM.")
            roots += found
    return list(dict.fromkeys(roots))


def with_stamp(verdict: Verdict, plan: Plan, reply: bytes, roots: Sequence[Path]) -> Verdict:
    """The verdict with what a stamp adds. Raises VerificationError if it is forged or another's."""
    found = stamps.check(reply, plan.commitment, load_roots(roots))
    sentence, verdict = describe(found, plan), evolve(verdict, files=[*verdict.files, STAMP_NAME])
    if not found.trusted:
        return evolve(verdict, warnings=[*verdict.warnings, sentence])
    verdict = evolve(
        verdict,
        stamped_at=found.time.astimezone(UTC).isoformat(),
        not_checked=[line for line in verdict.not_checked if line != say("claimed")],
    )
    if is_late(found, plan):
        return evolve(verdict, timing="too late", warnings=[*verdict.warnings, sentence])
    return evolve(verdict, timing="proved" if plan.source.round else None, checked=[*verdict.checked, sentence])


def is_late(found: Stamp, plan: Plan) -> bool:
    """Whether the plan's round could have been known when the stamp was made."""
    return plan.source.round is not None and found.time + found.accuracy >= seeds.due(plan.source.round)


def describe(found: Stamp, plan: Plan) -> str:
    """What a stamp does and does not show."""
    round_ = plan.source.round
    key = "untrusted" if not found.trusted else "late" if is_late(found, plan) else "proved" if round_ else "stamped"
    time = f"{found.time.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC"
    return phrase(key, authority=found.authority, time=time, round=round_, due=round_ and seeds.due_text(round_))


def _plan_of(log: Path) -> Plan:
    verdict, history = examine(log, None, False)
    if history is None:
        raise VerificationError(f"{log} does not verify: {verdict.failure}.")
    if not owns_folder(log):
        raise InputError(f"{log.parent} holds another log too. Move {log.name} to a folder of its own.")
    return history.plan


def _require_unstamped(log: Path) -> None:
    if os.path.lexists(path := log.with_name(STAMP_NAME)):
        raise InputError(
            f"{path} exists already, and nothing is overwritten: an earlier stamp proves more than a later one. "
            "See what it shows with fwi verify, or move it away to get another."
        )


def _checked(reply: bytes, plan: Plan, roots: Sequence[x509.Certificate], origin: str) -> Stamp:
    try:
        return stamps.check(reply, plan.commitment, roots)
    except VerificationError as error:
        raise VerificationError(f"{origin}: {error}. Nothing was saved; ask for a new stamp.") from None


def _certificate(block: bytes) -> x509.Certificate | None:
    try:
        return (x509.load_pem_x509_certificate if _PEM.match(block) else x509.load_der_x509_certificate)(block)
    except (ValueError, x509.InvalidVersion):
        return None
