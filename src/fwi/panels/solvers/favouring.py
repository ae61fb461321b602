"""Move weight to the better panels of a short list. Under hard quotas few exchanges are valid, so this gains most."""

import numpy as np

from fwi.core.arrays import Ints, ints
from fwi.core.weighted_list import all_scores
from fwi.panels.solvers.matrix import Matrix
from fwi.panels.solvers.programs import LinearProgram, SolverFailed
from fwi.panels.solvers.roll import Roll

# A longer list is left to annealing, which keeps it varied. With more groups the program would be slow.
_SHORT, _MOST_GROUPS = 4000, 600
# With a finer unit than this, the rounding of the weights is far under the weight of one entry.
_FINE_UNIT = 1000


def is_short(roll: Roll, seated: Ints, unit: int) -> bool:
    """Whether a list has fine weights and few patterns: panels that differ in more than who is taken from a group."""
    return unit >= _FINE_UNIT and len(roll.starts) <= _MOST_GROUPS and len(_patterns(roll, seated)) <= _SHORT


def favoured(roll: Roll, seated: Ints, bands: Ints, total: int, unit: int) -> tuple[Ints, Ints] | None:
    """The most valuable weights for these panels that keep each group in its band, in entries of at most `unit`."""
    seated = _patterns(roll, seated)
    seats = np.zeros((bands.shape[1] + 1, len(seated)))
    np.add.at(seats, (roll.group[seated], np.arange(len(seated))[:, None]), 1)
    seats[-1] = 1
    scores = all_scores(roll.pool, roll.whole(seated))
    # Rounded, since exp's last digit differs between machines.
    values = roll.pool.scale.values(scores - scores.max()).round(9)
    program = LinearProgram(*(np.append(ends, total) / unit for ends in bands))
    program.add(-values, Matrix.of(seats))
    try:
        optimum = program.minimise()
    except SolverFailed:
        return None
    if optimum is None:
        return None
    # Rounding the running sum keeps the total.
    running = np.cumsum(np.maximum(optimum.values, 0))
    whole, rest = np.divmod(np.diff(ints(np.round(running * (total / running[-1]))), prepend=0), unit)
    rows = np.append(np.repeat(np.arange(len(seated)), whole), np.flatnonzero(rest))
    return seated[rows], np.append(np.full(whole.sum(), unit), rest[rest > 0])


def _patterns(roll: Roll, seated: Ints) -> Ints:
    """One panel of each pattern."""
    first = {groups.tobytes(): at for at, groups in enumerate(np.sort(roll.group[seated], axis=1))}
    return seated[list(first.values())]
