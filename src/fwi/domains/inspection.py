"""What `fwi check` finds in a domain's input, beyond what reading it says."""

from collections.abc import Sequence

from attrs import frozen

from fwi.core.model import Section
from fwi.tables.reading import Doubt


@frozen
class Inspection:
    """`sections` show the input as it was understood. `doubts` are for the organiser to look into."""

    sections: Sequence[Section] = ()
    doubts: Sequence[Doubt] = ()
