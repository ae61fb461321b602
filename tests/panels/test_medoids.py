"""The fixed A of `medoids`, against enumeration."""

import subprocess
import sys

import numpy as np
import pytest

from fwi.panels.instance import Quota
from fwi.panels.mechanisms.kmeans_pp import KMeansPlusPlus
from fwi.panels.mechanisms.medoids import Medoids
from fwi.panels.priors.fairest import Leximin
from fwi.panels.solvers.tabled_swapping import descend
from tests.support import STREAM, plan_of, random_pool, valid_panels

RULES = {
    "quotas": (Quota("c0", "a", 1, 2), Quota("c1", "c", 0, 1)),
    "households": [1, 1, 0, 2, 2, 2, 0, 0, 3, 0, 3, 0, 0],
    "kept": [2],
    "excluded": [6],
    "weights": [1, 2, 3, 4, 5, 6, 7, 1, 2, 3, 4, 5, 6],
}


@pytest.mark.parametrize("seed", range(4))
def test_swaps_by_table_end_where_no_valid_swap_helps(seed):
    pool = random_pool(13, 4, seed, numeric=seed % 2, **RULES)
    panels = valid_panels(pool)
    scores = pool.scores(panels)
    for start in panels[:: 1 + len(panels) // 6]:
        shared = np.isin(panels, descend(pool, start)).sum(axis=1)
        assert scores[shared == 4].item() == scores[shared >= 3].max() >= pool.scores(start[None, :])[0]
    assert plan_of(pool, Leximin(), Medoids()).heads.lottery.scores[0] == scores.max()


@pytest.mark.parametrize(("mechanism", "categorical"), [(Medoids(), 0), (Medoids(), 2), (KMeansPlusPlus(), 0)])
def test_a_panel_with_a_seat_for_every_point_costs_nothing(mechanism, categorical):
    pool = random_pool(60_000, 20_000, numeric=0, categorical=categorical)
    panel = mechanism.solve(pool, STREAM).solution[None, :]
    pool.check_solutions(panel)
    assert pool.scores(panel)[0] == 0 and panel.mean() == pytest.approx(30_000, rel=0.02)


def test_a_small_pool_needs_no_compiler(tmp_path):
    script = "import sys; from fwi.cli.main import main; main(sys.argv[1:]); sys.exit('numba' in sys.modules)"
    command = [sys.executable, "-c", script, "+experiment=sortition", f"out={tmp_path / 'run'}"]
    subprocess.run(command, check=True, capture_output=True)
    assert (tmp_path / "run" / "result.json").exists()
