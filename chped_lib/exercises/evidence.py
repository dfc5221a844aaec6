"""The exercises of lesson 08."""

import math
from typing import Any

import numpy as np

from chped_lib.exercises.judges import (
    Choice,
    Formula,
    Judge,
    Quantity,
    WrongAnswerError,
    as_numbers,
)
from chped_lib.study.trials import figures


def _trials_needed(answer: Any) -> str:
    from scipy.stats import binom, fisher_exact

    trials = float(as_numbers(answer, (), "Your answer is"))
    if not (trials.is_integer() and 20 <= trials <= 100_000):
        raise WrongAnswerError(f"You gave {trials:g}. Give a whole number of trials, 20 or more.")
    n = int(trials)
    enough = next(k for k in range(n) if fisher_exact([[k, n - k], [0, n]]).pvalue < 0.05)
    chance = float(binom.sf(enough - 1, n, 0.04))
    result = f"With {n} trials of each, the difference is detected {chance:.1%} of the time."
    if chance < 0.8:
        raise WrongAnswerError(f"{result} You need 80%.")
    if chance > 0.85:
        raise WrongAnswerError(f"{result} That is enough, but fewer trials would do.")
    return f"{result} That is about four times the paper's 50."


EXERCISES: dict[str, Judge] = {
    "four-figures": Formula(
        figures,
        [
            {"costs": np.array([10.0, 10, 10, 14, 31])},
            {"costs": np.array([9257.075, 9778.675])},
            {"costs": np.array([12.0, math.nan, 10, 20])},
        ],
        "Report the number of infeasible trials beside these, or they flatter the method.",
        {
            "That deviation divides by n. The sample deviation divides by n − 1: use ddof=1.": (
                lambda costs: (*figures(costs)[:3], np.nanstd(costs))
            ),
            "The last figure is the variance. Take its square root.": (
                lambda costs: (*figures(costs)[:3], np.nanvar(costs, ddof=1))
            ),
            "An infeasible trial has been counted as costing nothing.": (
                lambda costs: figures(np.nan_to_num(costs))
            ),
            "The order should be the paper's: min, mean, max, deviation.": (
                lambda costs: np.array(figures(costs))[[0, 2, 1, 3]]
            ),
        },
    ),
    "count-the-stuck": Quantity(
        2,
        0.1,
        "Two runs at 9778.675 among 50 give PSO's mean and deviation to within 0.2 $/h.",
        {
            "One stuck run in 50 gives TVIW_PSO's column. PSO's mean is further from its min.": 1,
            "That is the number of runs that did not stick.": 48,
        },
    ),
    "does-the-ranking-hold": Choice(
        "it changes",
        "When a mean rests on a few stuck runs, one more or one fewer can reverse the order.",
        {"Each mean is set by a few stuck runs. Will there always be as many?": "it holds"},
    ),
    "trials-needed": _trials_needed,
}
