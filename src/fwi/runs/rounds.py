"""A replacement round, which takes all that the user does not change from the round before."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import attrs

from fwi.audit.events import Previous
from fwi.audit.history import History
from fwi.core.errors import InputError
from fwi.core.numbers import plain
from fwi.domains import domain_part
from fwi.domains.rounds import NextRound
from fwi.domains.wording import labels
from fwi.reports.shell import command_line
from fwi.runs import lifecycle, private
from fwi.runs.config.settings import Setting, Settings
from fwi.runs.finding import find_log
from fwi.tables.reading import Reading, Roster
from fwi.tables.values import unquoted

_MAKER = "files.rounds:NextRound"


@attrs.frozen
class EarlierRound:
    """A drawn and verified log, with its private copy of the input if that is intact."""

    log: Path
    history: History
    roster: Roster | None

    @classmethod
    def named_in(cls, settings: Settings, tell: Callable[[str, str], None]) -> "EarlierRound | None":
        """The round that the key `previous` names, if it is set."""
        setting = settings.values.get("previous")
        if setting is None or setting.text in (None, "null"):
            return None
        log = find_log(Path(setting.path(unquoted(str(setting.text)))).expanduser())
        history, _ = lifecycle.load(log)
        if domain_part(history.plan.instance.name, _MAKER) is None or history.plan.draws > 1:
            raise InputError(
                f"{log} is not the draw of one panel, so it has nobody to replace. To add to an assignment, "
                "run its experiment again with instance.keep=."
            )
        if history.outcome is None:
            raise InputError(f"{log} is not drawn yet. First run: {command_line('fwi', 'draw', log.parent)}")
        roster, warnings = private.saved_roster(log.parent, history)
        for warning in warnings if roster is None else ():
            tell("warning", warning)
        if history.plan.source.rehearsal:
            tell("warning", "The earlier round was a rehearsal, so the seats that it gave are practice too.")
        return cls(log, history, roster)

    @property
    def reader(self) -> str:
        """The path of the class whose fields are this round's `instance.` keys."""
        maker = domain_part(self.history.plan.instance.name, _MAKER)
        return f"{maker.__module__}.{maker.__qualname__}"

    @property
    def previous(self) -> Previous:
        """As the next round records it."""
        plan, outcome = self.history.plan, self.history.outcome
        assert outcome
        result = tuple(labels(plan.instance.label(outcome.solution(plan))))
        return Previous(plan.previous.round + 1 if plan.previous else 1, plan.commitment, result, ())

    def followed_by(self, asked: NextRound) -> Reading:
        """The next round's input."""
        plan, outcome = self.history.plan, self.history.outcome
        assert outcome
        return asked.after(plan.instance, outcome.solution(plan), self.roster)

    def continued(self, settings: Settings, tell: Callable[[str, str], None]) -> Settings:
        """The user's settings, over this round's method and name."""
        for key in {"experiment", "instance"} & set(settings.values):
            if (key, settings.values[key].value) != ("instance", self.history.plan.instance.name):
                raise InputError(f"{key} comes from the earlier round. Leave it out.")
        plan, series = self.history.plan, self.history.plan.settings[0]
        values: dict[str, Any] = {"instance": plan.instance.name, "alpha": plain(series.alpha)}
        parts: dict[str, Any] = {"prior": plan.prior, "mechanism": plan.heads.mechanism, "mixer": series.mixer}
        for kind, part in parts.items():
            own = settings.values.get(kind) or settings.values.get(f"{kind}._target_")
            if (own and own.value != part.name) or (kind == "mixer" and not own and _sets_mixer(settings, part)):
                continue
            values[kind] = name = domain_part(plan.instance.name, _MAKER).in_place_of(part) or part.name
            if name == part.name:
                values |= {f"{kind}.{key}": _text(value) for key, value in _chosen_fields(part).items()}
            elif not own:
                tell("note", f"{kind}={part.name} cannot keep seats, so this round uses {kind}={name}.")
        about = attrs.asdict(plan.about) if plan.about else {}
        values |= {f"about.{key}": f'"{text}"' for key, text in about.items() if text}
        values |= {"about.language": self.history.opened.language} if self.history.opened.language else {}
        return attrs.evolve(
            settings, values={key: Setting(each) for key, each in values.items()} | dict(settings.values)
        )


def _sets_mixer(settings: Settings, mixer: Any) -> bool:
    """A `mixer.` key implies the mixer that has it."""
    return not attrs.fields(type(mixer)) and any(key.startswith("mixer.") for key in settings.values)


def _chosen_fields(part: Any) -> dict[str, Any]:
    return {field.name: getattr(part, field.name) for field in attrs.fields(type(part)) if field.init}


def _text(value: Any) -> str | list[str] | None:
    return [str(each) for each in value] if isinstance(value, tuple) else None if value is None else str(value)
