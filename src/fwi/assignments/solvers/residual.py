"""A flow as the room that it leaves on each arc, and the kernels that move it. All in whole numbers."""

from typing import NamedTuple, Self

import numpy as np

from fwi.core.arrays import Bools, Ints
from fwi.core.errors import FwiError
from fwi.core.kernels import kernel

# Prices only fall, and stay above this so that adding a cost cannot overflow.
_LOWEST_PRICE = -(2**62)
_SCALING = 8


class Residual(NamedTuple):
    """Each arc and its twin, which undoes it. Those that leave node v are `starts[v]` up to `starts[v + 1]`."""

    starts: Ints
    heads: Ints
    twins: Ints
    room: Ints
    # Where each of the given arcs went.
    places: Ints

    @classmethod
    def of(cls, nodes: int, tails: Ints, heads: Ints, capacities: Ints) -> Self:
        """With no flow yet."""
        ends, count = np.append(tails, heads), len(tails)
        starts = np.append(0, np.cumsum(np.bincount(ends, minlength=nodes)))
        places, (far_ends, twins, room) = _sorted_places(ends, starts.copy()), np.zeros((3, 2 * count), np.int64)
        far_ends[places], twins[places] = np.append(heads, tails), np.roll(places, count)
        room[places[:count]] = capacities
        return cls(starts, far_ends, twins, room, places[:count])

    @property
    def flows(self) -> Ints:
        """On each of the given arcs."""
        return self.room[self.twins[self.places]]

    def route(self, excess: Ints) -> Bools:
        """Move all that can go from an excess to a shortage. Returns the nodes that what is left can reach."""
        depths, work = np.empty_like(excess), np.empty((2, len(excess)), np.int64)
        _route(self.starts, self.heads, self.twins, self.room, excess, depths, work[0], work[1])
        return depths >= 0

    def backwards(self) -> "Residual":
        """A copy in which each arc has its twin's room."""
        return self._replace(room=self.room[self.twins])

    def cheapen(self, costs: Ints) -> None:
        """Send flow round cycles until no cycle is cheaper, by Goldberg and Tarjan's cost scaling."""
        nodes, dearest = len(self.starts) - 1, int(np.abs(costs).max(initial=0))
        # With costs times more than a cycle's length, a flow that errs by 1 an arc is the cheapest.
        slack, scaled = dearest * (nodes + 1), np.empty_like(self.room)
        scaled[self.places], scaled[self.twins[self.places]] = costs * (nodes + 1), costs * -(nodes + 1)
        prices, excess, current, stack = np.zeros((4, nodes), np.int64)
        while slack > 1:
            fits, slack = slack < 2**61, max(1, slack // _SCALING)
            if not (fits and _refine(*self[:4], scaled, prices, excess, current, stack, slack)):
                raise FwiError("The scores are too large for the flow solver. Round them to fewer digits.")


@kernel
def _sorted_places(ends: Ints, free: Ints) -> Ints:
    places = np.empty_like(ends)
    for arc in range(len(ends)):
        places[arc] = free[ends[arc]]
        free[ends[arc]] += 1
    return places


@kernel
def _route(
    starts: Ints, heads: Ints, twins: Ints, room: Ints, excess: Ints, depths: Ints, current: Ints, path: Ints
) -> None:
    """Dinic's method. Invariant: within a phase, no arc of a node before `current` leads deeper to a shortage."""
    nodes = len(excess)
    while True:
        found, taken, short = 0, 0, False
        for node in range(nodes):
            depths[node], current[node] = -1, starts[node]
            if excess[node] > 0:
                depths[node], path[found] = 0, node
                found += 1
        while taken < found:
            node = path[taken]
            taken += 1
            short |= excess[node] < 0
            for arc in range(starts[node], starts[node + 1]):
                if room[arc] > 0 and depths[heads[arc]] < 0:
                    depths[heads[arc]], path[found] = depths[node] + 1, heads[arc]
                    found += 1
        if not short:
            return
        for origin in range(nodes):
            node, length = origin, 0
            while excess[origin] > 0:
                arc = current[node]
                if excess[node] < 0:
                    amount = min(excess[origin], -excess[node])
                    for step in range(length):
                        amount = min(amount, room[path[step]])
                    for step in range(length):
                        room[path[step]] -= amount
                        room[twins[path[step]]] += amount
                    excess[origin] -= amount
                    excess[node] += amount
                    node, length = origin, 0
                elif arc == starts[node + 1]:
                    if length == 0:
                        break
                    length -= 1
                    node = heads[twins[path[length]]]
                    current[node] += 1
                elif room[arc] > 0 and depths[heads[arc]] == depths[node] + 1:
                    path[length], node = arc, heads[arc]
                    length += 1
                else:
                    current[node] += 1


@kernel
def _refine(
    starts: Ints,
    heads: Ints,
    twins: Ints,
    room: Ints,
    costs: Ints,
    prices: Ints,
    excess: Ints,
    current: Ints,
    stack: Ints,
    slack: int,
) -> bool:
    """Fill every arc that gains, then push the excess on. Returns False if a price would overflow.

    Invariant: on each arc with room, cost + tail's price − head's price ≥ −`slack`. `stack` holds
    the other nodes with an excess. A flow exists, so each of those has an arc with room.
    """
    nodes = len(prices)
    for node in range(nodes):
        current[node] = starts[node]
        for arc in range(starts[node], starts[node + 1]):
            if room[arc] > 0 and costs[arc] + prices[node] < prices[heads[arc]]:
                excess[node] -= room[arc]
                excess[heads[arc]] += room[arc]
                room[twins[arc]] += room[arc]
                room[arc] = 0
    count = 0
    for node in range(nodes):
        if excess[node] > 0:
            stack[count] = node
            count += 1
    while count:
        count -= 1
        node = at = stack[count]
        # Flow goes only where it can go on, or it would come straight back. So `at` is the node, then its arc's head.
        while excess[node] > 0:
            arc, end, price = current[at], starts[at + 1], prices[at]
            while arc < end and (room[arc] == 0 or price >= prices[heads[arc]] - costs[arc]):
                arc += 1
            current[at] = arc
            if arc == end:
                highest = _LOWEST_PRICE
                for arc in range(starts[at], end):
                    if room[arc] > 0:
                        highest = max(highest, prices[heads[arc]] - costs[arc])
                prices[at], current[at] = (price if highest == _LOWEST_PRICE else highest) - slack, starts[at]
                if prices[at] <= _LOWEST_PRICE:
                    return False
                at = node
            elif at == node and excess[heads[arc]] >= 0:
                at = heads[arc]
            else:
                at, arc = node, current[node]
                head, amount = heads[arc], min(excess[node], room[arc])
                if -amount < excess[head] <= 0:
                    stack[count] = head
                    count += 1
                room[arc] -= amount
                room[twins[arc]] += amount
                excess[node] -= amount
                excess[head] += amount
    return True
