"""The exercises of lesson 07."""

from typing import Any

import numpy as np

from chped_lib.exercises.parts.answers import Judge
from chped_lib.exercises.parts.cases import Case, between, seeded
from chped_lib.exercises.parts.choice import Choice
from chped_lib.exercises.parts.formula import Formula
from chped_lib.exercises.parts.papers_plant import U2, U3
from chped_lib.exercises.parts.quantity import Quantity
from chped_lib.model.costs import marginal_costs

POWER_PRICE, HEAT_PRICE = map(float, marginal_costs(U2.cost, power=160, heat=40))


def _shared(power: Any, high: Any, shortfall: float, weights: Any = None) -> Any:
    weights = high - power if weights is None else weights
    return power + shortfall * weights / weights.sum()


def _short_plant(rng: np.random.Generator) -> Case:
    """Return one to six units, some idle and some at their limit, with room for the shortfall."""
    units = rng.integers(1, 7)
    power = rng.uniform(1, 300, units).round(1)
    power[1:] *= rng.random(units - 1) > 0.2
    room = (10 ** rng.uniform(-0.5, 2.5, units)).round(1)
    room[1:] *= rng.random(units - 1) > 0.25
    return power, (power + room).round(1), between(rng, 0.1, room.sum() - 0.1)


EXERCISES: dict[str, Judge] = {
    "weak-penalty": Choice(
        "below the optimum",
        {
            "at the optimum": "Compare the fine with what a MW left unmade saves.",
            "above the optimum": "Is making a MW cheaper than paying the fine?",
        },
        explanation=(
            "Leaving a MW unmade costs 10 $/h and saves far more, so the swarm leaves it unmade."
        ),
        framing="lowest possible score",
    ),
    "smallest-penalty": Quantity(
        POWER_PRICE,
        within=0.5,
        wrong={
            HEAT_PRICE: "That stops cheating on heat, but a MW of power left unmade saves more.",
            POWER_PRICE + HEAT_PRICE: (
                "Each balance has its own fine, so do not add the two prices."
            ),
            float(marginal_costs(U2.cost, power=160, heat=0)[0]): (
                "That leaves out the cross term: U2's heat adds m·H to each of its MW."
            ),
            float(marginal_costs(U3.cost, power=40, heat=75)[0]): (
                "That is enough, but a smaller one will do. U3 cannot make one MW less; U2 can."
            ),
            50: "That is U1's marginal cost, but U1 is idle. Which unit would make one MW less?",
            9257.075 / 200: "That is the average cost of a MW. What does the last MW cost?",
        },
        explanation=(
            "It is the marginal cost of power at the optimum: the most that any cheating can save."
        ),
    ),
    "share-shortfall": Formula(
        _shared,
        [
            (np.array([20.0, 100, 60]), np.array([150.0, 240, 120]), 20),
            (np.array([150.0, 90, 44]), np.array([150.0, 247, 125]), 100),
            (np.array([0.0, 160, 40]), np.array([150.0, 240, 119]), 0),
            (np.array([100.0, 200]), np.array([150.0, 240]), 90),
            *seeded(_short_plant),
        ],
        wrong={
            (lambda power, high, shortfall: power + shortfall / len(power)): (
                "Equal shares can push a unit past its limit. Share by room, high - power."
            ),
            (lambda power, high, shortfall: _shared(power, high, shortfall, power)): (
                "That shares by present output. Share by room, high - power."
            ),
            (lambda power, high, shortfall: _shared(power, high, shortfall, high)): (
                "That shares by size. A unit that is already at its limit has no room."
            ),
            (lambda power, high, shortfall: _shared(power, high, shortfall) - power): (
                "Those are the shares. Return the new powers."
            ),
        },
        shape_hint="Return a new power for each unit.",
        explanation=(
            "The balance is met, no unit passes its limit, and a balanced point does not move."
        ),
    ),
}
