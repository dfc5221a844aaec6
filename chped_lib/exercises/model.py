"""The exercises of lessons 01 to 03."""

from dataclasses import replace
from functools import partial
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
from chped_lib.files.plant_file import load_plant
from chped_lib.model.audit import audit
from chped_lib.model.costs import chp_cost, marginal_costs
from chped_lib.model.losses import Losses
from chped_lib.model.plant import Dispatch

PLANT = load_plant("four-unit")
U2, U3 = PLANT.chp_units
POINTS = [{"power": p, "heat": h} for p, h in ((100, 20), (110, 90), (120, 0), (105, 60))]
SWAPPED = "Power and heat have changed places."


def _u3_cost(power: float, heat: float, **changes: float) -> Any:
    return chp_cost(replace(U3.cost, **changes), power, heat)


def _marginal_heat(power: float, heat: float, **changes: float) -> Any:
    return marginal_costs(replace(U2.cost, **changes), power, heat)[1]


def _power_at_30(**changes: float) -> float:
    cost = replace(U2.cost, **changes)
    return (30 - cost.p - cost.ph * 40) / (2 * cost.p2)


def _under_the_roof(power: float, heat: float, margin: float = 0) -> bool:
    low, high = U2.region.power_range(heat)
    return bool(low + margin <= power <= high - margin)


def _dent(answer: Any) -> str:
    points = as_numbers(answer, (2, 2), "Your answer is")
    for number, (power, heat) in enumerate(points, start=1):
        if not U3.region.contains(power, heat):
            both_fit_swapped = all(U3.region.contains(h, p) for p, h in points)
            raise WrongAnswerError(
                f"Point {number} is {U3.region.distance(power, heat):.3g} MW outside U3's region, "
                f"and both ends must be feasible. {SWAPPED if both_fit_swapped else ''}".strip()
            )
    depth = U3.region.distance(*points.mean(axis=0))
    if depth <= 1e-9:
        raise WrongAnswerError(
            "That midpoint is feasible. Put both points on the floor between corners A and C, one "
            "on each side of corner B."
        )
    if depth < 0.5:
        raise WrongAnswerError(
            f"That midpoint is outside, but only by {depth:.2g} MW. Put both points right on the "
            "floor, and far apart."
        )
    return f"Both points are feasible, and their midpoint is {depth:.2f} MW outside the region."


def _loss(power: Any, b: Any, b0: Any, b00: float) -> float:
    return float(Losses(B=b, B0=b0, B00=b00).loss(power))


def _by_hand(answer: Any) -> str:
    demand = PLANT.demands[2]
    if not isinstance(answer, dict) or set(answer) != {"power", "heat"}:
        raise WrongAnswerError('Give {"power": [P1, P2, P3, 0], "heat": [0, H2, H3, H4]}.')
    power, heat = (as_numbers(answer[key], (4,), f"Your {key} is") for key in ("power", "heat"))
    report = audit(PLANT, demand, Dispatch(power, heat))
    if not report.feasible:
        if audit(PLANT, demand, Dispatch(heat, power)).feasible:
            raise WrongAnswerError(SWAPPED)
        raise WrongAnswerError(" ".join(["It is not feasible.", *map(str, report.violations)]))
    gap = report.cost - solve_exact(PLANT, demand).cost
    if gap > 1:
        advice = "Move U3 towards the corner where it makes least power, and let U2 do the rest."
        if power[0] + heat[3] > 0:
            advice = "U1 and the boiler have the highest marginal costs. Can you leave them idle?"
        raise WrongAnswerError(f"It is feasible, but {gap:.2f} $/h above the optimum. {advice}")
    return f"It is feasible, and its {report.cost:.2f} $/h is within 1 $/h of the proved optimum."


_B = np.array([[4e-4, 1e-4], [1e-4, 2e-4]])
EXERCISES: dict[str, Judge] = {
    "u3-cost": Formula(
        _u3_cost,
        POINTS,
        "You have written eq. 5.",
        {
            SWAPPED: lambda power, heat: _u3_cost(heat, power),
            "The cross term, m·H·P, is missing.": partial(_u3_cost, ph=0),
            "The constant a is missing: U3 burns fuel just by being on.": partial(
                _u3_cost, const=0
            ),
            "You have k alone, as the paper misprints it. It should multiply H.": partial(
                _u3_cost, h=0, const=U3.cost.const + U3.cost.h
            ),
            "These are U2's coefficients. U3's are in the table above.": U2.fuel_cost,
        },
    ),
    "heat-and-the-next-megawatt": Choice(
        "higher",
        "The term m·H·P has slope m·H in P, so more heat makes every extra MW dearer.",
        {
            "That would need m to be negative. What sign has U2's m?": "lower",
            "That would be so if no term held both P and H. Look at the last term.": "the same",
        },
    ),
    "marginal-heat": Formula(
        _marginal_heat,
        POINTS,
        "The cross term appears in both marginal costs: m·H in one, m·P in the other.",
        {
            SWAPPED: lambda power, heat: _marginal_heat(heat, power),
            "The cross term is missing: m·H·P has a slope in H too.": partial(_marginal_heat, ph=0),
            "The slope of l·H² is 2·l·H; the 2 is missing.": partial(_marginal_heat, h2=0.015),
            "That is the marginal cost of power. Differentiate with respect to H.": (
                lambda power, heat: marginal_costs(U2.cost, power, heat)[0]
            ),
        },
    ),
    "how-far-at-30": Quantity(
        _power_at_30(),
        1,
        "Below that power each MW earns more than it costs, and above it each one loses money.",
        {
            "That would be right with no heat. The cross term adds m·H to each MW.": _power_at_30(
                ph=0
            ),
            "The slope of c·P² is 2·c·P; the 2 is missing.": _power_at_30(p2=U2.cost.p2 / 2),
        },
    ),
    "inside-u2": Formula(
        U2.region.contains,
        [
            {"power": power, "heat": heat}
            for power, heat in [
                (160, 40),
                (90, 10),
                (120, 160),
                (240, 100),
                (215, 200),
                (247, 0),
                (81, 104.8),
                (150, -5),
                (230, 20),
            ]
        ],
        "The limits on heat and eq. 7 together describe the whole region.",
        {
            SWAPPED: lambda power, heat: U2.region.contains(heat, power),
            "That tests the box around the region. The limits on power depend on the heat.": (
                lambda power, heat: 81 <= power <= 247 and 0 <= heat <= 180
            ),
            "The heat is not tested. Beyond the last corner, np.interp repeats its last value.": (
                _under_the_roof
            ),
            "The outline belongs to the region, so use <= and not <.": (
                lambda power, heat: 0 <= heat <= 180 and _under_the_roof(power, heat, 1e-9)
            ),
        },
    ),
    "midpoint": Choice(
        "sometimes not",
        "A line between two points on either side of corner B can pass below B.",
        {
            "That is true of U2. Look closely at U3's floor, from A through B to C.": "always",
            "Take two points close together in the middle of the region.": "never",
        },
    ),
    "deepest-dent": _dent,
    "leftovers": Formula(
        lambda p2, h2, p3, h3: (200 - p2 - p3, 115 - h2 - h3),
        [
            dict(zip(("p2", "h2", "p3", "h3"), case, strict=True))
            for case in ((120, 50, 60, 45), (160, 40, 40, 75), (180, 10, 70, 30))
        ],
        "Two balances fix two of the six numbers, and four are left to choose.",
        {
            SWAPPED: lambda p2, h2, p3, h3: (115 - h2 - h3, 200 - p2 - p3),
            "The signs are reversed: U1 makes the demand less what the others make.": (
                lambda p2, h2, p3, h3: (p2 + p3 - 200, h2 + h3 - 115)
            ),
            "Leave a negative result as it is: it shows that the others make too much.": (
                lambda p2, h2, p3, h3: (max(200 - p2 - p3, 0), max(115 - h2 - h3, 0))
            ),
        },
    ),
    "next-megawatt": Choice(
        "U2",
        "U2 is inside its region, and has the lowest marginal cost of power of the three.",
        {
            "U1 is idle for a reason. Compare its 50 $/h with the others' marginal costs.": "U1",
            "U3 makes as little power as it can, because its MW are dearer than U2's.": "U3",
        },
    ),
    "by-hand": _by_hand,
    "network-loss": Formula(
        _loss,
        [
            {"power": np.array([100.0, 50]), "B": _B, "B0": np.array([0.01, -0.004]), "B00": 0.3},
            {"power": np.array([20.0, 210]), "B": _B / 2, "B0": np.array([0, 0.02]), "B00": 0.1},
            {"power": np.zeros(2), "B": _B, "B0": np.array([0.01, 0.02]), "B00": 0.5},
        ],
        "You have written eq. 11.",
        {
            "Only B's diagonal is used. The double sum also has the terms with i ≠ j.": (
                lambda p, b, b0, b00: _loss(p, np.diag(np.diag(b)), b0, b00)
            ),
            "power * B * power multiplies entry by entry. For a matrix product, use @.": (
                lambda p, b, b0, b00: (p * b * p).sum() + b0 @ p + b00
            ),
            "The sum of B0·P is missing.": lambda p, b, b0, b00: _loss(p, b, 0 * b0, b00),
            "The constant B00 is missing.": lambda p, b, b0, b00: _loss(p, b, b0, 0),
        },
    ),
}
