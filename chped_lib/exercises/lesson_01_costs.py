"""The exercises of lesson 01."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from chped_lib.exercises.parts.answers import Judge
from chped_lib.exercises.parts.cases import Case, between, seeded
from chped_lib.exercises.parts.choice import Choice
from chped_lib.exercises.parts.formula import Formula
from chped_lib.exercises.parts.papers_plant import SWAPPED, U2, U3
from chped_lib.exercises.parts.quantity import Quantity
from chped_lib.model.costs import chp_cost, marginal_costs

POINTS: list[Case] = [(100, 20), (110, 90), (120, 0), (0, 60), (0, 0), (250, 180)]
POINTS += seeded(lambda rng: (between(rng, 0, 250), between(rng, 0, 180)))


def _u3_cost(**changes: float) -> Callable[[float, float], Any]:
    """Return eq. 5 for U3, with some of its coefficients changed."""
    return partial(chp_cost, replace(U3.cost, **changes))


def _marginal_heat(power: float, heat: float, **changes: float) -> Any:
    return marginal_costs(replace(U2.cost, **changes), power, heat)[1]


def _power_at_30(**changes: float) -> int:
    """Return the power at which U2's next MW costs 30 $/h, while it makes 40 MWth."""
    cost = replace(U2.cost, **changes)
    return round((30 - cost.p - cost.ph * 40) / (2 * cost.p2))


EXERCISES: dict[str, Judge] = {
    "u3-cost": Formula(
        U3.fuel_cost,
        POINTS,
        wrong={
            (lambda power, heat: U3.fuel_cost(heat, power)): SWAPPED,
            _u3_cost(ph=0): "The cross term, m·H·P, is missing.",
            _u3_cost(const=0): "The constant a is missing: U3 burns fuel just by being on.",
            _u3_cost(h=0, const=U3.cost.const + U3.cost.h): (
                "You have k alone, as the paper misprints it. It should multiply H."
            ),
            U2.fuel_cost: "These are U2's coefficients. U3's are in the table above.",
            _u3_cost(const=U2.cost.const): "The constant is still U2's. Change all six numbers.",
            _u3_cost(ph=U2.cost.ph): "The cross term is still U2's. Change all six numbers.",
        },
        explanation="You have written eq. 5.",
    ),
    "heat-and-the-next-megawatt": Choice(
        "higher",
        {
            "lower": "That would need m to be negative. What sign has U2's m?",
            "the same": "That would be so if no term held both P and H. Look at the last term.",
        },
        explanation="The term m·H·P has slope m·H in P, so more heat makes every extra MW dearer.",
        framing="now",
    ),
    "marginal-heat": Formula(
        _marginal_heat,
        POINTS,
        wrong={
            (lambda power, heat: _marginal_heat(heat, power)): SWAPPED,
            partial(_marginal_heat, ph=0): "The cross term is missing: m·H·P has a slope in H too.",
            (lambda _, heat: _marginal_heat(heat, heat)): (
                "The slope of m·H·P in H is m·P, and not m·H."
            ),
            partial(_marginal_heat, h2=0.015): "The slope of l·H² is 2·l·H; the 2 is missing.",
            partial(_marginal_heat, h=0): "The slope of k·H is k, and it is missing.",
            (lambda power, heat: marginal_costs(U2.cost, power, heat)[0]): (
                "That is the marginal cost of power. Differentiate with respect to H."
            ),
            (lambda power, heat: marginal_costs(U3.cost, power, heat)[1]): (
                "These are U3's coefficients, and the question is about U2."
            ),
        },
        explanation="The cross term appears in both marginal costs: m·H in one, m·P in the other.",
    ),
    "how-far-at-30": Quantity(
        _power_at_30(),
        within=0.499,  # whatever rounds to the right MW
        wrong={
            _power_at_30() - 1: "That is close, but the next MW up is nearer.",
            _power_at_30(ph=0): (
                "That would be right with no heat. The cross term adds m·H to each MW."
            ),
            _power_at_30(p2=U2.cost.p2 / 2): "The slope of c·P² is 2·c·P; the 2 is missing.",
            round(float(U2.region.power_range(40)[1])): (
                "That is the most that U2 can make. Its last MW there costs more than 30."
            ),
        },
        explanation=(
            "Below that power each MW earns more than it costs, and above it each one loses money."
        ),
    ),
}
