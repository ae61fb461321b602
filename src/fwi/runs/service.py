"""What the command line, the Python API and the app can do: check, commit, draw and export.

A replacement round is a job like any other, whose settings name the round before it as `previous`.
"""

from collections.abc import Mapping
from pathlib import Path

from attrs import frozen

from fwi.audit.events import Seeded
from fwi.audit.history import History
from fwi.audit.plan import Plan
from fwi.core.errors import Infeasible
from fwi.core.progress import stage
from fwi.domains import domain_part, outputs_of
from fwi.domains.inspection import Inspection
from fwi.planning import require_suitable
from fwi.runs import folder as folders
from fwi.runs import lifecycle, saving
from fwi.runs.job import Job
from fwi.runs.order import Order
from fwi.tables.reading import Reading

PROTOCOL_KEYS = ("alphas", "rounds", "batches", "epsilons", "sizes")


@frozen
class Checked:
    """`infeasible` is set where no solution keeps the rules. Then `reading` may be None."""

    reading: Reading | None
    inspection: Inspection
    privacy: list[str]
    infeasible: Infeasible | None = None


@frozen
class Planned:
    """A plan that is not written yet."""

    reading: Reading
    plan: Plan


def check(job: Job) -> Checked:
    """Read the input and look it over. Nothing is planned or written. Raises InputError if it cannot be read."""
    with job.config.blaming_lines():
        order, infeasible = job.order(), None
        try:
            reading = job.reading()
        except Infeasible as error:
            if not isinstance(error.reading, Reading):
                return Checked(None, Inspection(), [], error)
            reading, infeasible = error.reading, error
        require_suitable("prior", order.prior, reading.instance)
        require_suitable("mechanism", order.mechanism, reading.instance)
    inspect = None if job.earlier else domain_part(reading.instance.name, "files.inspection:inspect")
    with stage("Looking the input over"):
        inspection = inspect(reading) if inspect else Inspection()
    return Checked(reading, inspection, outputs_of(reading.instance).privacy_warnings(), infeasible)


def plan(job: Job, known: Planned | None = None) -> Planned:
    """Read and plan, writing no run. `known` must be of the same input and prior; it spares doing their part again."""
    with job.config.blaming_lines():
        order = job.order()
        reading = known.reading if known else job.read()
        return Planned(reading, order.plan(reading, known.plan if known else None))


def commit(job: Job, known: Planned | None = None) -> History:
    """Plan, and write a run that waits for its seed in `job.folder`."""
    with job.config.blaming_lines():
        job.refuse(["seed"], "is not known at the commit. Give it later, with fwi draw --seed.")
    history = _start(job, None, known)
    for warning in outputs_of(history.plan.instance).privacy_warnings():
        job.tell("warning", warning)
    return history


def run(job: Job, known: Planned | None = None) -> History:
    """Plan, commit and draw in one go, with the organiser's seed."""
    with job.config.blaming_lines():
        job.refuse(["beacon"], "needs two steps: fwi commit with these settings, then publish, then fwi draw.")
        seeded = lifecycle.own_seed(job.config.verbatim("seed"))
    return _start(job, seeded, known)


def _start(job: Job, seeded: Seeded | None, known: Planned | None) -> History:
    with job.config.blaming_lines():
        job.refuse(PROTOCOL_KEYS, "only applies to the paper's protocols. For several runs, use --multirun.")
        folders.require_vacant(job.folder, lifecycle.RUN_FILES)
        order = job.order()
    planned = plan(job, known)
    settings = saving.of_job(job, planned.plan, drawn=seeded is not None)
    return write(order, planned, job.folder, seeded, {saving.SETTINGS: settings})


def write(order: Order, planned: Planned, folder: Path, seeded: Seeded | None, files: Mapping[str, bytes]) -> History:
    """Make the run's folder, with the reader's files and `files` beside those of every run."""
    reading = planned.reading
    folders.require_vacant(
        folder, [name for name in reading.files if not _is_there(folder / name, reading.files[name])]
    )
    more = {**reading.files, **files}
    return lifecycle.start(planned.plan, reading.roster, folder, seeded, lambda history: more, order.language)


def _is_there(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content
