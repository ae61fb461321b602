import subprocess
import sys

import pytest

from tests.support import result_of

SWEEP = ["--multirun", "+experiment=explicit", "alpha=range(0,1,0.5)", "seed=007,'1,5'"]


@pytest.mark.parametrize("launcher", ["basic", "joblib", "submitit_local"])
def test_results_do_not_depend_on_the_launcher(fwi, tmp_path, launcher):
    command = [sys.executable, "-m", "fwi", *SWEEP, f"hydra/launcher={launcher}", "out=my sweep"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    for job, (alpha, seed) in enumerate([(0, "007"), (0, "1,5"), (0.5, "007"), (0.5, "1,5")]):
        fwi("+experiment=explicit", f"alpha={alpha}", f"seed={seed}", f"out=alone/{job}")
        assert result_of(f"my sweep/{job}") == result_of(f"alone/{job}")
    assert fwi("sql", "SELECT count(*) FROM draws", "my sweep").out.split()[-1] == "4"
    assert {path.name for path in tmp_path.iterdir()} == {"my sweep", "alone"}
    assert "nothing is overwritten" in fwi(*SWEEP, "out=my sweep", status=2).err


def test_groups_and_lists_sweep_too_and_a_failed_job_spares_the_rest(fwi):
    sweep = ["prior=leximin,capped", "instance.features=[age],[age,area]"]
    printed = fwi("-m", "+experiment=sortition", *sweep, "out=sweep", status=2)
    assert printed.out.count("failed") == 2 and result_of("sweep/0")["commitment"] != result_of("sweep/1")["commitment"]
    assert "Did you mean 'alpha'" in fwi("-m", "+experiment=goods", "alhpa=0,1", status=2).err
