"""The styles and scripts that a page holds inline."""

import posixpath
import re
from base64 import b64encode
from functools import cache
from hashlib import sha256
from pathlib import Path

STATIC = Path(__file__).with_name("static")
_REQUIRE = re.compile(r'require\("(\.[\w./]+)"\)')
# The scripts are CommonJS modules, which Node runs as they are. This stands in for Node's loader.
_LOADER = """const modules = {}, loaded = {};
function load(name) {
  if (name.startsWith("node:")) return require(name);
  if (!loaded[name]) modules[name](loaded[name] = { exports: {} }, load);
  return loaded[name].exports;
}"""


def static_text(name: str) -> str:
    """A file of `static/`."""
    return (STATIC / name).read_text(encoding="utf-8")


@cache
def script(entry: str) -> str:
    """One classic script that holds the module `entry` and all that it needs, and runs it and any `start` it has."""
    sources: dict[str, str] = {}

    def include(name: str) -> str:
        if name not in sources:
            sources[name], folder = "", posixpath.dirname(name)
            sources[name] = _REQUIRE.sub(
                lambda found: include(posixpath.normpath(posixpath.join(folder, found[1]))), static_text(name)
            )
        return f'require("{name}")'

    include(entry)
    parts = (f'modules["{name}"] = (module, require) => {{\n{source}}};' for name, source in sources.items())
    return "\n".join(["(() => {", _LOADER, *parts, f'load("{entry}").start?.();', "})();"])


def policy_hash(text: str) -> str:
    """How a content security policy names an inline style or script."""
    return "sha256-" + b64encode(sha256(text.encode()).digest()).decode()
