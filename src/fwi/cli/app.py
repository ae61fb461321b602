"""`fwi app`."""

import gc
import signal
import sys
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

from fwi.cli.options import Parser, path
from fwi.reports.printable import printable

_USUAL_PORT = 8642


def main(arguments: list[str]) -> int:
    """Serve the app until it is interrupted."""
    parser = Parser("app", "Run draws in a browser. Only this computer can reach the app, and nothing leaves it.")
    parser.add_argument("folder", metavar="FOLDER", nargs="?", type=path, default=Path(), help="default: this one")
    parser.add_argument(
        "--port", metavar="N", type=int, help=f"0 takes a free one; default: {_USUAL_PORT} if it is free"
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    options = parser.parse_args(arguments)
    if not 0 <= (options.port or 0) <= 65535:
        parser.error(f"--port is {options.port}, but must be from 0 to 65535")
    from fwi.app.server import serving

    port = _USUAL_PORT if options.port is None else options.port
    with suppress(KeyboardInterrupt), serving(options.folder, port, or_any=options.port is None) as server:
        gc.set_threshold(700, 10, 10)  # The other commands are short, and put off collecting.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        print(server.address, flush=True)
        folder = printable(str(server.state.workspace.root))
        print(f"Open that address, and keep it to yourself. Draws are kept in {folder}. Ctrl+C stops.", file=sys.stderr)
        if not options.no_browser:
            threading.Thread(target=webbrowser.open, args=(server.address,), daemon=True).start()
        server.run()
    return 0
