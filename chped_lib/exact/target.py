"""The cost that runs are held against, and the one meaning of "reached"."""

import math
from dataclasses import dataclass

import numpy as np

from chped_lib.arrays import Amount, Flags
from chped_lib.errors import ChpedError, number
from chped_lib.exact.optimum import Optimum
from chped_lib.model.scale import REACHED, Scale, money_scale, scale_of

MANY_UNITS = 50  # a bare cost is taken for dollars if a plant of this many units could run it up


@dataclass(frozen=True)
class Target:
    """A cost to aim for. A gap up to `reach` is a success, and nothing can cost under `floor`."""

    cost: float
    proved: bool
    reach: float
    floor: float
    rounding: float  # the usual reach: 0.01 $/h, or as much in the plant's own money

    @property
    def name(self) -> str:
        return "optimum" if self.proved else "best known cost"

    def impossible(self, costs: Amount) -> Flags:
        """Mark the costs that no feasible dispatch has."""
        return np.asarray(costs < self.floor)

    def reached(self, costs: Amount) -> Flags:
        """Mark the successes. NaN, for an infeasible trial, is none.

        >>> target_of(100).reached(np.array([99, 100.005, 101, np.nan])).tolist()
        [False, True, False, False]
        """
        return np.asarray((costs <= self.cost + self.reach) & ~self.impossible(costs))

    def warning(self, count: int) -> str:
        """Say what to make of some impossible costs."""
        some = "1 cost is" if count == 1 else f"{count} costs are"
        limit = "proved optimum" if self.proved else "lower bound"
        return (
            f"{some} below the {limit}, which is impossible for a feasible dispatch. Audit the "
            "dispatches, and check that the optimum is for the same plant and demand."
        )


def target_of(
    optimum: Optimum | float, tolerance: float | None = None, scale: Scale | None = None
) -> Target:
    """Read an `optimum` argument. A number is taken as proved, and `scale` is its plant's."""
    if isinstance(optimum, Optimum):
        if not optimum.report:
            raise ChpedError(
                "the exact solver found no dispatch to compare with; give it a longer time_limit."
            )
        cost, proved, bound = optimum.cost, optimum.proved, optimum.lower_bound
        scale = scale_of(optimum.report.plant, optimum.report.demand)
    else:
        cost = bound = number(optimum, "optimum, unless it is the result of solve_exact,")
        proved = True
    rounding = usual_reach(cost, scale)
    reach = rounding if tolerance is None else number(tolerance, "tolerance", low=0)
    return Target(cost, proved, reach, (cost if proved else bound) - rounding, rounding)


def usual_reach(cost: float, scale: Scale | None) -> float:
    """Return the gap that counts as none. With no plant to go by, it only grows with the cost."""
    if scale:
        return scale.reach
    ordinary = not math.isfinite(cost) or money_scale(abs(cost) / MANY_UNITS) <= 1
    return REACHED if ordinary else REACHED * money_scale(abs(cost) / 5)
