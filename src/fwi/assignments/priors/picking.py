"""Agents take turns to pick their best open item: the one loop behind round-robin and dictatorship."""

import numpy as np
from attrs import frozen

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.priors.preferences import Preferences
from fwi.core.arrays import Ints, RandomWords
from fwi.core.errors import InvalidPlan
from fwi.core.kernels import below, kernel
from fwi.core.model import Instance, Lottery


@frozen(eq=False)
class PickingLottery(Lottery):
    """A round shuffles `turns` agents to the front; round r uses block r mod `blocks` of the words."""

    instance: AssignmentInstance
    prefs: Preferences
    turns: int
    blocks: int
    serial: bool

    @property
    def words(self) -> int:
        return self.turns * self.blocks

    def steps(self, instance: Instance) -> int:
        return 10 * self.words + 40 * self.prefs.total + len(self.prefs.bids) // 4 + len(self.instance.ids)

    def sample(self, words: RandomWords) -> Ints:
        pairs, scores = play(self.prefs, words, self.turns, self.serial, True)
        if (stuck := scores < 0).any():
            pairs[stuck] = self._repaired(pairs[stuck], words[stuck])
        return np.sort(pairs, axis=1)

    def sample_scores(self, instance: Instance, words: RandomWords) -> Ints:
        if self.instance.welfare != "utilitarian":
            return super().sample_scores(instance, words)
        pairs, scores = play(self.prefs, words, self.turns, self.serial, False)
        if (stuck := scores < 0).any():
            scores[stuck] = instance.scores(self._repaired(pairs[stuck], words[stuck]))
        return scores

    def _repaired(self, pairs: Ints, words: RandomWords) -> Ints:
        from fwi.assignments.priors.repair import repaired

        return repaired(self.prefs, pairs, words, self.turns, 1 if self.serial else int(self.prefs.max_loads.max()))


@kernel
def play(prefs: Preferences, words: RandomWords, turns: int, serial: bool, all_pairs: bool) -> tuple[Ints, Ints]:
    """Each sample's pairs as they were taken, if `all_pairs`, and its total score. At a dead end, −1 pads both.

    Invariant: the first `placed` slots keep every upper bound, and following `skip` leads to the next open item.
    """
    min_loads, max_loads = prefs.min_loads, prefs.max_loads
    starts, wanted, bids = prefs.starts, prefs.wanted, prefs.bids
    listed, listed_starts, default, total = prefs.listed, prefs.listed_starts, prefs.default_bid, prefs.total
    agent_count, item_count, forced = len(min_loads), len(prefs.capacities), len(prefs.forced_agents)
    agents, items = np.empty(total, np.int64), np.empty(total, np.int64)
    first_loads, first_room = np.zeros(agent_count, np.int64), prefs.capacities.copy()
    for slot in range(forced):
        agents[slot], items[slot] = prefs.forced_agents[slot], prefs.forced_items[slot]
        first_loads[agents[slot]] += 1
        first_room[items[slot]] -= 1
    # What is left when everyone's minimum is set aside. Nobody goes past their minimum without it.
    first_spare = total - np.maximum(min_loads, first_loads).sum()
    if first_spare < 0:
        raise InvalidPlan("no assignment keeps the loads, capacities and conflicts")
    pairs, scores = np.empty((len(words), total), np.int64), np.empty(len(words), np.int64)
    rounds = 1 if serial else max_loads.max()
    order, loads, room = np.arange(agent_count), first_loads.copy(), first_room.copy()
    # Items never reopen, so each agent's place in its preferences only moves forward.
    next_bid, next_listed = starts[:-1].copy(), listed_starts[:-1].copy()
    next_unlisted = np.zeros(agent_count, np.int64)
    skip = np.empty(item_count + 1, np.int64)
    for row in range(len(words)):
        placed, spare, score, touched = forced, first_spare, prefs.forced_score, 0
        for item in range(item_count):
            room[item], skip[item] = first_room[item], item + (first_room[item] == 0)
        skip[item_count] = item_count
        for round_ in range(rounds):
            block = round_ * turns % words.shape[1]
            for turn in range(turns):
                if placed == total:
                    break
                other = turn + below(words[row, block + turn], agent_count - turn)
                agent = order[other]
                order[other], order[turn] = order[turn], agent
                touched = max(touched, turn + 1)
                limit = max_loads[agent] if serial else min(max_loads[agent], round_ + 1)
                while loads[agent] < limit and (spare or loads[agent] < min_loads[agent]):
                    at, end, item = next_bid[agent], starts[agent + 1], item_count
                    while at < end and not room[wanted[at]]:
                        at += 1
                    if at == end or bids[at] < default:
                        item, cursor = next_unlisted[agent], next_listed[agent]
                        while item < item_count:
                            while skip[item] != item:
                                skip[item] = skip[skip[item]]
                                item = skip[item]
                            while listed[cursor] < item:
                                cursor += 1
                            if listed[cursor] != item or item == item_count:
                                break
                            item += 1
                        next_unlisted[agent], next_listed[agent] = min(item + 1, item_count), cursor
                    if item < item_count:
                        next_bid[agent], score = at, score + default
                    elif at < end:
                        next_bid[agent], item, score = at + 1, wanted[at], score + bids[at]
                    else:
                        next_bid[agent] = at
                        break
                    spare -= loads[agent] >= min_loads[agent]
                    agents[placed], items[placed] = agent, item
                    placed += 1
                    loads[agent] += 1
                    room[item] -= 1
                    skip[item] += room[item] == 0
            if placed == total:
                break
        scores[row] = score if placed == total else -1
        for slot in range(total if all_pairs or placed < total else 0):
            pairs[row, slot] = agents[slot] * item_count + prefs.item_at[items[slot]] if slot < placed else -1
        # Reset only those who had a turn: with 5 goods for 100 agents, that is most of the speed.
        for turn in range(touched):
            agent = order[turn]
            loads[agent], next_bid[agent] = first_loads[agent], starts[agent]
            next_unlisted[agent], next_listed[agent] = 0, listed_starts[agent]
            order[turn] = turn
            if agent >= touched:
                order[agent] = agent
    return pairs, scores
