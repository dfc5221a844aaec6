"""What a set of trials shows.

An infeasible trial has a cost of NaN. It is always counted, and ranks below every feasible one.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from chped_lib.arrays import Array
from chped_lib.display import ShownAsTable, Table, decimals_for, fixed, significant
from chped_lib.errors import ChpedError, shown
from chped_lib.exact.optimum import Optimum
from chped_lib.exact.target import Target, stated_target, target_of
from chped_lib.functions.objective import Objective
from chped_lib.functions.search import FunctionSearch
from chped_lib.model.scale import Scale
from chped_lib.solving import Search, handling_of
from chped_lib.study.trials import Trials, figures

NO_OPTIMUM = "No optimum is known, so these are values, and there may be lower ones."
UNEQUAL_HANDLING = (
    "The constraint handling differs, and that often decides more than the optimiser does. To "
    "compare optimisers, give them the same."
)


@dataclass(frozen=True, repr=False)
class Summary(ShownAsTable):
    """Costs in $/h. Min, mean, max and std are of the feasible trials; the rest count them all.

    `interval` is the exact (Clopper and Pearson) 95% confidence interval for `share`.
    `impossible` counts the costs below a proved optimum, which are never successes.
    For a function with no known optimum, none has `reached` it, and `share` and `interval` are NaN.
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
    _errors: str = ""

    def _table(self) -> Table:
        costs = (self.min, self.mean, self.max, self.std, self.median)
        target, (low, high) = self._target, self.interval
        cells = {
            name: cost_text(cost, target, 4)
            for name, cost in zip(("Min", "Mean", "Max", "Std", "Median"), costs, strict=True)
        }
        notes = [target.doubt or NO_OPTIMUM]
        if target.known:
            cells["Reached"] = f"{self.reached} of {self.trials}"
            within = f"{self.tolerance:g} {target.unit}".strip()
            notes = [
                f"Costs are in {target.unit}. "
                * bool(target.unit)
                + f"{self.share:.1%} of trials ended within {within} of the {target.name} "
                f"(95% confidence interval: {low:.1%} to {high:.1%})."
            ]
        cells[failure_of(target).capitalize()] = str(self.infeasible)
        notes += [target.warning(self.impossible)] * bool(self.impossible)
        notes += [f"{self._errors} ended in an error, and count as failed."] * bool(self._errors)
        return Table(self._method or "Summary", [*cells], [[*cells.values()]], notes, labels=0)


def summarise(
    trials: Trials | ArrayLike,
    optimum: Optimum | float | None = None,
    *,
    tolerance: float | None = None,
) -> Summary:
    """Summarise `Trials`, or a list of costs, against the result of `solve_exact` or its cost.

    Trials of an `Objective` need no `optimum`: they use its own, if it has one.

    >>> summary = summarise([10.0, 10.0, 16.0, math.nan], optimum=10)
    >>> summary.mean, summary.median, summary.reached, summary.infeasible
    (12.0, 13.0, 2, 1)
    """
    costs, target = costs_of(trials), target_behind([trials], optimum, tolerance)
    count, reached = len(costs), int(target.reached(costs).sum())
    return Summary(
        count,
        int(np.isnan(costs).sum()),
        *figures(costs),
        median=median(costs),
        reached=reached,
        share=reached / count if target.known else math.nan,
        interval=share_interval(reached, count) if target.known else (math.nan, math.nan),
        tolerance=target.reach,
        impossible=int(target.impossible(costs).sum()),
        _method=method_behind(trials),
        _target=target,
        _errors=errors_behind(trials),
    )


def cost_text(cost: float, target: Target, decimals: int) -> str:
    """Format a plant's cost with so many decimals of a dollar, or a function's value."""
    if not target.unit:
        return significant(cost)
    return fixed(cost, decimals_for(decimals, target.scale.money))


def failure_of(target: Target) -> str:
    """Name a trial whose cost is NaN."""
    return "infeasible" if target.unit else "no value"


def share_interval(reached: int, count: int) -> tuple[float, float]:
    """Return Clopper and Pearson's 95% confidence interval for a share of successes."""
    from scipy.stats import binomtest

    low, high = binomtest(reached, count).proportion_ci()
    return float(low), float(high)


def median_interval(costs: Array) -> tuple[float, float]:
    """Return two of the costs, which hold the true median between them with 95% confidence.

    An infeasible trial counts as infinite. Five trials or fewer give only their whole range.

    >>> median_interval(np.arange(1.0, 21))
    (6.0, 15.0)
    """
    from scipy.stats import binom

    beyond, ordered = max(int(binom.ppf(0.025, len(costs), 0.5)) - 1, 0), np.sort(ranked(costs))
    return float(ordered[beyond]), float(ordered[-1 - beyond])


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
    return trials._method if isinstance(trials, Trials) else ""


def errors_behind(trials: object) -> str:
    """Say how many of these trials ended in an error, if any did."""
    errors = trials._errors if isinstance(trials, Trials) else ()
    return f"{sum(map(bool, errors))} of {len(errors)} trials" * any(errors)


def handling_behind(*results: object) -> list[str]:
    """Name the constraint handling of each set of trials that is known to be of a plant."""
    searches = [x._search for x in results if isinstance(x, Trials)]
    return [handling_of(x.problem.plant, x.settings) for x in searches if isinstance(x, Search)]


def scale_behind(*results: object) -> Scale | None:
    """Return the scale of what these trials are of, unless all are plain lists."""
    return next((x._search.scale for x in results if isinstance(x, Trials)), None)


def objective_behind(*results: object) -> Objective | None:
    """Return the function that these trials are of, unless they are a plant's or plain lists."""
    searches = [x._search for x in results if isinstance(x, Trials)]
    objectives = [x.objective for x in searches if isinstance(x, FunctionSearch)]
    if 0 < len(objectives) < len(searches):
        raise ChpedError("some trials are of a plant and some of a function; keep them apart.")
    return objectives[0] if objectives else None


def target_behind(
    results: Sequence[Trials | ArrayLike],
    optimum: Optimum | float | None,
    tolerance: float | None = None,
) -> Target:
    """Read an `optimum` argument for some trials. A function's trials know their own."""
    if objective := objective_behind(*results):
        seen = np.concatenate([costs_of(trials) for trials in results])
        stated: Any = objective.optimum if optimum is None else optimum
        return stated_target(stated, objective._scale, seen, tolerance)
    if optimum is None:
        raise ChpedError("optimum is missing; give the result of solve_exact, or a number.")
    return target_of(optimum, tolerance, scale_behind(*results))
