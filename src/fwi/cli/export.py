"""`fwi export`."""

import sys
from functools import partial

from fwi.cli.console import tell
from fwi.cli.options import Parser, path
from fwi.core.errors import InputError
from fwi.reports.printable import printable
from fwi.runs import exporting
from fwi.runs import folder as folders


def main(arguments: list[str]) -> int:
    """Write a run in another program's format."""
    parser = Parser("export", "Verify a log and write it for another program, with the real ids from private/.")
    parser.add_log()
    names = "assignments: hotcrp, easychair, cmt, openreview, pretalx or xlsx; panels: lists or xlsx"
    parser.add_argument("--to", metavar="NAME", required=True, help=names)
    parser.add_argument("--out", metavar="FILE", type=path, help="default: standard output")
    options = parser.parse_args(arguments)
    exported = exporting.export(options.log, options.to.lower(), partial(tell, "warning"))
    if options.out:
        if options.out.exists() and not (options.out.is_file() and options.out.read_bytes() == exported.content):
            raise InputError(f"{options.out} exists, and nothing is overwritten. Name a new file with --out.")
        folders.add_files(options.out.parent, {options.out.name: exported.content})
        print(printable(str(options.out)))
    elif not sys.stdout.isatty():
        sys.stdout.flush()
        sys.stdout.buffer.write(exported.content)
    elif exported.suffix.endswith("xlsx"):
        raise InputError("A workbook cannot be shown in a terminal. Add --out FILE.xlsx.")
    else:
        print(*map(printable, exported.content.decode("utf-8-sig").splitlines()), sep="\n")
    return 0
