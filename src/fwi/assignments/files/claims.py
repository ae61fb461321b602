"""What an assignment's public files state."""

from fwi.assignments.instance import AssignmentInstance
from fwi.core.arrays import Ints
from fwi.domains.claims import Claims


def claims(instance: AssignmentInstance, solution: Ints | None) -> Claims:
    """How many agents, items and pairs there are. A row of `assignment.csv` is named by its pair."""
    sentences = {
        r"([\d,]+) \w+ and ([\d,]+) \w+ make ([\d,]+) pairs?\.": (
            len(instance.ids),
            len(instance.items),
            instance.total,
        ),
        r"Conflicts: [\d,]+\. Forced pairs: [\d,]+\. Welfare is (\w+)\.": (instance.welfare,),
    }
    return Claims(sentences, key_columns={"assignment.csv": 2})
