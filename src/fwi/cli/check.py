"""`fwi check`."""

from fwi.cli.console import tell
from fwi.cli.outcome import Done
from fwi.core.errors import Infeasible
from fwi.core.model import Section
from fwi.domains import wording_of
from fwi.reports.terminal import render
from fwi.runs import service
from fwi.runs.job import Job


def run_check(job: Job) -> Done:
    """Say how the files were understood, and what is doubtful. Raises Infeasible afterwards, if they are."""
    checked = service.check(job)
    reading, inspection = checked.reading, checked.inspection
    if reading is None:
        raise checked.infeasible or AssertionError
    if job.is_example:
        tell("note", f"This is the built-in example. Check your own with {job.config.main_file_key}=FILE.")
    doubts = list(dict.fromkeys(doubt.text for doubt in (*reading.warnings, *inspection.doubts)))
    sections = [
        Section("How the files were understood", reading.notes),
        *(inspection.sections or wording_of(reading.instance).sections(None)),
        Section("To look into", [f"warning: {text}" for text in doubts]),
        Section("Privacy", checked.privacy),
    ]
    text = render(section for section in sections if section.lines or section.rows)
    if checked.infeasible:
        print(text, flush=True)
        saves = " A draw or a commit saves this change as a file." * bool(checked.infeasible.suggestion)
        raise Infeasible(f"{checked.infeasible}\nNothing was drawn or written.{saves}")
    verdict = f"{len(doubts)} thing{'s' * (len(doubts) > 1)} to look into" if doubts else "nothing doubtful"
    return Done(f"{text}\n\nThe files can be used, with {verdict}. Nothing was drawn or written.", verdict)
