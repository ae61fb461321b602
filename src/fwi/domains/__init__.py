"""How reports and runs ask a domain to tell its story, while they know no panel or bid.

A built-in domain has `wording.WORDING`, `files.outputs.OUTPUTS` and `files.inspection.inspect`.
Another package's instance gets the defaults, which call the methods of its base classes.
"""

from pkgutil import resolve_name
from typing import Any

from fwi import components
from fwi.core.model import Instance
from fwi.domains.outputs import Outputs
from fwi.domains.wording import Wording


def domain_part(instance_name: str, path: str) -> Any:
    """`module:name` in a built-in instance's package. None if it has no such module, or is not built in."""
    package = components.BUILT_IN["instance"].get(instance_name, "").partition(".")[0]
    module, _, name = f"fwi.{package}.{path}".partition(":")
    try:
        return resolve_name(f"{module}:{name}") if package else None
    except ModuleNotFoundError as error:
        if error.name != module:
            raise
        return None


def wording_of(instance: Instance) -> Wording[Any]:
    """How this instance is told to people."""
    return (domain_part(instance.name, "wording:WORDING") or Wording)(instance)


def outputs_of(instance: Instance) -> Outputs[Any]:
    """The files that a draw on this instance writes, beyond those of every run."""
    return (domain_part(instance.name, "files.outputs:OUTPUTS") or Outputs)(instance)
