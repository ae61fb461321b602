"""What `fwi check` finds in an assignment's input."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from fwi.assignments.files.private import RealNames
from fwi.assignments.instance import AssignmentInstance
from fwi.assignments.wording.nouns import NOUNS
from fwi.assignments.wording.scores import choice_ranks
from fwi.core.arrays import Bools
from fwi.core.errors import some_of
from fwi.core.model import Section
from fwi.domains.inspection import Inspection
from fwi.tables.cells import fold
from fwi.tables.problems import quoted
from fwi.tables.reading import Doubt, Reading

_SHOWN = 10


def inspect(reading: Reading) -> Inspection:
    """Counts, the most wanted items, and who or what is left without a bid."""
    instance = reading.instance
    assert isinstance(instance, AssignmentInstance)
    agents = reading.detail.agents if isinstance(reading.detail, RealNames) else instance.ids
    (agent, item), items = NOUNS[instance.setting], instance.items
    free = ~np.isin(instance.pairs, instance.conflicts)
    wanted = instance.pairs[free & (instance.bids > instance.default_bid)]
    takers, asked = instance.takers(wanted), instance.loads(wanted)
    counts = {
        f"{agent}s": len(agents),
        f"{item}s": len(items),
        "bids above 0": len(wanted),
        "conflicts": len(instance.conflicts),
        "pairs forced or kept": len(instance.forced),
        "groups": len(instance.group_names),
        f"{item}s with a minimum": int(np.count_nonzero(instance.min_sizes)),
        f"room in all {item}s": int(instance.capacities.sum()),
    }
    rows = [[name, f"{count:,}"] for name, count in counts.items() if count or name == "conflicts"]
    firsts = instance.takers(wanted[choice_ranks(instance, wanted) == 1])
    popular = [
        [items[at], *(f"{each[at]:,}" for each in (takers, firsts, instance.capacities))]
        for at in np.lexsort((-takers, -firsts))[:_SHOWN]
    ]
    sections = [
        Section("Bids", (), ["what", "count"], rows),
        Section(f"The most wanted {item}s", (), [item, "wanted by", "first choice of", "room"], popular),
    ]
    settled = instance.takers(instance.forced)
    is_open = instance.capacities > settled
    short = is_open & (takers > 0) & (takers + settled < instance.capacities) & (instance.setting == "reviewers")
    doubts = [
        *_naming(items, (takers == 0) & (is_open | ~instance.capacities.any()), f"No {agent} asked for these {item}s"),
        *_naming(items, short, f"These {item}s have fewer willing {agent}s than they need"),
        *_naming(agents, asked == 0, f"These {agent}s asked for nothing"),
        *_near_duplicates(agents, agent),
        *_near_duplicates(items, item),
    ]
    return Inspection(sections, doubts)


def _naming(names: Sequence[str], chosen: Bools, text: str) -> list[Doubt]:
    found = [names[at] for at in np.flatnonzero(chosen).tolist()]
    return [Doubt(f"{text}: {some_of(found)}.", None, "bids")] if found else []


def _near_duplicates(names: Sequence[str], noun: str) -> list[Doubt]:
    """Names that differ only in punctuation, or by one slip in a word of four letters or more."""
    alike = defaultdict[str, set[str]](set)
    for name in names if len(names) <= 20_000 else ():
        text = fold(name)[:80]
        alike[re.sub(r"(?<!\d)[\W_]|[\W_](?!\d)", "", text)].add(name)
        # Two words are one slip apart if they agree once each has lost at most one letter.
        for word in re.finditer(r"[^\W\d_]{4,}", text):
            for at in range(*word.span()):
                alike[re.sub(r"(?<!\d)[\W_]|[\W_](?!\d)", "", text[:at] + text[at + 1 :])].add(name)
    pairs = sorted({" and ".join(map(quoted, sorted(group)[:2])) for group in alike.values() if len(group) > 1})
    return [Doubt(f"These {noun}s have nearly the same name: {some_of(pairs, 5)}.", None, "bids")] if pairs else []
