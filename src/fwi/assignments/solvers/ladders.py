"""Networks in which an agent's flow climbs a ladder of bids, so that "this much at this bid or better" is an arc."""

from typing import Self

import numpy as np
from attrs import frozen

from fwi.assignments.solvers.arcs import Arcs, arcs_of, cheapest_circulation, joined
from fwi.assignments.solvers.network import Network
from fwi.core.arrays import Bools, Floats, Ints, ints

_BID_BITS = 33
# An amount this near to a whole number is taken to be it.
_SNAP = 1e-4


@frozen(eq=False)
class Ladders:
    """Flow is counted in 1/`whole` of a pair. A rung is an agent and a bid, and carries at least its `least`."""

    network: Network
    whole: int
    rungs: Ints
    least: Ints

    @classmethod
    def through(cls, network: Network, whole: int, pairs: Ints) -> Self:
        """With a rung for each bid above 0 among `pairs`, and no demand on any."""
        rungs = np.unique(_keys(network, pairs[network.instance.bid_of(pairs) > 0]))
        return cls(network, whole, rungs, np.zeros(len(rungs), np.int64))

    def only(self, agents: Bools) -> "Ladders":
        """The ladders of some agents."""
        kept = agents[self.rungs >> _BID_BITS]
        return Ladders(self.network, self.whole, self.rungs[kept], self.least[kept])

    def carried(self, pairs: Ints, amounts: Ints | Floats) -> Floats:
        """For each rung, the amount on its agent's pairs of that bid or better."""
        order = np.argsort(keys := _keys(self.network, pairs))
        running, tops = np.append(0.0, np.cumsum(amounts[order])), (self.rungs >> _BID_BITS) + 1 << _BID_BITS
        sums: Floats = running[np.searchsorted(keys[order], tops)] - running[np.searchsorted(keys[order], self.rungs)]
        return sums

    def node_under(self, agents: Ints, bids: Ints | int) -> Ints:
        """Each agent's highest rung at or under a bid, or the agent itself if there is none."""
        at = np.searchsorted(self.rungs, agents << _BID_BITS | bids, "right") - 1
        return np.where(np.append(self.rungs >> _BID_BITS, -1)[at] == agents, self.network.source + 1 + at, agents)

    def arcs(self, pairs: Ints) -> Arcs:
        """Those of the pairs, then the frame's, then the rungs'. The cheapest flow has the highest total score."""
        network, whole, bids = self.network, self.whole, self.network.instance.bid_of(pairs)
        agents, items = np.divmod(pairs, network.items)
        climbers, heights = np.divmod(self.rungs, 1 << _BID_BITS)
        rung_nodes = network.source + 1 + np.arange(len(self.rungs))
        return joined(
            arcs_of(self.node_under(agents, bids), network.agents + items, 0, whole, -bids),
            network.frame._replace(lows=whole * network.frame.lows, highs=whole * network.frame.highs),
            arcs_of(
                self.node_under(climbers, heights - 1), rung_nodes, self.least, whole * network.max_loads[climbers]
            ),
        )


def _keys(network: Network, pairs: Ints) -> Ints:
    return pairs // network.items << _BID_BITS | network.instance.bid_of(pairs)


def rounded(network: Network, whole: int, pairs: Ints, amounts: Floats) -> Ints | None:
    """Whole amounts that keep every bound. No agent's utility moves by as much as its highest bid over `whole`."""
    ladders = Ladders.through(network, whole, pairs)
    arcs = ladders.arcs(pairs)
    flows = np.concatenate([amounts, network.frame_flows(pairs, amounts), ladders.carried(pairs, amounts)])
    lows, highs = (
        np.clip(ints(near), arcs.lows, arcs.highs) for near in (np.floor(flows + _SNAP), np.ceil(flows - _SNAP))
    )
    found = cheapest_circulation(arcs._replace(lows=lows, highs=highs))
    return None if found is None else found[: len(pairs)]
