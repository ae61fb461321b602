"""Agents take turns to pick their best open item: the one loop behind round-robin, dictatorship and greedy."""

import numpy as np
from attrs import frozen

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.priors.preferences import Preferences
from fwi.assignments.priors.repair import repair
from fwi.core.arrays import Ints, RandomWords, ints
from fwi.core.errors import require
from fwi.core.kernels import below, kernel
from fwi.core.model import Instance, Lottery

_FAILED = -1
NO_HEAD_START = ints([]).reshape(0, 3)


def pick(prefs: Preferences, words: RandomWords, turns: int, serial: bool, head_start: Ints) -> Ints:
    """One assignment for each row of words, after the (agent, item, bid) rows of `head_start` are offered."""
    pairs = np.empty((len(words), prefs.total), np.int64)
    _require_done(_pick(prefs, words, turns, serial, head_start, pairs))
    pairs.sort(axis=1)
    return pairs


def _require_done(scores: Ints) -> Ints:
    require((scores != _FAILED).all(), "no assignment keeps the loads, capacities and conflicts")
    return scores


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
        return pick(self.prefs, words, self.turns, self.serial, NO_HEAD_START)

    def sample_scores(self, instance: Instance, words: RandomWords) -> Ints:
        if self.instance.welfare != "utilitarian":
            return super().sample_scores(instance, words)
        no_pairs = np.empty((0, self.prefs.total), np.int64)
        return _require_done(_pick(self.prefs, words, self.turns, self.serial, NO_HEAD_START, no_pairs))


@kernel
def _bid(prefs: Preferences, agent: int, item: int) -> int:
    """The bid of a pair that can be chosen."""
    for at in range(prefs.starts[agent], prefs.starts[agent + 1]):
        if prefs.wanted[at] == item:
            return int(prefs.bids[at])
    return prefs.default_bid


@kernel
def _pick(prefs: Preferences, words: RandomWords, turns: int, serial: bool, head_start: Ints, pairs: Ints) -> Ints:
    """The samples' total scores. Their pairs are written too, if `pairs` has rows.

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
    scores = np.full(len(words), _FAILED)
    if first_spare < 0:
        return scores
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
        for offer in range(len(head_start)):
            agent, item = head_start[offer, 0], head_start[offer, 1]
            next_bid[agent] += 1
            if room[item] and loads[agent] < (max_loads[agent] if spare else min_loads[agent]):
                spare -= loads[agent] >= min_loads[agent]
                agents[placed], items[placed] = agent, item
                placed, score = placed + 1, score + head_start[offer, 2]
                loads[agent] += 1
                room[item] -= 1
                skip[item] += room[item] == 0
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
        if placed < total:
            touched = agent_count
            if not repair(prefs, order, agents, items, placed, loads, room):
                return scores
            score = prefs.forced_score
            for slot in range(forced, total):
                score += _bid(prefs, agents[slot], items[slot])
        scores[row] = score
        if len(pairs):
            for slot in range(total):
                pairs[row, slot] = agents[slot] * item_count + prefs.item_at[items[slot]]
        # Reset only those who had a turn: with 5 goods for 100 agents, that is most of the speed.
        for turn in range(touched):
            agent = order[turn]
            loads[agent], next_bid[agent] = first_loads[agent], starts[agent]
            next_unlisted[agent], next_listed[agent] = 0, listed_starts[agent]
            order[turn] = turn
            if agent >= touched:
                order[agent] = agent
    return scores
