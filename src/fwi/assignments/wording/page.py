"""An assignment on the public page."""

import numpy as np

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.wording.scores import choice_ranks, refused, willing
from fwi.audit.plan import Plan
from fwi.core.arrays import Ints
from fwi.domains.page import Bar, PageWording, Picture, Reason

_RANKS_SHOWN = 5


class AssignmentPage(PageWording[AssignmentInstance]):
    """Reviewers and papers, people and goods, or applicants and places."""

    def subject(self) -> str:
        say = self.voice.gettext
        return {
            "reviewers": say("Lottery for reviewers"),
            "goods": say("Lottery for goods"),
            "places": say("Lottery for places"),
        }[self.instance.setting]

    def lead(self, drawn: bool) -> list[str]:
        instance, voice, say = self.instance, self.voice, self.voice.gettext
        done, planned = {
            "reviewers": (
                say("Papers were assigned to reviewers by lottery."),
                say("Papers will be assigned to reviewers by lottery."),
            ),
            "goods": (say("Goods were shared out by lottery."), say("Goods will be shared out by lottery.")),
            "places": (say("Places were given out by lottery."), say("Places will be given out by lottery.")),
        }[instance.setting]
        sizes = say(
            "People taking part: {entries}. On offer: {items}. Assignments in all: {count}.",
            entries=voice.fact("entries", len(instance.ids)),
            items=len(instance.items),
            count=voice.fact("width", instance.total),
        )
        return [done if drawn else planned, sizes]

    def result_title(self) -> str:
        return self.voice.gettext("Who gets what")

    def picture(self, solution: Ints | None) -> Picture | None:
        if solution is None:
            return None
        instance, voice, say = self.instance, self.voice, self.voice.gettext
        unwanted = refused(instance, solution)
        if instance.setting == "reviewers":
            rows = [(say("asked for"), int(willing(instance, solution).sum()))]
        else:
            counts = np.bincount(np.minimum(choice_ranks(instance, solution), _RANKS_SHOWN + 1))[1:].tolist()
            labels = [say("choice {rank}", rank=rank + 1) for rank in range(_RANKS_SHOWN)] + [say("a later choice")]
            rows = list(zip(labels, counts, strict=False))
        rows.append((say("not asked for"), int((~willing(instance, solution) & ~unwanted).sum())))
        if unwanted.any():
            rows.append((say("turned down"), int(unwanted.sum())))
        whole = len(solution)
        bars = [Bar(label, [voice.number(count), voice.percent(count / whole)], count / whole) for label, count in rows]
        return Picture(
            say("How well wishes were met"),
            say("Every assignment, by what the person who got it had asked for."),
            [say("Number"), say("Share")],
            [(say("Assignments"), bars)],
        )

    def why_shares_differ(self) -> str:
        return self.voice.gettext(
            "What someone can expect depends on what they asked for, and on how many others asked for the same."
        )

    def reasons(self) -> list[Reason]:
        instance, say = self.instance, self.voice.gettext
        return [
            Reason(
                say("Some of this person's assignments were fixed before the draw."),
                np.flatnonzero(instance.loads(instance.forced)),
            ),
            Reason(
                say("Some assignments are ruled out for this person."),
                np.flatnonzero(instance.loads(instance.conflicts)),
            ),
        ]

    def fair_lottery(self, plan: Plan) -> str:
        say = self.voice.gettext
        sentences = {
            "round_robin": say(
                "A fair lottery is set up, in which people take turns in random order, each taking their best "
                "choice that is still free."
            ),
            "serial_dictatorship": say(
                "A fair lottery is set up, in which people line up in random order, and each takes their best "
                "choices that are still free."
            ),
            "capped": say(
                "A fair lottery is set up, which follows people's wishes but limits the chance of any one pairing."
            ),
        }
        return sentences.get(plan.prior.name) or super().fair_lottery(plan)

    def heads(self, fixed: bool) -> str:
        if fixed:
            return self.voice.gettext("one assignment that was picked in advance for meeting people's wishes well")
        return self.voice.gettext("a draw from a list of assignments that meet people's wishes well")


PAGE = AssignmentPage
