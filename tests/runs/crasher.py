"""Run commands in forked children and kill them at chosen moments. Forking spares each a second of imports.

Reads a JSON list of [command, seconds or null, nth rename or null] a line; answers with each one's status and time.
"""

import json
import os
import signal
import sys
import time

from fwi.cli.main import main


def start(command, fatal_rename):
    child = os.fork()
    if child:
        return child
    replace, renames = os.replace, iter(range(99))

    def dying(*arguments):
        if next(renames) == fatal_rename:
            os.kill(os.getpid(), signal.SIGKILL)
        replace(*arguments)

    os.replace = dying
    sys.stdout = sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    os._exit(main(command))


if __name__ == "__main__":
    answers, sys.stdout = sys.stdout, sys.stderr
    main(sys.argv[1:])
    for line in sys.stdin:
        jobs, began, statuses = json.loads(line), time.monotonic(), []
        for child, (_, seconds, _) in [(start(job[0], job[2]), job) for job in jobs]:
            if seconds is not None:
                time.sleep(seconds)
                os.kill(child, signal.SIGKILL)
            statuses.append(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
        print(json.dumps([statuses, time.monotonic() - began]), file=answers, flush=True)
