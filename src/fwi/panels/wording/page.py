"""A panel on the public page."""

import numpy as np

from fwi.audit.plan import Plan
from fwi.core.arrays import Ints
from fwi.domains.page import Bar, PageWording, Picture, Reason
from fwi.panels.files.labels import BLANK, OTHER, ticked_box
from fwi.panels.instance import Column, PanelInstance
from fwi.panels.space import UNIT

# Columns without quotas are drawn only while the picture stays readable.
_MOST_COLUMNS, _MOST_LEVELS = 12, 16
# A quota is given as a reason only if it moves its group's mean chance by this factor.
_NOTICEABLE = 1.02


class PanelPage(PageWording[PanelInstance]):
    """People and seats; or, where nothing is known of anyone, entries on a list."""

    def subject(self) -> str:
        return self.voice.gettext("Panel lottery") if self.instance.columns else super().subject()

    def lead(self, drawn: bool) -> list[str]:
        pool, voice, kept = self.instance, self.voice, len(self.instance.kept)
        count = pool.size - kept
        facts = {
            "count": voice.fact("new-count" if kept else "width", count),
            "entries": voice.fact("entries", len(pool.ids)),
        }
        if not pool.columns and drawn:
            first = voice.ngettext(
                "{count} entry was drawn by lottery from a list of {entries}.",
                "{count} entries were drawn by lottery from a list of {entries}.",
                count,
                **facts,
            )
        elif not pool.columns:
            first = voice.ngettext(
                "{count} entry will be drawn by lottery from a list of {entries}.",
                "{count} entries will be drawn by lottery from a list of {entries}.",
                count,
                **facts,
            )
        elif drawn:
            first = voice.ngettext(
                "{count} person was drawn by lottery from a pool of {entries}.",
                "{count} people were drawn by lottery from a pool of {entries}.",
                count,
                **facts,
            )
        else:
            first = voice.ngettext(
                "{count} person will be drawn by lottery from a pool of {entries}.",
                "{count} people will be drawn by lottery from a pool of {entries}.",
                count,
                **facts,
            )
        free = int(pool.candidates.sum())
        rest = [voice.gettext("Tickets that take part in this draw: {count}.", count=free)] * (free < len(pool.ids))
        if not kept:
            return [first, *rest]
        second = voice.ngettext(
            "{count} member keeps their seat from before, and is not drawn in this round.",
            "{count} members keep their seats from before, and are not drawn in this round.",
            kept,
            count=voice.fact("kept-count", kept),
        )
        return [first, second, *rest]

    def result_title(self) -> str:
        if not self.instance.kept.size:
            return super().result_title()
        return self.voice.gettext("The whole panel: {count}", count=self.voice.fact("width", self.instance.size))

    def newcomers(self, solution: Ints) -> list[str] | None:
        pool = self.instance
        return [pool.ids[at] for at in solution[~np.isin(solution, pool.kept)]] if pool.kept.size else None

    def picture(self, solution: Ints | None) -> Picture | None:
        pool, say = self.instance, self.voice.gettext
        groups: dict[str, list[Bar]] = {}
        limited = {quota.column for quota in pool.quotas}
        for column in (column for column in pool.columns if column.name in limited):
            # Each tick box has a column of its own, and they are shown together.
            title, _ = ticked_box(pool, column.name) or (column.name, None)
            groups.setdefault(title, []).extend(self._bars(column, solution))
        for column in (column for column in pool.columns if column.name not in {*limited, *groups}):
            if column.feature and len(groups) < _MOST_COLUMNS and len(column.levels) <= _MOST_LEVELS:
                groups[column.name] = self._bars(column, solution)
        if not groups:
            return None
        drawn, targets = solution is not None, bool(pool.quotas)
        parts = [
            (drawn, "length", say("Seats"), say("Seats on the panel")),
            (targets, "band", say("Target"), say("Target range")),
            (True, "marker", say("Pool"), say("Share of the pool")),
        ]
        lead = say("For each group: its part of the panel, and its part of the pool.")
        if targets:
            lead = say("The organiser set a target for each group. Only a panel that meets every target can be drawn.")
        return Picture(
            say("Who is on the panel") if drawn else say("Who is in the pool"),
            lead if drawn or targets else say("For each group: its part of the pool."),
            [heading for wanted, _, heading, _ in parts if wanted],
            list(groups.items()),
            {name: meaning for wanted, name, _, meaning in parts if wanted},
        )

    def _bars(self, column: Column, solution: Ints | None) -> list[Bar]:
        pool, voice, say = self.instance, self.voice, self.voice.gettext
        # The log holds a number only as its place between the pool's lowest and highest.
        thirds = (say("lowest third of the range"), say("middle third"), say("highest third"))
        levels = column.levels or thirds
        values = column.values if column.levels else np.minimum(2, column.values * 3 // UNIT)
        in_pool = (np.bincount(values, minlength=len(levels)) / len(values)).tolist()
        seated = None if solution is None else np.bincount(values[solution], minlength=len(levels)).tolist()
        numbers = {quota.value: at for at, quota in enumerate(pool.quotas) if quota.column == column.name}
        # The organiser's own order comes first.
        order = sorted(range(len(levels)), key=lambda at: numbers.get(levels[at], len(pool.quotas)))
        box, bars = ticked_box(pool, column.name), []
        for at in order[: len(numbers) + (0 if box else _MOST_LEVELS)]:
            level, share, seats = levels[at], voice.percent(in_pool[at]), seated[at] if seated else None
            length, name = None if seats is None else seats / pool.size, self._name(box[1] if box else level)
            if level not in numbers:
                cells = ([] if seats is None else [voice.number(seats)]) + ["–"] * bool(pool.quotas) + [share]
                bars.append(Bar(name, cells, length, None, in_pool[at]))
                continue
            quota = pool.quotas[numbers[level]]
            low, high = voice.fact("quota-min", quota.min), voice.fact("quota-max", quota.max)
            target = low if quota.min == quota.max else say("{low}–{high}", low=low, high=high)
            if quota.min < pool.size < quota.max:
                target = say("{low} or more", low=low)
            cells = ([] if seats is None else [voice.fact("quota-seats", seats)]) + [target]
            band = (min(quota.min, pool.size) / pool.size, min(quota.max, pool.size) / pool.size)
            label = voice.fact("quota-value", level) if name == level else name
            cells.append(voice.fact("quota-pool", share))
            bars.append(Bar(label, cells, length, band, in_pool[at], {"data-quota": numbers[level]}))
        return bars

    def _name(self, level: str) -> str:
        if level in ("", BLANK):
            return self.voice.gettext("(no answer)")
        return self.voice.gettext("(all others)") if level == OTHER else level

    def why_shares_differ(self) -> str:
        if not self.instance.quotas:
            return super().why_shares_differ()
        return self.voice.gettext(
            "The panel has to meet its targets. So people from a group with few volunteers have a higher chance, "
            "and people from a group with many have a lower one."
        )

    def reasons(self) -> list[Reason]:
        pool, say = self.instance, self.voice.gettext
        if not pool.constrained:
            return []
        free, barred = pool.candidates, ~pool.candidates
        barred[pool.kept] = barred[pool.excluded] = False
        return [
            Reason(say("This person keeps their seat from before, so no lottery was needed."), pool.kept),
            Reason(
                say("This ticket is left out of this draw, for example because it is not eligible or has withdrawn."),
                pool.excluded,
            ),
            Reason(say("Someone from the same household already has a seat."), np.flatnonzero(barred)),
            *self._quota_reasons(),
            Reason(
                say("Someone from the same household is in the pool too, and only one of them can be chosen."),
                np.flatnonzero(
                    free & (np.bincount(pool.household_of)[pool.household_of] > 1) & (pool.household_of > 0)
                ),
            ),
        ]

    def _quota_reasons(self) -> list[Reason]:
        """The quotas that force their group's mean chance above, or below, the mean of all."""
        pool, say, free = self.instance, self.voice.gettext, np.flatnonzero(self.instance.candidates)
        if not free.size:
            return []
        mean, index, found = (pool.size - len(pool.kept)) / len(free), pool.quota_index[free], []
        taken = pool.quota_counts(pool.kept[None, :])[0].tolist()
        # Someone in a full group has no chance, so nothing else raises or lowers it.
        shut_out = np.isin(index, [at for at, quota in enumerate(pool.quotas) if quota.max <= taken[at]]).any(axis=1)
        for at, quota in enumerate(pool.quotas):
            in_group, fewest, most = (index == at).any(axis=1), quota.min - taken[at], quota.max - taken[at]
            who, others = free[in_group], free[in_group & ~shut_out]
            column, level = ticked_box(pool, quota.column) or (quota.column, quota.value)
            facts = {"column": column, "value": self._name(level), "people": len(who)}
            if most <= 0:
                sentence = say(
                    "The target for the group “{column}: {value}” leaves it no seat in this draw, so nobody from it "
                    "can be drawn.",
                    **facts,
                )
                found.append(Reason(sentence, who))
            elif fewest > _NOTICEABLE * mean * len(who):
                sentence = say(
                    "The group “{column}: {value}” is small for its target: {people} in the draw, for at least "
                    "{seats} of the seats. That raises its chances.",
                    seats=fewest,
                    **facts,
                )
                found.append(Reason(sentence, others))
            elif most * _NOTICEABLE < mean * len(who):
                sentence = say(
                    "The group “{column}: {value}” is large for its target: {people} in the draw, for at most "
                    "{seats} of the seats. That lowers its chances.",
                    seats=most,
                    **facts,
                )
                found.append(Reason(sentence, others))
        return found

    def fair_lottery(self, plan: Plan) -> str:
        say = self.voice.gettext
        if getattr(plan.prepared, "stopped_short", False):
            return say(
                "A fair lottery is set up, which keeps the rules but may not have the most even chances possible."
            )
        sentences = {
            "leximin": say(
                "A fair lottery is set up, to keep the rules and make the lowest chance as high as it can be."
            ),
            "nash": say(
                "A fair lottery is set up, to keep the rules and share out the chances as evenly as they allow."
            ),
            "uniform": say("A fair lottery is set up, in which every ticket has the same chance."),
            "spread": say("A fair lottery is set up, in which every ticket has the same chance."),
            "random_replace": say(
                "A fair lottery is set up, which swaps most members of a starting panel for people like them."
            ),
        }
        return sentences.get(plan.prior.name) or super().fair_lottery(plan)

    def heads(self, fixed: bool) -> str:
        if fixed:
            return self.voice.gettext("one panel that was picked in advance for being representative")
        return self.voice.gettext("a draw from a list of especially representative panels")

    def trimmed_tails(self) -> str:
        return self.voice.gettext("a draw from the fair lottery, leaving out its least representative panels")


PAGE = PanelPage
