"""The exercises of lesson 08."""

import math
from typing import Any

import numpy as np

from chped_lib.exercises.parts.answers import Judge, WrongAnswerError, as_number
from chped_lib.exercises.parts.cases import Case, seeded
from chped_lib.exercises.parts.choice import Choice
from chped_lib.exercises.parts.formula import Formula
from chped_lib.exercises.parts.quantity import Quantity
from chped_lib.study.trials import figures

STUCK = Quantity(
    2,
    within=0,
    wrong={
        1: "One stuck run in 50 gives TVIW_PSO's column. PSO's mean is further from its min.",
        48: "That is the number of runs that did not stick.",
    },
    explanation="Two runs at 9778.675 among 50 give PSO's mean and deviation to within 0.2 $/h.",
)


def _costs(rng: np.random.Generator) -> Case:
    """Return two to ten costs of any size and either sign, among up to three infeasible trials."""
    size = float(10 ** rng.integers(1, 5))
    costs = rng.uniform(rng.choice([-size, 0, size / 2]), size, rng.integers(2, 11)).round(1)
    return (rng.permutation([*costs, *[math.nan] * rng.integers(4)]),)


def _count_the_stuck(answer: Any) -> str:
    advice = "Give a count of trials: a whole number."
    return STUCK(as_number(answer, lambda x: abs(x - round(x)) <= 1e-9, advice))


def _trials_needed(answer: Any) -> str:
    advice = "Give a whole number of trials, from 20 to 100,000."
    n = int(as_number(answer, lambda x: x.is_integer() and 20 <= x <= 100_000, advice))
    # Fisher's p, for k stuck runs against none, is the chance that all k fall to one method.
    enough = next(k for k in range(n) if 2 * math.comb(n, k) / math.comb(2 * n, k) < 0.05)
    chance = 1 - sum(math.comb(n, k) * 0.04**k * 0.96 ** (n - k) for k in range(enough))
    result = f"With {n} trials of each, the difference is detected {chance:.1%} of the time."
    if chance < 0.8:
        raise WrongAnswerError(f"{result} You need 80%.")
    if chance > 0.85:
        raise WrongAnswerError(f"{result} That is more than 85%, so fewer trials would do.")
    return f"{result} That is about four times the paper's 50."


EXERCISES: dict[str, Judge] = {
    "four-figures": Formula(
        figures,
        [
            (np.array([10.0, 10, 10, 14, 31]),),
            (np.array([9257.075, 9778.675]),),
            (np.array([12.0, math.nan, 10, 20]),),
            (np.array([0.0, 4, 8]),),
            (np.array([5.0, 5, 5]),),
            *seeded(_costs),
            (np.array([9257.075] * 49 + [9778.675]),),
        ],
        wrong={
            (lambda costs: (*figures(costs)[:3], np.nanstd(costs))): (
                "That deviation divides by n. The sample deviation divides by n − 1: use ddof=1."
            ),
            (lambda costs: (*figures(costs)[:3], np.nanvar(costs, ddof=1))): (
                "The last figure is the variance. Take its square root."
            ),
            (lambda costs: figures(np.nan_to_num(costs))): (
                "An infeasible trial has been counted as costing nothing."
            ),
            (lambda costs: (np.nanmin(costs), np.nanmedian(costs), *figures(costs)[2:])): (
                "The second figure is the median. The paper gives the mean."
            ),
            (lambda costs: np.array(figures(costs))[[0, 2, 1, 3]]): (
                "The order should be the paper's: min, mean, max, deviation."
            ),
        },
        shape_hint="Return the minimum, the mean, the maximum and the deviation.",
        explanation=(
            "Report the number of infeasible trials beside these, or they flatter the method."
        ),
    ),
    "count-the-stuck": _count_the_stuck,
    "does-the-ranking-hold": Choice(
        "it changes",
        {"it holds": "Each mean is set by a few stuck runs. Will there always be as many?"},
        explanation=(
            "When a mean rests on a few stuck runs, one more or one fewer can reverse the order."
        ),
        framing="ranking",
    ),
    "trials-needed": _trials_needed,
}
