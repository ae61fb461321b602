"""A reading's bids under their real names, in a form that a test can spell out."""

from fractions import Fraction

from fwi.assignments.files.reader import read_assignment
from fwi.core.errors import Infeasible


def read(source, **keys):
    """The reading, though no assignment may be possible."""
    try:
        return read_assignment(source, **keys)
    except Infeasible as error:
        return error.reading


def spelled(reading):
    """As in "ann: Bees=1 Kelp=1/2 Owls=X; bob:", where X is a conflict. Scores of 0 and all after an @ are left out."""
    instance = reading.instance
    given = {
        pair: Fraction(bid - instance.default_bid, instance.unit)
        for pair, bid in zip(instance.pairs.tolist(), instance.bids.tolist(), strict=True)
    }
    given |= dict.fromkeys(instance.conflicts.tolist(), "X")
    lines = []
    for agent, name in enumerate(reading.detail.agents):
        scores = ((item, given.get(agent * len(instance.items) + at)) for at, item in enumerate(instance.items))
        lines.append(name.partition("@")[0] + ":" + "".join(f" {item}={score}" for item, score in scores if score))
    return "; ".join(lines)


def warnings_of(reading):
    return " ".join(doubt.text for doubt in reading.warnings)
