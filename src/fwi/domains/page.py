"""What a domain says of itself on the public page, in the reader's language."""

from collections.abc import Mapping, Sequence
from typing import Any, Generic, Protocol

from attrs import field, frozen

from fwi.audit.plan import Plan
from fwi.core.arrays import Ints
from fwi.core.model import Instance, InstanceT
from fwi.domains import domain_part


class Voice(Protocol):
    """A language. What it returns is safe HTML; any other text that reaches a page is escaped."""

    def gettext(self, message: str, /, **values: object) -> str:
        """The translation, with each `{name}` filled in."""

    def ngettext(self, singular: str, plural: str, count: int, /, **values: object) -> str:
        """Like `gettext`, in the form that suits `count`."""

    def number(self, count: int) -> str:
        """A whole number, with its digits grouped."""

    def percent(self, share: float) -> str:
        """A share as a percentage."""

    def fact(self, name: str, value: int | str) -> str:
        """The value, marked so that verifiers compare it with the log. docs/pages.md lists the names."""


@frozen
class Bar:
    """A row of a picture. `length`, `band` and `marker` are parts of one whole; `cells` give them in figures."""

    label: str
    cells: Sequence[str]
    length: float | None
    band: tuple[float, float] | None = None
    marker: float | None = None
    attributes: Mapping[str, int] = field(factory=dict)


@frozen
class Picture:
    """Titled groups of bars. `headings` name the cells, and `key` says what "length", "band" and "marker" show."""

    title: str
    lead: str
    headings: Sequence[str]
    groups: Sequence[tuple[str, Sequence[Bar]]]
    key: Mapping[str, str] = field(factory=dict)


@frozen(eq=False)
class Reason:
    """Why the chances of some ids differ from others'. `who` are their positions."""

    sentence: str
    who: Ints


@frozen
class PageWording(Generic[InstanceT]):
    """The defaults suit any instance, another package's included."""

    instance: InstanceT
    voice: Voice

    def subject(self) -> str:
        """What the page is called when the organiser gives no title."""
        return self.voice.gettext("Public lottery")

    def lead(self, drawn: bool) -> list[str]:
        """What was drawn, or will be, and from whom. The first sentence is the headline."""
        voice, entries = self.voice, self.voice.fact("entries", len(self.instance.ids))
        if drawn:
            return [voice.gettext("The result was drawn by lottery. Entries in the draw: {entries}.", entries=entries)]
        return [voice.gettext("The result will be drawn by lottery. Entries in the draw: {entries}.", entries=entries)]

    def result_title(self) -> str:
        """What the list of the whole result is called."""
        return self.voice.gettext("Chosen: {count}", count=self.voice.fact("width", self.instance.width))

    def newcomers(self, solution: Ints) -> list[str] | None:
        """The ids that this round adds, where the others were kept from an earlier one."""
        return None

    def picture(self, solution: Ints | None) -> Picture | None:
        """The result against what was asked for."""
        return None

    def why_shares_differ(self) -> str:
        """One or two sentences, for a draw in which they do."""
        return self.voice.gettext("The differences follow from the rules that the organiser set for this lottery.")

    def reasons(self) -> list[Reason]:
        """What "find my ticket" tells some people besides."""
        return []

    def fair_lottery(self, plan: Plan) -> str:
        """One sentence on the prior."""
        return self.voice.gettext("A fair lottery is set up, with the odds that the organiser's rules give.")

    def heads(self, fixed: bool) -> str:
        """What heads gives, as the object of "heads gives …"."""
        if fixed:
            return self.voice.gettext("one result that was picked in advance for its high score")
        return self.voice.gettext("a draw from a list of results with high scores")

    def trimmed_tails(self) -> str:
        """What tails gives when the mixer drops the prior's worst, as the object of "tails gives …"."""
        return self.voice.gettext("a draw from the fair lottery, leaving out its results with the lowest scores")


def page_wording_of(instance: Instance, voice: Voice) -> PageWording[Any]:
    """A built-in domain's `wording.page.PAGE`, or the defaults."""
    return (domain_part(instance.name, "wording.page:PAGE") or PageWording)(instance, voice)
