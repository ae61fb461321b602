"""`fwi.explicit.read`."""

from typing import Any

from fwi.explicit.files.reader import read_lottery
from fwi.explicit.instance import ExplicitInstance
from fwi.tables.frames import Source
from fwi.tables.from_python import read_instance


def read(solutions: Source, **keys: Any) -> ExplicitInstance:
    """Read paths or data frames as the command line does. `keys` are its `instance.` keys."""
    instance = read_instance(read_lottery, solutions, keys)
    assert isinstance(instance, ExplicitInstance)
    return instance
