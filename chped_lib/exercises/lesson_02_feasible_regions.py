"""The exercises of lesson 02."""

import math
from functools import partial
from typing import Any

import numpy as np

from chped_lib.exercises.parts.answers import Judge, WrongAnswerError, as_numbers
from chped_lib.exercises.parts.cases import Case, between, seeded
from chped_lib.exercises.parts.choice import Choice
from chped_lib.exercises.parts.formula import Formula
from chped_lib.exercises.parts.papers_plant import SWAPPED, U2, U3

CORNERS = list(zip(U2.region.power, U2.region.heat, strict=True))
BESIDE_THE_CORNERS = [
    (round(power + size * more_power, 2), round(heat + size * more_heat, 2))
    for size in (1, 0.01)
    for more_power, more_heat in ((1, 0), (-1, 0), (0, 1), (0, -1))
    for power, heat in CORNERS
]
HAIR = 1e-9  # a limit that is moved in by this much acts as < does in place of <=
OUTLINE = "The outline belongs to the region, so use <= and not <"


def _beside_an_edge(rng: np.random.Generator) -> Case:
    """Return a point just off the floor or the roof. One exactly on it would test only rounding."""
    heat = between(rng, 0, 180)
    edge = U2.region.power_range(heat)[rng.integers(2)]
    return round(float(edge + rng.choice([-0.02, 0.02])), 2), heat


def _inside(power: float, heat: float, least: float = 0, most: float = 180, gap: float = 0) -> bool:
    """Test a point as a reader might: with other limits on heat, or a gap inside those on power."""
    low, high = U2.region.power_range(heat)
    return bool(least <= heat <= most and low + gap <= power <= high - gap)


def _dent(answer: Any) -> str:
    points = as_numbers(answer, (2, 2), "Give two pairs of (power, heat).")
    for number, (power, heat) in enumerate(points, start=1):
        if not U3.region.contains(power, heat):
            both_fit_swapped = all(U3.region.contains(h, p) for p, h in points)
            raise WrongAnswerError(
                f"Point {number} is {U3.region.distance(power, heat):.3g} MW outside U3's region, "
                f"and both ends must be feasible. {SWAPPED if both_fit_swapped else ''}".strip()
            )
    power, heat = points.mean(axis=0)
    if U3.region.contains(power, heat):
        raise WrongAnswerError(
            "That midpoint is feasible. Put both points on the floor between corners A and C, one "
            "on each side of corner B."
        )
    depth = U3.region.power_range(heat)[0] - power
    if depth < 0.5:
        shown = f"{math.floor(1000 * depth) / 1000:g}" if depth > 0.001 else f"{depth:.1g}"
        raise WrongAnswerError(
            f"That midpoint is outside, but only by {shown} MW, and you need 0.5. Put both points "
            "right on the floor between corners A and C, and as far apart as they can go."
        )
    return f"Both points are feasible, and their midpoint is {depth:.2f} MW below the floor."


EXERCISES: dict[str, Judge] = {
    "inside-u2": Formula(
        U2.region.contains,
        [
            *[(160, 40), (90, 10), (120, 160), (240, 100), (210, 170)],
            *[(215, 200), (150, -5), (150, 0), (-150, 40), (0, 0)],
            *CORNERS,
            *BESIDE_THE_CORNERS,
            *seeded(lambda rng: (between(rng, 50, 280), between(rng, -30, 210))),
            *seeded(_beside_an_edge),
        ],
        wrong={
            (lambda power, heat: U2.region.contains(heat, power)): SWAPPED,
            (lambda power, heat: 81 <= power <= 247 and 0 <= heat <= 180): (
                "That tests the box around the region. The limits on power depend on the heat."
            ),
            partial(_inside, least=-math.inf, most=math.inf): (
                "The heat is not tested. Beyond the last corner, np.interp repeats its last value."
            ),
            partial(_inside, least=-math.inf): "The heat has a lower limit too.",
            partial(_inside, most=math.inf): "The heat has an upper limit too.",
            partial(_inside, most=135.6): "135.6 MWth is U3's limit on heat. Look up U2's.",
            (lambda power, heat: 0 <= heat <= 180 or _inside(power, heat, -math.inf, math.inf)): (
                "Both conditions must hold, so join them with `and`."
            ),
            partial(_inside, least=HAIR, most=180 - HAIR, gap=HAIR): f"{OUTLINE}.",
            partial(_inside, gap=HAIR): f"{OUTLINE} for the power.",
            partial(_inside, least=HAIR, most=180 - HAIR): f"{OUTLINE} for the heat.",
            partial(_inside, most=180 - HAIR): f"{OUTLINE} for the most heat.",
            partial(_inside, least=HAIR): f"{OUTLINE} for the least heat.",
        },
        shape_hint="Return one True or False.",
        explanation="The limits on heat and eq. 7 together describe the whole region.",
    ),
    "midpoint": Choice(
        "sometimes not",
        {
            "always": "That is true of U2. Look closely at U3's floor, from A through B to C.",
            "never": "Take two points close together in the middle of the region.",
        },
        explanation="A line between two points on either side of corner B can pass below B.",
        framing="feasible",
    ),
    "deepest-dent": _dent,
}
