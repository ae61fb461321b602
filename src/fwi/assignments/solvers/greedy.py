"""Taking pairs from the highest bid down."""

import numpy as np
from attrs import evolve

from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.priors.picking import play
from fwi.assignments.priors.preferences import preferences_of
from fwi.assignments.priors.repair import repaired
from fwi.core.arrays import Bools, Ints
from fwi.core.kernels import kernel


def greedy_assignment(instance: AssignmentInstance) -> Ints:
    """Ties go by agent, then item. What bids leave open is filled in rounds, and repaired if need be."""
    (pairs, bids), agents, items = instance.free_bids, len(instance.ids), len(instance.items)
    offers = pairs[np.argsort(-bids, kind="stable")[: np.count_nonzero(bids > instance.default_bid)]]
    loads, room = instance.loads(instance.forced), instance.capacities - instance.takers(instance.forced)
    spare = instance.total - int(np.maximum(instance.min_loads, loads).sum())
    accepted = _accepted(offers, instance.min_loads, instance.max_loads, loads, room, max(0, spare))
    taken = np.append(instance.forced, offers[accepted])
    # The rounds treat what is taken as forced, but a repair may hand it on.
    prefs = preferences_of(evolve(instance, forced=np.sort(taken)), "index")
    # Words of 0 leave the agents in their own order.
    in_order = np.zeros((1, agents), np.uint64)
    prefs = prefs._replace(forced_agents=taken // items, forced_items=taken % items)
    slots, scores = play(prefs, in_order, agents, False, True)
    if scores[0] < 0:
        slots = repaired(preferences_of(instance, "index"), slots, in_order, agents, 1)
    return np.sort(slots[0])


@kernel
def _accepted(offers: Ints, min_loads: Ints, max_loads: Ints, loads: Ints, room: Ints, spare: int) -> Bools:
    """Invariant: `spare` pairs are left once everyone's minimum is set aside."""
    accepted: Bools = np.zeros(len(offers), np.bool_)
    for at in range(len(offers)):
        agent, item = divmod(offers[at], len(room))
        if room[item] and loads[agent] < (max_loads[agent] if spare else min_loads[agent]):
            spare -= loads[agent] >= min_loads[agent]
            loads[agent] += 1
            room[item] -= 1
            accepted[at] = True
    return accepted
