"""`fwi checker`."""

from fwi.cli.options import Parser, path
from fwi.core.errors import InputError
from fwi.reports.page_assets import script
from fwi.reports.page_languages import LANGUAGES
from fwi.reports.page_rendering import checker_html
from fwi.reports.printable import printable
from fwi.runs import folder as folders

# How an earlier checker is told from a file that must not be overwritten.
_PAGE_MARK = '<meta name="generator" content="fwi checker">'
_SCRIPT_MARK = "// fwi's verifier as one file: node verify.js FILE [--commitment HEX] [--json]\n"
_MARKED_WITHIN = 200


def main(arguments: list[str]) -> int:
    """Write the checker: a page, or a script for Node."""
    parser = Parser("checker", "Write one offline page that checks any published report.html. Anyone may host it.")
    parser.add_argument(
        "--out",
        metavar="FILE",
        type=path,
        default="checker.html",
        help="default: checker.html. A name that ends in .js gets the verifier as one script for Node",
    )
    parser.add_argument("--language", choices=LANGUAGES, help="of the page; default: en")
    options = parser.parse_args(arguments)
    target, for_node = options.out, options.out.suffix.lower() in (".js", ".cjs")
    if for_node and options.language:
        raise InputError("The script for Node speaks English only. Leave out --language, or name an .html file.")
    mark = _SCRIPT_MARK if for_node else _PAGE_MARK
    content = f"{mark}{script('command.js')}\n" if for_node else checker_html(options.language)
    with folders.locked(target.parent):
        if target.exists() and not (target.is_file() and mark.encode() in target.read_bytes()[:_MARKED_WITHIN]):
            raise InputError(f"{target} exists, and is not a checker. Name a new file with --out.")
        with folders.staged(target.parent) as staging:
            folders.fill(staging, {target.name: content.encode()})
    print(printable(str(target)))
    return 0
