"""What a set of trials shows, and whether two methods really differ.

An infeasible trial has a cost of NaN. It is always counted, and ranks below every feasible one.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from chped_lib.display import ShownAsTable, Table, fixed
from chped_lib.errors import ChpedError, number
from chped_lib.model.arrays import Array
from chped_lib.solving import describe
from chped_lib.study.trials import REACHED, Trials, figures

SIGNIFICANT = 0.05


@dataclass(frozen=True, repr=False)
class Summary(ShownAsTable):
    """Costs in $/h. Min, mean, max and std are of the feasible trials; the rest count them all.

    `interval` is the exact (Clopper and Pearson) 95% confidence interval for `share`.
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
    _method: str

    def _table(self) -> Table:
        costs = (self.min, self.mean, self.max, self.std, self.median)
        low, high = self.interval
        row = [
            *(fixed(x, 4) for x in costs),
            f"{self.reached} of {self.trials}",
            str(self.infeasible),
        ]
        note = (
            f"Costs are in $/h. {self.share:.1%} of trials ended within {self.tolerance:g} $/h of "
            f"the optimum (95% confidence interval: {low:.1%} to {high:.1%})."
        )
        header = ["Min", "Mean", "Max", "Std", "Median", "Reached", "Infeasible"]
        return Table(self._method or "Summary", header, [row], [note], labels=0)


def summarise(trials: Trials | ArrayLike, optimum: float, *, tolerance: float = REACHED) -> Summary:
    """Summarise `Trials`, or a list of costs, against the optimal cost.

    >>> summary = summarise([10.0, 10.0, 16.0, math.nan], optimum=10)
    >>> summary.mean, summary.median, summary.reached, summary.infeasible
    (12.0, 13.0, 2, 1)
    """
    from scipy.stats import binomtest

    costs, tolerance = costs_of(trials), number(tolerance, "tolerance", low=0)
    count, reached = len(costs), int((costs <= number(optimum, "optimum") + tolerance).sum())
    low, high = binomtest(reached, count).proportion_ci()
    return Summary(
        count,
        int(np.isnan(costs).sum()),
        *figures(costs),
        median=median(costs),
        reached=reached,
        share=reached / count,
        interval=(float(low), float(high)),
        tolerance=tolerance,
        _method=_name(trials),
    )


@dataclass(frozen=True, repr=False)
class Comparison(ShownAsTable):
    """Every trial of one method, set against every trial of another.

    `wins`, `ties` and `losses` are shares of those pairs, from the first method's side. `effect`
    is wins − losses (Cliff's delta), and `interval` its 95% bootstrap confidence interval.
    `p_value` is from a two-sided permutation test of that effect; 0.0002 is the least it can be.
    """

    wins: float
    ties: float
    losses: float
    effect: float
    interval: tuple[float, float]
    p_value: float
    sentence: str
    names: tuple[str, str]

    def _table(self) -> Table:
        shares = (f"{share:.1%}" for share in (self.wins, self.ties, self.losses))
        low, high = self.interval
        effect = f"{fixed(self.effect, 2)} ({fixed(low, 2)} to {fixed(high, 2)})"
        header = ["First cheaper", "Tied", "Second cheaper", "Effect (95% interval)", "p"]
        row = [*shares, effect, f"{self.p_value:.2g}"]
        return Table(", against ".join(self.names), header, [row], [self.sentence], labels=0)


def compare(
    first: Trials | ArrayLike,
    second: Trials | ArrayLike,
    *,
    names: Sequence[str] | None = None,
    tolerance: float = REACHED,
) -> Comparison:
    """Test whether one method tends to end cheaper. Costs within the tolerance are ties.

    >>> compare([1.0] * 20, [1.004] * 20).ties
    1.0
    """
    from scipy.stats import bootstrap, permutation_test

    tolerance = number(tolerance, "tolerance", low=0)
    a, b = (_ranked(costs_of(trials)) for trials in (first, second))
    if min(len(a), len(b)) < 2:
        raise ChpedError("a method has only one trial; a comparison needs at least two of each.")
    if names is not None and (isinstance(names, str) or len(names) != 2):
        raise ChpedError(f'names is {names!r}; give two, as ("mine", "theirs").')
    one, other = names or (_name(first) or "the first", _name(second) or "the second")

    def beaten(costs: Array, rivals: Array) -> Array:
        """How many rivals each cost beats by more than the tolerance."""
        return len(rivals) - np.searchsorted(np.sort(rivals), costs + tolerance, "right") * 1.0

    def effect(a: Array, b: Array) -> float:
        return float(beaten(a, b).sum() - beaten(b, a).sum()) / (len(a) * len(b))

    # Score each trial by its wins less its losses against all trials. Pairs within one method
    # cancel, so the first method's total score is its wins less its losses against the second.
    both = np.concatenate([a, b])
    scores = beaten(both, both) - np.searchsorted(np.sort(both + tolerance), both, "left")
    groups, rng = np.split(scores, [len(a)]), np.random.default_rng(0)
    p_value = float(
        permutation_test(groups, lambda x, _, axis: x.sum(axis), batch=500, rng=rng).pvalue
    )
    spread = bootstrap((a, b), effect, n_resamples=999, method="percentile", batch=100, rng=rng)

    wins, losses = (float(beaten(x, y).sum()) / (len(a) * len(b)) for x, y in ((a, b), (b, a)))
    low, high = map(float, spread.confidence_interval)
    if p_value < SIGNIFICANT:
        sentence = (
            f"In these trials {one if wins > losses else other} tends to end cheaper, by more "
            "than chance would explain. That holds for this plant, demand and budget only."
        )
    else:
        unseen = 1 - SIGNIFICANT ** (1 / min(len(a), len(b)))
        doubt = f"a true effect anywhere from {fixed(low, 2)} to {fixed(high, 2)} would fit them"
        if not wins and not losses:
            doubt = f"something that happens in up to {100 * unseen:.2g}% of runs could be missed"
        sentence = f"These trials show no difference. That does not prove there is none: {doubt}."
    ties = 1 - wins - losses
    return Comparison(
        wins, ties, losses, wins - losses, (low, high), p_value, sentence, (one, other)
    )


def median(costs: Array) -> float:
    """Return the middle cost of all trials, or NaN if that is an infeasible one."""
    middle = float(np.median(_ranked(costs)))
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
            f"the trials are {trials!r:.60}; give the result of run_trials, or a list of costs "
            "with NaN for each infeasible trial."
        )
    return costs


def _ranked(costs: Array) -> Array:
    return np.where(np.isnan(costs), np.inf, costs)


def _name(trials: object) -> str:
    if not isinstance(trials, Trials):
        return ""
    return describe(trials._search.problem.plant, trials._search.settings)
