"""`--multirun`: Hydra makes the jobs and launches them; each is an ordinary run in a folder of its own."""

import math
import os
import re
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

from attrs import evolve
from hydra import initialize_config_module
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException

from fwi.cli.experiment import perform
from fwi.cli.failures import guarded
from fwi.cli.request import Request
from fwi.core import limits
from fwi.core.errors import InputError
from fwi.reports.terminal import table_lines
from fwi.runs import folder as folders
from fwi.runs.config.groups import Groups
from fwi.runs.config.settings import parse
from fwi.runs.job import Job
from fwi.tables.values import split, unquoted

_MOST_JOBS = 10_000
_EXTRAS = {"joblib": "joblib", "submitit": "slurm"}


def sweep(request: Request) -> int:
    """Run a job for each combination of the command line's values. The exit status is the worst of theirs."""
    typed, for_hydra, saved = dict(request.typed), request.for_hydra, request.saved
    if any(re.match(r"\+*hydra\.(sweep\.|run\.|job\.chdir)", argument) for argument in for_hydra):
        raise InputError("Choose a sweep's folder with out=. Each job gets a numbered folder in it.")
    out = typed.pop("out", None)
    folder = Path(unquoted(out)).expanduser() if out else folders.new_folder_name("sweep")
    choices = {key: _choices(key, text) for key, text in typed.items()}
    jobs = math.prod(map(len, choices.values()))
    limits.enforce(jobs, _MOST_JOBS, "jobs", "Sweep fewer values.")
    # Keys depend on the groups alone, so this finds any mistyped one before a job starts.
    groups = [key for key in choices if key in Groups.found_in(saved.group_folders).names]
    for chosen in product(*(choices[key] for key in groups)):
        first = {key: values[0] for key, values in choices.items() if values}
        job = Job.of(saved.overridden(first | dict(zip(groups, chosen, strict=True))))
        folder = job.folder if job.has("out") and not out else folder
    folders.require_vacant(folder, ["multirun.yaml", *map(str, range(jobs))])
    # As hex, the values pass through Hydra's grammar untouched.
    encoded = [
        f"+arguments.n{at}=" + ",".join("x" + os.fsencode(f"{key}={value}").hex() for value in values)
        for at, (key, values) in enumerate(choices.items())
    ]
    results = _launch(partial(_job, request, str(folder.absolute())), [*for_hydra, *encoded], folder)
    varied = [key for key, values in choices.items() if len(values) > 1]
    rows = [[str(number), *(settings[key] for key in varied), headline] for number, settings, headline, _ in results]
    print(*table_lines(["job", *varied, "outcome"], rows), f"\nEach job's folder is in {folder}.", sep="\n")
    return max(status for *_, status in results)


def _choices(key: str, text: str) -> list[str]:
    if re.match(r"(range|choice|sort|shuffle)\(", text):
        try:
            (override,) = OverridesParser.create().parse_overrides([f"key={text}"])
            return [
                unquoted(value)
                for value, _ in zip(override.sweep_string_iterator(), range(_MOST_JOBS + 1), strict=False)
            ]
        except HydraException:
            raise InputError(f"{key}={text} is not a sweep. Write it like 1,2,3 or range(1,4).") from None
    return (
        [text]
        if not text or (Path(text).suffix and os.path.exists(text))
        else [unquoted(value) for value in split(text)]
    )


def _launch(job: Any, overrides: list[str], folder: Path) -> list[tuple[int, dict[str, str], str, int]]:
    os.environ["FWI_SWEEP_DIR"] = str(folder.absolute())
    GlobalHydra.instance().clear()
    try:
        with initialize_config_module("fwi.conf", version_base="1.3", job_name="fwi"):
            hydra = GlobalHydra.instance().hydra
            assert hydra
            batches = hydra.multirun("sweep", job, overrides, with_log_configuration=False)
    except HydraException as error:
        extra = next((extra for name, extra in _EXTRAS.items() if f"launcher/{name}" in str(error)), None)
        remedy = f"Install fwi with its [{extra}] extra." if extra else "Check the hydra settings."
        raise InputError(f"Hydra could not start the sweep: {str(error).splitlines()[0]}. {remedy}") from None
    finally:
        del os.environ["FWI_SWEEP_DIR"]
    (folder / "multirun.yaml").unlink(missing_ok=True)
    return [result.return_value for batch in batches for result in batch]


def _job(request: Request, folder: str, config: Any) -> tuple[int, dict[str, str], str, int]:
    """The job's number, settings, headline and exit status. It may run in another process, or on another machine."""
    number = int(HydraConfig.get().job.num)
    arguments = [os.fsdecode(bytes.fromhex(value[1:])) for value in config.arguments.values()]
    headlines = ["failed"]

    def work() -> int:
        own = parse(arguments) | {"out": str(Path(folder, str(number)))}
        headlines.append(perform(evolve(request, typed=own)).headline)
        return 0

    status = guarded(work)
    if status == 130:
        raise KeyboardInterrupt
    return number, parse(arguments), headlines[-1], status
