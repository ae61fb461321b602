"""Share a group's seats among its people. They are alike, so no panel's cost or quota changes."""

import numpy as np

from fwi.core.arrays import Floats, Ints, RandomWords
from fwi.core.kernels import below, kernel
from fwi.core.search_words import next_word

# In a larger group, the search for whose turn it is stops at someone who is owed a seat.
_LOOKED_AT = 24


@kernel
def take_turns(
    panels: Ints, weights: Ints, group: Ints, starts: Ints, home: Ints, due: Floats, served: Ints, state: RandomWords
) -> None:
    """Go down the list, giving each seat to whoever of its group is owed most and has no housemate seated.

    People are numbered group by group, and `due` is the weight that each should end with. With `served` at 0,
    what is owed grows as the list goes by, so that every first part of the list is shared evenly too.
    With `served` as an earlier pass left it, a seat changes hands only if that mends an error.
    """
    mending = served.any()
    group_due, given = np.zeros(len(starts)), np.zeros(len(starts))
    for person in range(len(due)):
        group_due[group[person]] += due[person]
    taken = np.zeros(home.max() + 1, np.bool_)
    for row in range(len(panels)):
        panel, weight = panels[row], weights[row]
        for person in panel:
            taken[home[person]] = True
        for seat in range(len(panel)):
            best = panel[seat]
            own = group[best]
            if mending and served[best] <= due[best]:
                continue
            served[best] -= weight * mending
            given[own] += weight
            progress = 1.0 if mending else given[own] / group_due[own]
            taken[home[best]] = False
            size, most = starts[own + 1] - starts[own], due[best] * progress - served[best] if mending else -np.inf
            person = starts[own] + below(next_word(state), size)
            for looked in range(size):
                person = person + 1 if person + 1 < starts[own + 1] else starts[own]
                owed = due[person] * progress - served[person]
                if owed > most and not taken[home[person]] and due[person]:
                    best, most = person, owed
                if looked >= _LOOKED_AT and most > weight * mending / 2:
                    break
            panel[seat], taken[home[best]] = best, True
            served[best] += weight
        for person in panel:
            taken[home[person]] = False
