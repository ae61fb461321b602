"""`fwi stamp`."""

from fwi.audit.stamps import MOST_BYTES, STAMP_NAME
from fwi.cli.console import tell
from fwi.cli.options import Parser, path
from fwi.core.errors import InputError
from fwi.core.progress import stage
from fwi.reports.shell import command_line
from fwi.reports.terminal import wrapped
from fwi.runs import stamping
from fwi.runs.finding import find_log

_HEADER, _REPLY = "Content-Type: application/timestamp-query", "reply.tsr"


def main(arguments: list[str]) -> int:
    """Get a stamp over HTTP, write a request for one, or take its reply."""
    parser = Parser("stamp", f"Get an RFC 3161 time-stamp on the commitment, and save it as {STAMP_NAME}.")
    parser.add_log()
    ways, default = parser.add_mutually_exclusive_group(), stamping.DEFAULT_AUTHORITY
    ways.add_argument("--authority", metavar="URL", help=f"default: $FWI_STAMP_AUTHORITY, or {default}")
    ways.add_argument("--request", metavar="FILE", type=path, help="write a request to send from elsewhere")
    ways.add_argument("--reply", metavar="FILE", type=path, help="take the authority's reply to that request")
    parser.add_argument(
        "--stamp-root", metavar="PEM", type=path, action="append", default=[], help="trust these roots, not certifi's"
    )
    options = parser.parse_args(arguments)
    log = find_log(options.log)
    if options.request:
        if options.stamp_root:
            raise InputError("A request is checked against no root. Give --stamp-root with --reply.")
        stamping.write_request(log, options.request)
        print(
            wrapped(f"Wrote {options.request}. It holds the commitment, and nothing of the pool."),
            "Send it to an RFC 3161 authority, for example:",
            "  " + command_line("curl", "-H", _HEADER, "--data-binary", f"@{options.request}", "-o", _REPLY, default),
            "Then: " + command_line("fwi", "stamp", options.log, "--reply", _REPLY),
            sep="\n",
        )
        return 0
    if options.reply:
        with options.reply.open("rb") as file:
            reply = file.read(MOST_BYTES + 1)
        found, plan = stamping.take_reply(log, reply, str(options.reply), options.stamp_root)
    else:
        with stage("Asking for a time-stamp"):
            found, plan = stamping.stamp(log, options.authority, options.stamp_root)
    if found.trusted and not stamping.is_late(found, plan):
        print(wrapped(stamping.describe(found, plan)))
    else:
        tell("warning", stamping.describe(found, plan))
    print(wrapped(f"Saved {log.with_name(STAMP_NAME)}. Publish it with commitment.txt."))
    return 0
