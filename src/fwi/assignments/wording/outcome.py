"""What one assignment gives: choices or bids, items that nobody wanted, groups, sizes and loads."""

import numpy as np
from attrs import frozen

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.rules import group_totals
from fwi.assignments.wording.nouns import NOUNS, counted, span
from fwi.assignments.wording.scores import choice_ranks, given_scores, refused, willing
from fwi.core.arrays import Bools, Ints
from fwi.core.errors import some_of
from fwi.core.model import Section

_ORDINALS = ("first", "second", "third", "fourth", "fifth")
_SCORES_SHOWN = 8
_NAMES_SHOWN = 40
_ROWS_SHOWN = 30


@frozen(eq=False)
class Outcome:
    """The sections of a summary that need a result."""

    instance: AssignmentInstance
    solution: Ints

    def sections(self) -> list[Section]:
        """Only those that this instance calls for."""
        instance = self.instance
        sections = [self._bids() if instance.setting == "reviewers" else self._choices()]
        sections += [self._groups()] if instance.group_names else []
        sections += [self._sizes()] if instance.min_sizes.any() else []
        return [*sections, self._loads()]

    def _choices(self) -> Section:
        instance, (agent, item) = self.instance, NOUNS[self.instance.setting]
        ranks, agents = choice_ranks(instance, self.solution), self.solution // len(instance.items)
        best, loads = np.full(len(instance.ids), np.inf), instance.loads(self.solution)
        np.minimum.at(best, agents[ranks > 0], ranks[ranks > 0])
        unmet, silent = (
            np.isinf(best) & (loads > 0),
            instance.loads(instance.pairs[willing(instance, instance.pairs)]) == 0,
        )
        counts = {f"{name} choice": (best == rank).sum() for rank, name in enumerate(_ORDINALS, 1)}
        counts["a later choice"] = (np.isfinite(best) & (best > len(_ORDINALS))).sum()
        counts |= {"none of their choices": unmet.sum(), f"no {item}": (loads == 0).sum()}
        always = {"first choice", "second choice", "third choice", "none of their choices"}
        rows = [
            [name, f"{count:,}", f"{count / len(best):.0%}"]
            for name, count in counts.items()
            if count or name in always
        ]
        first, second, third = (f"{counts[f'{name} choice']:,}" for name in _ORDINALS[:3])
        lines = [
            f"Of {counted(len(best), agent)}, {first} got their first choice, {second} their second, {third} their "
            f"third, and {np.isinf(best).sum():,} none of their choices.",
            *[f"Each {agent} is counted once, by the best {item} that they got."] * bool(loads.max() > 1),
            *_naming(f"Given a {item} that they did not choose", instance.ids, unmet & ~silent),
            *_naming("Made no choice", instance.ids, silent),
            *_naming(f"Left with no {item}", instance.ids, (loads == 0) & (instance.setting == "places")),
            self._total(),
        ]
        return Section("Choices", lines, ["got", f"{agent}s", "share"], rows)

    def _bids(self) -> Section:
        instance, solution, (agent, item) = self.instance, self.solution, NOUNS[self.instance.setting]
        keen, turned_down = willing(instance, solution), refused(instance, solution)
        unserved = (instance.takers(solution[keen]) == 0) & (instance.capacities > 0)
        wanted = (
            instance.takers(np.setdiff1d(instance.pairs[willing(instance, instance.pairs)], instance.conflicts, True))
            > 0
        )
        kinds = [f"{keen.sum():,} willing (a score above 0)", f"{(~keen & ~turned_down).sum():,} with no bid or a 0"]
        kinds += [f"{turned_down.sum():,} refused"] * self._has_refusals()
        lines = [f"Of {counted(len(solution), 'pair')}: {', '.join(kinds)}."]
        if unserved.any():
            have = "has" if unserved.sum() == 1 else "have"
            lines.append(f"{counted(unserved.sum(), item)} {have} no willing {agent}.")
            lines += _naming(f"No {agent} without a conflict was willing", instance.items, unserved & ~wanted)
            lines += _naming(f"A willing {agent} exists, but was not assigned", instance.items, unserved & wanted)
        else:
            lines.append(f"Every {item} has a willing {agent}.")
        scores, counts = np.unique(given_scores(instance, solution), return_counts=True)
        rows = [[f"{score:g}", f"{count:,}"] for score, count in zip(scores[::-1], counts[::-1], strict=True)]
        if len(rows) > _SCORES_SHOWN:
            return Section(
                "Bids", [*lines, self._total(), f"The pairs' scores run from {rows[-1][0]} to {rows[0][0]}."]
            )
        return Section("Bids", [*lines, self._total()], ["score as given", "pairs"], rows)

    def _total(self) -> str:
        instance, total = self.instance, given_scores(self.instance, self.solution).sum()
        shift = f" Values below add {instance.default_bid / instance.unit:g} to each pair, so that none is negative."
        return f"The scores as given add up to {total:,.6g}." + shift * bool(instance.default_bid)

    def _groups(self) -> Section:
        instance, agent = self.instance, NOUNS[self.instance.setting][0]
        filled, limits = group_totals(instance, instance.takers(self.solution)), instance.group_limits
        rows = [[instance.group_names[at], f"{filled[at]:,}", f"{limits[at]:,}"] for at in _tightest(limits - filled)]
        lines = [f"Every group is within its limit. Full: {(filled == limits).sum():,} of {len(limits):,}."]
        return Section("Groups", lines + _cut_short(len(limits)), ["group", f"{agent}s", "limit"], rows)

    def _sizes(self) -> Section:
        instance, (agent, item) = self.instance, NOUNS[self.instance.setting]
        bounded = np.flatnonzero(instance.min_sizes)
        columns = instance.takers(self.solution), instance.min_sizes, instance.capacities
        margins = (columns[0] - columns[1])[bounded]
        rows = [[instance.items[at], *(f"{column[at]:,}" for column in columns)] for at in bounded[_tightest(margins)]]
        lines = [f"Every {item} has its minimum size. Exactly at it: {(margins == 0).sum():,} of {len(bounded):,}."]
        return Section(
            "Minimum sizes", lines + _cut_short(len(bounded)), [item, f"{agent}s", "minimum", "maximum"], rows
        )

    def _loads(self) -> Section:
        instance, solution, (agent, item) = self.instance, self.solution, NOUNS[self.instance.setting]
        loads, taken = instance.loads(solution), instance.takers(solution) > 0
        gains = instance.bid_of(solution) - instance.default_bid
        received = np.bincount(solution % len(instance.items), gains, len(instance.items)) / instance.unit
        worst = int(np.where(taken, received, np.inf).argmin())
        tied = int(((received == received[worst]) & taken).sum()) - 1
        lines = [
            f"Each {agent} got {span(loads)}: the spread is {np.ptp(loads)}.",
            f"The worst-served {item} is {instance.items[worst]}, with a total score of {received[worst]:g}"
            + (f" ({tied:,} more {'has' if tied == 1 else 'have'} the same)." if tied else "."),
            *_naming(f"Given to no {agent}", instance.items, ~taken & (instance.capacities > 0)),
        ]
        rows = [[str(load), f"{count:,}"] for load, count in zip(*np.unique(loads, return_counts=True), strict=True)]
        return Section("Loads", lines, ["load", f"{agent}s"], rows)

    def _has_refusals(self) -> bool:
        return bool(self.instance.refused.size or (self.instance.bids < self.instance.default_bid).any())


def _naming(label: str, names: tuple[str, ...], which: Bools) -> list[str]:
    chosen = [names[at] for at in np.flatnonzero(which)]
    return [f"{label} ({len(chosen):,}): {some_of(chosen, _NAMES_SHOWN)}."] if chosen else []


def _tightest(margins: Ints) -> Ints:
    return np.sort(np.argsort(margins, kind="stable")[:_ROWS_SHOWN])


def _cut_short(count: int) -> list[str]:
    return [f"The table shows the {_ROWS_SHOWN} nearest to their bound."] * (count > _ROWS_SHOWN)
