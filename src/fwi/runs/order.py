"""All that is asked of a draw, apart from its input."""

from typing import Any

from attrs import evolve, frozen

from fwi.audit.events import About, Previous, SeedSource
from fwi.audit.plan import DrawSeries, Plan, mixing_event
from fwi.core.errors import InputError, did_you_mean
from fwi.core.model import Mechanism, Prior
from fwi.core.progress import stage
from fwi.domains.rounds import Round
from fwi.planning import make_plan, replanned
from fwi.reports.page_languages import LANGUAGES
from fwi.tables.reading import Reading

_LONGEST_NAME = 300


@frozen
class Order:
    """The command line, the Python API and the app each make one, so the same request gives the same plan."""

    prior: Prior[Any, Any]
    mechanism: Mechanism[Any]
    series: tuple[DrawSeries, ...]
    source: SeedSource
    about: About | None = None
    language: str | None = None
    previous: Previous | None = None

    def __attrs_post_init__(self) -> None:
        mixing_event(self.series)

    def plan(self, reading: Reading, known: Plan | None = None) -> Plan:
        """`known` is an earlier plan of this same reading and prior. Its work is used again, to the same result."""
        previous = self.previous
        if previous and isinstance(reading.detail, Round):
            previous = evolve(previous, changed=reading.detail.changed)
        with stage("Planning"):
            if known is None:
                return make_plan(
                    reading.instance, self.prior, self.mechanism, self.series, self.source, self.about, previous
                )
            known = evolve(known, source=self.source, about=self.about, previous=previous)
            return replanned(known, None if self.mechanism == known.heads.mechanism else self.mechanism, self.series)


def about_of(title: str | None, organiser: str | None) -> About | None:
    """The draw's name, each part on one line. None if it has none."""
    parts = []
    for key, text in (("about.title", title), ("about.organiser", organiser)):
        line = " ".join(str(text or "").split())
        if text is not None and not 0 < len(line) <= _LONGEST_NAME:
            raise InputError(f"{key} has {len(line):,} characters. Give from 1 to {_LONGEST_NAME}, or leave it out.")
        if "\0" in line or line != line.encode(errors="replace").decode():
            raise InputError(f"{key} is not valid text. Type it again, or keep it in a config file saved as UTF-8.")
        parts.append(line or None)
    return About(*parts) if any(parts) else None


def language_of(code: str | None) -> str | None:
    """The public page's language."""
    if code is not None and code.lower() not in LANGUAGES:
        raise InputError(
            f"about.language is '{code[:40]}', but must be one of {', '.join(LANGUAGES)}."
            f"{did_you_mean(code[:2], LANGUAGES)}"
        )
    return code and code.lower()
