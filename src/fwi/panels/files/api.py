"""`fwi.panels.read`."""

from typing import Any

from fwi.panels.files.reader import read_panel
from fwi.panels.instance import PanelInstance
from fwi.tables.frames import Source
from fwi.tables.from_python import read_instance


def read(people: Source, **keys: Any) -> PanelInstance:
    """Read paths or data frames as the command line does. `keys` are its `instance.` keys."""
    instance = read_instance(read_panel, people, keys)
    assert isinstance(instance, PanelInstance)
    return instance
