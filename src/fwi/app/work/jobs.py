"""A draft as a job of the service, and the plans that this process has made."""

from collections.abc import Hashable, Mapping
from pathlib import Path

from fwi.app.drafts import Draft
from fwi.audit.store import LOG_NAME
from fwi.runs import service
from fwi.runs.config.files import read_settings
from fwi.runs.job import Job

_PLANS_KEPT = 2
_plans: dict[Hashable, service.Planned] = {}


def job_of(draft: Draft, typed: Mapping[str, str] | None = None) -> Job:
    """What `fwi --config draw.yaml key=value …` would make."""
    return Job.of(read_settings(draft.config).overridden(typed or {}))


def planned(draft: Draft, job: Job) -> service.Planned:
    """The job's plan. The slow part is done again only if the input or the fair lottery has changed."""
    key = (draft.folder, draft.version("alpha", "about", "mechanism"))
    known = _plans.pop(key, None)
    if known is None:
        with job.config.blaming_lines():
            reading = job.reading()
            known = service.Planned(reading, job.order().plan(reading))
    _plans[key] = found = service.plan(job, known)
    for old in list(_plans)[:-_PLANS_KEPT]:
        del _plans[old]
    return found


def start(draft: Draft, folder: Path, typed: Mapping[str, str], commits: bool) -> None:
    """Commit the draft in `folder`, or draw it there at once. A run that is there already stays as it is."""
    if not (folder / LOG_NAME).exists():
        job = job_of(draft, {**typed, "out": str(folder)})
        (service.commit if commits else service.run)(job, planned(draft, job))
