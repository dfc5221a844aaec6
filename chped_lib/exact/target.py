"""The cost that runs are held against, and the one meaning of "reached"."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from chped_lib.arrays import Amount, Flags
from chped_lib.errors import ChpedError, number
from chped_lib.exact.optimum import Optimum, held_against
from chped_lib.model.audit import Report
from chped_lib.model.plant import Dispatch
from chped_lib.model.scale import REACHED, Scale, money_scale, scale_of

MANY_UNITS = 50  # a bare cost is taken for dollars if a plant of this many units could run it up


@dataclass(frozen=True)
class Target:
    """A cost to aim for: the optimum if `proved`, and otherwise the best known.

    The cost is NaN if nothing feasible is known, and `dispatch` is None if only the cost is.
    A function's target has no `unit`, and is NaN if no optimum was stated, or with a `doubt`, if
    the stated one is wrong.
    """

    cost: float
    proved: bool
    scale: Scale
    lower_bound: float = -math.inf
    tolerance: float | None = None
    dispatch: Dispatch | None = field(default=None, compare=False)
    unit: str = "$/h"
    doubt: str = ""

    @property
    def known(self) -> bool:
        return not math.isnan(self.cost)

    @property
    def name(self) -> str:
        return "optimum" if self.proved else "best known cost"

    @property
    def reach(self) -> float:
        """The largest gap that is a success: usually 0.01 $/h, or as much in other money."""
        return self.scale.reach if self.tolerance is None else self.tolerance

    def impossible(self, costs: Amount) -> Flags:
        """Mark the costs that no feasible dispatch has."""
        floor = self.cost if self.proved else self.lower_bound
        return np.asarray(costs < floor - self.scale.reach)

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
    if tolerance is not None:
        tolerance = number(tolerance, "tolerance", low=0)
    if not isinstance(optimum, Optimum):
        cost = number(optimum, "optimum, unless it is the result of solve_exact,")
        scale = scale or Scale(1, usual_reach(cost, None) / REACHED)
        return Target(cost, True, scale, tolerance=tolerance)
    if not (best := optimum.report):
        raise ChpedError(
            "the exact solver found no dispatch to compare with; give it a longer time_limit."
        )
    scale = scale_of(best.plant, best.demand)
    return Target(best.cost, optimum.proved, scale, optimum.lower_bound, tolerance, best.dispatch)


def stated_target(
    optimum: float | None, scale: Scale, seen: ArrayLike, tolerance: float | None = None
) -> Target:
    """Take a function's stated optimum on trust, until a value that was `seen` is clearly lower.

    >>> stated_target(0, Scale(1, 1), [-0.001]).cost, stated_target(0, Scale(1, 1), [-3]).cost
    (0.0, nan)
    """
    unknown = Target(math.nan, False, scale, unit="")
    if optimum is None:
        return unknown
    target = replace(target_of(number(optimum, "optimum"), tolerance, scale), unit="")
    values = np.asarray(seen, dtype=float)
    if not (lower := values[target.impossible(values)]).size:
        return target
    doubt = (
        f"The stated optimum, {optimum:.10g}, is wrong: a swarm found {lower.min():.10g}. "
        "Correct it, or leave it out."
    )
    return replace(unknown, doubt=doubt)


def target_of_run(optimum: Optimum | float, report: Report) -> Target:
    """Read an `optimum` argument in the light of a run that ended with this report."""
    scale = scale_of(report.plant, report.demand)
    if isinstance(optimum, Optimum):
        optimum = corrected(optimum, [report])
        if not optimum.report:
            return Target(math.nan, False, scale)
    return target_of(optimum, scale=scale)


def corrected(optimum: Optimum, reports: Sequence[Report]) -> Optimum:
    """Give up a proof that one of these dispatches refutes. With no proof, take the cheapest."""
    costs = np.array([report.cost for report in reports if report.feasible])
    if optimum.proved and not target_of(optimum).impossible(costs).any():
        return optimum
    return held_against(replace(optimum, proved=False), reports)


def usual_reach(cost: float, scale: Scale | None) -> float:
    """Return the gap that counts as none. With no plant to go by, it only grows with the cost."""
    if scale:
        return scale.reach
    ordinary = not math.isfinite(cost) or money_scale(abs(cost) / MANY_UNITS) <= 1
    return REACHED if ordinary else REACHED * money_scale(abs(cost) / 5)
