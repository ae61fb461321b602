"""`--multirun`: Hydra makes the jobs and launches them; each is an ordinary run in a folder of its own."""

import math
import os
import re
from collections.abc import Sequence
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

from hydra import initialize_config_module
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.errors import HydraException

from fwi.cli.config import ROLES, Config, parse
from fwi.cli.experiment import run_experiment
from fwi.cli.main import guarded
from fwi.core import limits
from fwi.core.errors import InputError
from fwi.reports.terminal import table_lines
from fwi.runs import folder as folders
from fwi.tables.values import split, unquoted

_MOST_JOBS = 10_000
_EXTRAS = {"joblib": "joblib", "submitit": "slurm"}


def sweep(command: str, arguments: Sequence[str]) -> int:
    for_hydra = [argument for argument in arguments if re.match(r"\+*hydra[./]", argument)]
    typed = parse([argument for argument in arguments if argument not in for_hydra])
    if any(re.match(r"\+*hydra\.(sweep\.|run\.|job\.chdir)", argument) for argument in for_hydra):
        raise InputError("Choose a sweep's folder with out=. Each job gets a numbered folder in it.")
    out = typed.pop("out", None)
    folder = Path(unquoted(out)).expanduser() if out else folders.new_folder_name("sweep")
    choices = {key: _choices(key, text) for key, text in typed.items()}
    jobs = math.prod(map(len, choices.values()))
    limits.enforce(jobs, _MOST_JOBS, "jobs", "Sweep fewer values.")
    # Keys depend on the groups alone, so this finds any mistyped one before a job starts.
    groups = [key for key in choices if key in ("experiment", *ROLES)]
    for chosen in product(*(choices[key] for key in groups)):
        Config.of(typed | dict(zip(groups, chosen, strict=True)))
    folders.require_vacant(folder, ["multirun.yaml", *map(str, range(jobs))])
    # As hex, the values pass through Hydra's grammar untouched.
    encoded = [
        f"+arguments.n{at}=" + ",".join("x" + os.fsencode(f"{key}={value}").hex() for value in values)
        for at, (key, values) in enumerate(choices.items())
    ]
    results = _launch(partial(_job, command, str(folder.absolute())), [*for_hydra, *encoded], folder)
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
    return [text] if Path(text).suffix and os.path.exists(text) else [unquoted(value) for value in split(text)]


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


def _job(command: str, folder: str, config: Any) -> tuple[int, dict[str, str], str, int]:
    """The job's number, settings, headline and exit status. It may run in another process, or on another machine."""
    number = int(HydraConfig.get().job.num)
    arguments = [os.fsdecode(bytes.fromhex(value[1:])) for value in config.arguments.values()]
    headlines = ["failed"]

    def work() -> int:
        headlines.append(run_experiment(command, [*arguments, f"out={Path(folder, str(number))}"]).headline)
        return 0

    # The job composes a config of its own; the launcher's Hydra must be back for the next.
    launcher = GlobalHydra.instance().hydra
    try:
        status = guarded(work)
    finally:
        GlobalHydra.instance().hydra = launcher
    if status == 130:
        raise KeyboardInterrupt
    return number, parse(arguments), headlines[-1], status
