"""What a set of trials shows.

An infeasible trial has a cost of NaN. It is always counted, and ranks below every feasible one.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from chped_lib.arrays import Array
from chped_lib.display import ShownAsTable, Table, decimals_for, fixed
from chped_lib.errors import ChpedError, shown
from chped_lib.exact.optimum import Optimum
from chped_lib.exact.target import Target, target_of
from chped_lib.model.scale import Scale, scale_of
from chped_lib.solving import describe
from chped_lib.study.trials import Trials, figures


@dataclass(frozen=True, repr=False)
class Summary(ShownAsTable):
    """Costs in $/h. Min, mean, max and std are of the feasible trials; the rest count them all.

    `interval` is the exact (Clopper and Pearson) 95% confidence interval for `share`.
    `impossible` counts the costs below a proved optimum, which are never successes.
    """

    trials: int
    infeasible: int
    min: float
    mean: float
    max: float
    std: float
    median: float
    reached: int
    share: float
    interval: tuple[float, float]
    tolerance: float
    impossible: int
    _method: str
    _target: Target

    def _table(self) -> Table:
        costs = (self.min, self.mean, self.max, self.std, self.median)
        low, high = self.interval
        row = [
            *(fixed(x, decimals_for(4, self._target.scale.money)) for x in costs),
            f"{self.reached} of {self.trials}",
            str(self.infeasible),
        ]
        note = (
            f"Costs are in $/h. {self.share:.1%} of trials ended within {self.tolerance:g} $/h of "
            f"the {self._target.name} (95% confidence interval: {low:.1%} to {high:.1%})."
        )
        notes = [note, self._target.warning(self.impossible)] if self.impossible else [note]
        header = ["Min", "Mean", "Max", "Std", "Median", "Reached", "Infeasible"]
        return Table(self._method or "Summary", header, [row], notes, labels=0)


def summarise(
    trials: Trials | ArrayLike, optimum: Optimum | float, *, tolerance: float | None = None
) -> Summary:
    """Summarise `Trials`, or a list of costs, against the result of `solve_exact` or its cost.

    >>> summary = summarise([10.0, 10.0, 16.0, math.nan], optimum=10)
    >>> summary.mean, summary.median, summary.reached, summary.infeasible
    (12.0, 13.0, 2, 1)
    """
    from scipy.stats import binomtest

    costs, target = costs_of(trials), target_of(optimum, tolerance, scale_behind(trials))
    count, reached = len(costs), int(target.reached(costs).sum())
    low, high = binomtest(reached, count).proportion_ci()
    return Summary(
        count,
        int(np.isnan(costs).sum()),
        *figures(costs),
        median=median(costs),
        reached=reached,
        share=reached / count,
        interval=(float(low), float(high)),
        tolerance=target.reach,
        impossible=int(target.impossible(costs).sum()),
        _method=method_behind(trials),
        _target=target,
    )


def median(costs: Array) -> float:
    """Return the middle cost of all trials, or NaN if that is an infeasible one."""
    middle = float(np.median(ranked(costs)))
    return middle if math.isfinite(middle) else math.nan


def costs_of(trials: Trials | ArrayLike) -> Array:
    """Return the costs of `Trials`, or check a plain list of them."""
    if isinstance(trials, Trials):
        return trials.costs
    try:
        costs = np.array(trials, dtype=float)
    except (TypeError, ValueError):
        costs = np.array([])
    if costs.ndim != 1 or not len(costs) or np.isinf(costs).any():
        raise ChpedError(
            f"the trials are {shown(trials)}; give the result of run_trials, or a list of costs "
            "with NaN for each infeasible trial."
        )
    return costs


def ranked(costs: Array) -> Array:
    """Return costs that sort with the infeasible trials last."""
    return np.where(np.isnan(costs), np.inf, costs)


def method_behind(trials: object) -> str:
    """Name the method that made these trials, unless they are a plain list."""
    if not isinstance(trials, Trials):
        return ""
    return describe(trials._search.problem.plant, trials._search.settings)


def scale_behind(*results: object) -> Scale | None:
    """Return the scale of the plant that these trials are of, unless all are plain lists."""
    problem = next((x._search.problem for x in results if isinstance(x, Trials)), None)
    return scale_of(problem.plant, problem.demand) if problem else None
