"""The exercises of lessons 09 and 10."""

import inspect
import math
from functools import partial
from typing import Any

import numpy as np

from chped_lib.errors import ChpedError
from chped_lib.exact.optimum import solve_exact
from chped_lib.exact.prices import marginal_prices
from chped_lib.exercises.judges import (
    Choice,
    Formula,
    Judge,
    Quantity,
    WrongAnswerError,
    as_numbers,
    call,
)
from chped_lib.exercises.model import PLANT
from chped_lib.files.plant_file import load_plant
from chped_lib.model.plant import Demand
from chped_lib.study.contest import contest
from chped_lib.study.statistics import SIGNIFICANT, compare, median
from chped_lib.swarm.settings import SwarmSettings


def _negative_price(answer: Any) -> str:
    power, heat = as_numbers(answer, (2,), "Your answer is")
    try:
        prices = marginal_prices(solve_exact(PLANT, Demand(power, heat)))
    except ChpedError as error:
        raise WrongAnswerError(f"Give (power, heat) inside the shape. {error}") from None
    if prices.power >= 0:
        raise WrongAnswerError(
            f"There, one more MW costs {prices.power:.2f} $/h. Look where the plant has the "
            "opposite trouble, and can hardly make little enough, with 20 to 160 MWth."
        )
    return f"There, one more MW of demand lowers the bill by {-prices.power:.2f} $/h."


def _own_rule(answer: Any) -> str:
    rng = np.random.default_rng(0)
    names = ("velocity", "position", "own_best", "swarm_best")
    inputs: dict[str, Any] = dict(zip(names, rng.random((4, 5, 2)), strict=True)) | {"rng": rng}
    plant = load_plant("five-unit")
    try:
        mine = SwarmSettings(velocity_rule=answer, velocity_limit=None)
        takes_progress = callable(answer) and "progress" in inspect.signature(answer).parameters
        call(partial(answer, progress=0.5) if takes_progress else answer, inputs, (5, 2))
        methods: dict[str, str | SwarmSettings] = {"yours": mine, "TVIW_PSO": "tviw"}
        result = contest(plant, plant.demands[2], methods, trials=30, iterations=200)
    except ChpedError as error:
        raise WrongAnswerError(str(error)) from None
    except (ArithmeticError, LookupError, ValueError) as error:
        raise WrongAnswerError(f"In the full swarm, your rule raised {error!r}.") from None
    verdict = compare(*result.costs.values())
    yours, theirs = (median(costs) - result.target for costs in result.costs.values())
    facts = f"Your median gap is {yours:z.2f} $/h, against TVIW_PSO's {theirs:.2f}"
    facts += f" (p = {verdict.p_value:.2g})."
    if verdict.effect <= 0 or verdict.p_value >= SIGNIFICANT:
        raise WrongAnswerError(f"{facts} That shows no win. Keep the particles apart for longer.")
    if yours > 0.8 * theirs:
        raise WrongAnswerError(f"{facts} That is a win, but most of your swarms are still trapped.")
    return f"{facts} Now try it on a plant that it was not made for."


EXERCISES: dict[str, Judge] = {
    "most-profit": Formula(
        lambda price: 150 * max(price - 50, 0),
        [{"price": price} for price in (60, 26.78, 50, 51.5)],
        "At the price of case 1, U1's most profit is zero, which it makes by staying idle.",
        {
            "Below 50, U1 need not make a loss: it can stay idle.": lambda x: 150 * (x - 50),
            "That is the profit on one MW. U1 can make 150.": lambda x: max(x - 50, 0),
            "That is its pay. Take away the cost of its fuel.": lambda x: 150 * x * (x > 50),
        },
    ),
    "bound-above": Choice(
        "never",
        "The argument did not depend on the prices, so it holds for all of them.",
        {
            "High prices raise the pay, but the units' profits at least as much.": "at high prices",
            "Low prices lower the profits, but they lower the pay too.": "at low prices",
        },
    ),
    "negative-price": _negative_price,
    "forgiving-audit": Quantity(
        0.1339,
        0.005,
        "The largest violation decides.",
        {
            "That forgives U2, but U4 is further out.": 0.0639,
            "Each violation is judged on its own, so do not add them.": 0.1978,
            "That is the first dispatch's.": 0.2436,
        },
    ),
    "nearest-cusp": Formula(
        lambda power, p_min, f: p_min + math.pi / f * round((power - p_min) * f / math.pi),
        [
            {"power": 200, "p_min": 40, "frequency": 0.037},
            {"power": 60, "p_min": 40, "frequency": 0.037},
            {"power": 115, "p_min": 20, "frequency": 0.04},
        ],
        "The library's repair also counts a unit's maximum as a resting place.",
        {
            "The cusps are counted from p_min, and not from zero.": (
                lambda power, _, f: math.pi / f * round(power * f / math.pi)
            ),
            "|sin| is zero every π, and not every 2π.": (
                lambda power, low, f: low + math.tau / f * round((power - low) * f / math.tau)
            ),
            "That is the cusp below. The one above may be nearer.": (
                lambda power, low, f: low + math.pi / f * math.floor((power - low) * f / math.pi)
            ),
        },
    ),
    "cusps-on-five": Choice(
        "nothing",
        "The plant has no valve unit, so the trials are the very same.",
        {
            "Which unit of the five-unit plant has a ripple to be snapped to?": "it helps",
            "Which unit of the five-unit plant would it move?": "it hurts",
        },
    ),
    "own-rule": _own_rule,
}
