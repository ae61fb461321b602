"""`fwi.assignments.read`."""

from typing import Any

from fwi.assignments.files.reader import read_assignment
from fwi.assignments.instance import AssignmentInstance
from fwi.tables.frames import Source
from fwi.tables.from_python import read_instance


def read(bids: Source, **keys: Any) -> AssignmentInstance:
    """Read paths or data frames as the command line does. `keys` are its `instance.` keys."""
    instance = read_instance(read_assignment, bids, keys)
    assert isinstance(instance, AssignmentInstance)
    return instance
