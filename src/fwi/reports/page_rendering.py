"""Filling a page's template, under a policy that lets it run its own script and no other."""

from contextlib import suppress
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemBytecodeCache, FileSystemLoader, StrictUndefined
from jinja2.bccache import Bucket
from markupsafe import Markup

from fwi.audit.seeds import CHAIN
from fwi.reports.page_assets import policy_hash, script, static_text
from fwi.reports.page_voice import voice_of
from fwi.version import VERSION

TEMPLATES = Path(__file__).with_name("templates")
# Two of drand's public relays, which different organisations run.
RELAYS = ("https://api.drand.sh", "https://drand.cloudflare.com")


class _CompiledTemplates(FileSystemBytecodeCache):
    """Kept beside the templates, as Python keeps its own bytecode: compiling takes longer than all the rest."""

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError, EOFError, ValueError):
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            Path(self.directory).mkdir(exist_ok=True)
            super().dump_bytecode(bucket)


@cache
def _environment() -> Environment:
    return Environment(
        loader=FileSystemLoader(TEMPLATES),
        bytecode_cache=_CompiledTemplates(str(TEMPLATES / "__pycache__"), "%s.pyc"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )


def render(name: str, language: str | None, *, asks_relays: bool, **context: object) -> str:
    """`templates/NAME.html`, with `static/NAME.js` inline. It can reach the relays if `asks_relays`, and no more."""
    voice, code = voice_of(language), script(f"{name}.js")
    style = static_text("theme.css") + static_text("page.css")
    relays = [f"{relay}/{CHAIN}/public/" for relay in RELAYS]
    return _environment().get_template(f"{name}.html").render(
        context,
        name=name,
        voice=voice,
        _=voice.gettext,
        fact=voice.fact,
        style=Markup(style),
        style_hash=policy_hash(style),
        script=Markup(code),
        script_hash=policy_hash(code),
        relays=relays,
        reachable=" ".join(relays) if asks_relays else "'none'",
        version=VERSION,
    )  # fmt: skip


def checker_html(language: str | None = None) -> str:
    """The page that checks other pages. It holds no draw."""
    return render("checker", language, asks_relays=True)
