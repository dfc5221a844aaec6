"""The exercises of lessons 04 to 07."""

import math
from typing import Any

import numpy as np

from chped_lib.exact.optimum import solve_exact
from chped_lib.exercises.judges import (
    Choice,
    Formula,
    Judge,
    Quantity,
    WrongAnswerError,
    as_numbers,
)
from chped_lib.exercises.model import PLANT, U2
from chped_lib.exercises.velocity import judge_velocity
from chped_lib.model.costs import marginal_costs
from chped_lib.study.stability import is_stable, largest_stable_acceleration
from chped_lib.study.trials import REACHED, run_trials
from chped_lib.swarm import equations
from chped_lib.swarm.settings import SwarmSettings

PLAIN = SwarmSettings.preset("pso").replace(constraints="slack")
POWER_PRICE, HEAT_PRICE = map(float, marginal_costs(U2.cost, power=160, heat=40))


def _successes(settings: SwarmSettings, particles: int, iterations: int) -> int:
    demand = PLANT.demands[0]
    trials = run_trials(
        PLANT, demand, method=settings, trials=20, particles=particles, iterations=iterations
    )
    return int((trials.costs <= solve_exact(PLANT, demand).cost + REACHED).sum())


def _speed_limit(answer: Any) -> str:
    limit = float(as_numbers(answer, (), "Your answer is"))
    if not 1e-6 <= limit <= 1:
        raise WrongAnswerError(f"You gave {limit:g}. Give a share of the range: 15% is 0.15.")
    reached = _successes(PLAIN.replace(velocity_limit=limit), particles=50, iterations=200)
    result = f"With a limit of {limit:g}, {reached} of 20 trials reach the optimum."
    if reached >= 19:
        return f"{result} A lower limit searches more finely, but takes longer to arrive."
    why = "The particles are too slow to arrive." if limit < 0.01 else "The steps are too coarse."
    raise WrongAnswerError(f"{result} {why}")


def _unstable_winner(answer: Any) -> str:
    w, c = as_numbers(answer, (2,), "Your answer is").tolist()
    if not (0 <= w <= 1.2 and 0 < c <= 6):
        hint = " Have w and c changed places?" if w > 1.2 >= c else ""
        raise WrongAnswerError(
            f"({w:g}, {c:g}) is off the map, where w runs to 1.2 and c to 6.{hint}"
        )
    if is_stable(w, c):
        limit = largest_stable_acceleration(w)
        raise WrongAnswerError(
            f"That swarm is stable: at w = {w:g} the boundary is c = {limit:.2f}."
        )
    settings = PLAIN.replace(inertia=w, cognitive=c / 2, social=c / 2)
    reached = _successes(settings, particles=20, iterations=60)
    if reached < 18:
        mend = "less inertia" if w > 0.2 else "more acceleration"
        raise WrongAnswerError(
            f"It is unstable, but only {reached} of 20 runs succeed. Try {mend}."
        )
    return f"It is unstable, and {reached} of 20 runs succeed. The limits do the settling for it."


def _clerc(phi: float, sign: int = -1) -> float:
    return 2 - phi - math.sqrt(phi**2 + sign * 4 * phi)


def _neutral_angle() -> float:
    """Return the angle a at which CD's mean, −(2/a)·ln cos(a/2), is 1."""
    angles = np.linspace(1, 3, 201)
    return float(np.interp(1, -2 / angles * np.log(np.cos(angles / 2)), angles))


def _shared(power: Any, high: Any, shortfall: float, weights: Any = None) -> Any:
    weights = high - power if weights is None else weights
    return power + shortfall * weights / weights.sum()


EXERCISES: dict[str, Judge] = {
    "on-the-best": Choice(
        "flies on",
        "Both pulls are zero, so the old velocity carries it straight past the best place.",
        {
            "The pulls are zero there, but eq. 17 has a third term. What is left?": "stops",
            "It will turn back later. On this step, how long are the two pulls?": "turns back",
        },
    ),
    "new-velocity": judge_velocity,
    "speed-limit": _speed_limit,
    "inertia-weight": Formula(
        equations.inertia_weight,
        [
            dict(zip(("first", "last", "iteration", "iterations"), case, strict=True))
            for case in ((0.9, 0.4, 50, 200), (0.9, 0.4, 200, 200), (1.0, 0.6, 0, 60))
        ],
        "You have written eq. 21 as it was meant.",
        {
            "That is eq. 21 as printed, which grows without limit.": (
                lambda first, last, now, _: equations.printed_inertia_weight(first, last, now)
            ),
            "It runs backwards, from last to first.": (
                lambda first, last, now, end: equations.inertia_weight(last, first, now, end)
            ),
            "The iteration is not divided by the number of iterations.": (
                lambda first, last, now, _: equations.inertia_weight(first, last, now, 1)
            ),
        },
    ),
    "constriction": Formula(
        equations.constriction,
        [{"phi": phi} for phi in (4.1, 4.0, 4.5, 6.0)],
        "At φ = 4 it is 1, and it falls quickly from there.",
        {
            "You have φ² + 4φ, as the paper misprints it. The sign should be a minus.": (
                equations.printed_constriction
            ),
            "The absolute value is missing, so the factor is negative.": lambda phi: (
                2 / _clerc(phi)
            ),
            "The square root is missing.": lambda phi: 2 / abs(2 - phi - (phi**2 - 4 * phi)),
            "The root should be subtracted, not added.": lambda phi: (
                2 / abs(4 - 2 * phi - _clerc(phi))
            ),
        },
    ),
    "stable-means-success": Choice(
        "neither",
        "A stable swarm can stop too soon, and the limits can hold an unstable one together.",
        {
            "A stable swarm comes to rest. In the right place?": "stable always succeeds",
            "On the plant, can a particle fly off for ever?": "unstable always fails",
            "Think of a swarm that settles at once, and of one that has a velocity limit.": "both",
        },
    ),
    "unstable-winner": _unstable_winner,
    "largest-cd": Choice(
        "below 1",
        "The tangent's argument never passes π/8, and tan(π/8) is 0.4142.",
        {
            "That needs the tangent's argument to pass π/4. How far can rd − ½ go?": "about 10",
            "The tangent has no limit near π/2. How near can π/4·(rd − ½) get?": "no limit",
        },
    ),
    "cauchy-term": Formula(
        equations.cauchy_term,
        [
            {"rd": rd, "angle": angle}
            for rd, angle in ((0.9, math.pi / 4), (0.1, math.pi / 4), (0.3, math.pi), (0.5, 2.0))
        ],
        "You have written eq. 23, for any angle.",
        {
            "The absolute value is missing, so half the pulls would push.": (
                lambda rd, angle: math.tan(angle * (rd - 0.5))
            ),
            "The ½ is not subtracted from rd.": lambda rd, angle: abs(math.tan(angle * rd)),
            "Brackets are missing: the angle multiplies all of (rd − ½).": (
                lambda rd, angle: abs(math.tan(angle * rd - 0.5))
            ),
            "The angle is fixed at π/4. Use the one that is passed in.": (
                lambda rd, _: equations.cauchy_term(rd)
            ),
        },
    ),
    "neutral-angle": Quantity(
        _neutral_angle() / math.pi,
        0.025,  # the lesson asks for 0.02 of the answer that it gives to two decimals
        "So at any angle below about 0.8π, CD weakens the own-best pull on average.",
        {
            "At π/2 the largest CD is 1, but the mean is only 0.44.": 0.5,
            "At π the median is 1. The mean is dragged far higher by rare huge draws.": 1.0,
            "That is the angle in radians. Divide it by π.": _neutral_angle(),
        },
    ),
    "weak-penalty": Choice(
        "below the optimum",
        "Leaving a MW unmade costs 10 $/h and saves far more, so the swarm leaves it unmade.",
        {
            "Compare the fine with what a MW left unmade saves.": "at the optimum",
            "Is making a MW cheaper than paying the fine?": "above the optimum",
        },
    ),
    "share-shortfall": Formula(
        _shared,
        [
            {
                "power": np.array([20.0, 100, 60]),
                "high": np.array([150.0, 240, 120]),
                "shortfall": 20,
            },
            {
                "power": np.array([150.0, 90, 44]),
                "high": np.array([150.0, 247, 125]),
                "shortfall": 100,
            },
            {
                "power": np.array([0.0, 160, 40]),
                "high": np.array([150.0, 240, 119]),
                "shortfall": 0,
            },
        ],
        "The balance is met, no unit passes its limit, and a balanced point does not move.",
        {
            "Equal shares can push a unit past its limit. Share by room, high - power.": (
                lambda power, high, shortfall: _shared(power, high, shortfall, np.ones(3))
            ),
            "That shares by present output. Share by room, high - power.": (
                lambda power, high, shortfall: _shared(power, high, shortfall, power)
            ),
            "That shares by size. A unit that is already at its limit has no room.": (
                lambda power, high, shortfall: _shared(power, high, shortfall, high)
            ),
            "Those are the shares. Return the new powers.": (
                lambda power, high, shortfall: _shared(power, high, shortfall) - power
            ),
        },
    ),
    "smallest-penalty": Quantity(
        POWER_PRICE,
        0.5,
        "It is the marginal cost of power at the optimum: the most that any cheating can save.",
        {
            "That stops cheating on heat, but a MW of power left unmade saves more.": HEAT_PRICE,
            "That is U1's marginal cost, but U1 is idle. Which unit would make one MW less?": 50,
            "That is the average cost of a MW. What does the last MW cost?": 9257.075 / 200,
        },
    ),
}
