"""How much work a search may do. It is counted in steps, so that the result is the same on a slow machine."""

# What `prior.effort=1` buys, in rough elementary steps (nanoseconds).
STEPS_AN_EFFORT = 16 * 10**9


class Budget:
    """Steps that are left. Work that was started is finished, so it can be a little overspent."""

    def __init__(self, steps: int) -> None:
        self.total = self.left = steps

    def spend(self, steps: int) -> None:
        """Count work that is done."""
        self.left -= steps

    def share(self, fraction: float) -> int:
        """A part of what is left."""
        return max(0, int(self.left * fraction))
