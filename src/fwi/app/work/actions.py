"""What can be done to a run, or taken from it."""

import io
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from fwi.app.uploads import PUBLIC_NAMES
from fwi.audit import stamps
from fwi.audit.store import LOG_NAME
from fwi.core.errors import VerificationError
from fwi.core.progress import stage
from fwi.reports import files
from fwi.runs import drawing, exporting, lifecycle, stamping
from fwi.runs.exporting import Exported
from fwi.runs.verifying import Audit, verify_together


def draw(folder: Path, seed: str | None, beacon_file: Path | None, relay: str | None) -> None:
    """A log is drawn once: one that is drawn already stays as it is."""
    with stage("Drawing"):
        drawing.draw(folder, seed, beacon_file, relay)


def stamp(log: Path, authority: str | None, reply: bytes | None) -> None:
    """Ask an authority, or take its reply. A stamp that is there already stays."""
    if reply is not None:
        stamping.take_reply(log, reply, "The reply")
    elif not log.with_name(stamps.STAMP_NAME).exists():
        with stage("Asking for a time-stamp"):
            stamping.stamp(log, authority)


def stamp_request(log: Path) -> Exported:
    """For an authority that this computer cannot reach."""
    return Exported(stamps.request_for(lifecycle.load(log)[0].plan).as_bytes(), ".tsq")


def export(log: Path, name: str) -> Exported:
    """`fwi export`. Its warnings are on the run's page."""
    return exporting.export(log, name, lambda warning: None)


def public_file(log: Path, name: str) -> Exported:
    """One file of the bundle."""
    return Exported(_public_files(log)[name], Path(name).suffix)


def bundle(log: Path) -> Exported:
    """The zip file to publish."""
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in _public_files(log).items():
            archive.writestr(name, content)
    return Exported(saved.getvalue(), ".zip")


def _public_files(log: Path) -> dict[str, bytes]:
    """Made afresh from the verified log, so that nothing saved or edited in the folder can slip in."""
    history, records = lifecycle.load(log)
    made = {LOG_NAME: log.read_bytes(), **files.public_files(history, records)}
    with suppress(OSError, VerificationError), log.with_name(stamps.STAMP_NAME).open("rb") as file:
        stamps.check(reply := file.read(stamps.MOST_BYTES + 1), history.plan.commitment, stamping.load_roots(()))
        made[stamps.STAMP_NAME] = reply
    return {name: content for name, content in made.items() if name in PUBLIC_NAMES}


def verify(folders: Sequence[Path], commitments: Sequence[str]) -> Audit:
    """`fwi verify`."""
    return verify_together(folders, commitments=commitments)


def checker() -> bytes:
    """`fwi checker`."""
    from fwi.reports.page_rendering import checker_html

    return checker_html(None).encode()
