"""How much work a new plan may ask for. These are estimates, free to be tuned: verifying never reads them."""

from fwi.core import limits
from fwi.core.model import Instance, Lottery
from fwi.core.weighted_list import ListedLottery

# Rough elementary steps for the samples of one draw: some minutes on one core.
DRAW_STEPS = 10**12
_FORECAST_STEPS = 2 * 10**9


def affordable_samples(instance: Instance, lottery: Lottery, steps: int, most: int) -> int:
    """How many samples about `steps` of work buys; 0 for a list, which needs none."""
    if isinstance(lottery, ListedLottery):
        return 0
    wanted = max(100, min(most, steps // max(1, lottery.steps(instance))))
    return max(2, min(wanted, limits.FORECAST_MEMBERS // instance.width))


def forecast_samples(instance: Instance, lottery: Lottery, only_mean: bool = False) -> int:
    """The size of a forecast's ensemble. Few will do where they serve `only_mean`, the chances being known."""
    return affordable_samples(instance, lottery, _FORECAST_STEPS, 400 if only_mean else limits.FORECAST_SAMPLES)
