"""The exercises of lesson 02."""

import math
from typing import Any

import numpy as np

from chped_lib.exercises.answers import WrongAnswerError, as_numbers
from chped_lib.exercises.judges import Case, Choice, Formula, Judge, between, named, seeded
from chped_lib.exercises.papers_plant import SWAPPED, U2, U3

CORNERS = list(zip(U2.region.power, U2.region.heat, strict=True))


def _around_the_corners() -> list[Case]:
    """Return each corner, and the points a short step and a very short step from it."""
    steps = [(size * p, size * h) for size in (1, 0.01) for p, h in ((1, 0), (0, 1))]
    points = (
        (round(power + sign * p, 2), round(heat + sign * h, 2))
        for p, h in steps
        for sign in (1, -1)
        for power, heat in CORNERS
    )
    return named("power heat", *CORNERS, *points)


def _beside_an_edge(rng: np.random.Generator) -> Case:
    """Return a point just off the floor or the roof. One exactly on it would test only rounding."""
    heat = between(rng, 0, 180)
    edge = U2.region.power_range(heat)[rng.integers(2)]
    return {"power": round(float(edge + rng.choice([-0.02, 0.02])), 2), "heat": heat}


def _in_range(power: float, heat: float, margin: float = 0) -> bool:
    low, high = U2.region.power_range(heat)
    return bool(low + margin <= power <= high - margin)


def _dent(answer: Any) -> str:
    points = as_numbers(answer, (2, 2), "Your answer is", "Give two pairs of (power, heat).")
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


OUTLINE = "The outline belongs to the region, so use <= and not <"
EXERCISES: dict[str, Judge] = {
    "inside-u2": Formula(
        U2.region.contains,
        [
            *named("power heat", (160, 40), (90, 10), (120, 160), (240, 100), (210, 170)),
            *named("power heat", (215, 200), (150, -5), (150, 0), (-150, 40), (0, 0)),
            *_around_the_corners(),
            *seeded(lambda rng: {"power": between(rng, 50, 280), "heat": between(rng, -30, 210)}),
            *seeded(_beside_an_edge),
        ],
        "The limits on heat and eq. 7 together describe the whole region.",
        {
            SWAPPED: lambda power, heat: U2.region.contains(heat, power),
            "That tests the box around the region. The limits on power depend on the heat.": (
                lambda power, heat: 81 <= power <= 247 and 0 <= heat <= 180
            ),
            "The heat is not tested. Beyond the last corner, np.interp repeats its last value.": (
                _in_range
            ),
            "The heat has a lower limit too.": (
                lambda power, heat: heat <= 180 and _in_range(power, heat)
            ),
            "The heat has an upper limit too.": (
                lambda power, heat: heat >= 0 and _in_range(power, heat)
            ),
            "135.6 MWth is U3's limit on heat. Look up U2's.": (
                lambda power, heat: 0 <= heat <= 135.6 and _in_range(power, heat)
            ),
            "Both conditions must hold, so join them with `and`.": (
                lambda power, heat: 0 <= heat <= 180 or _in_range(power, heat)
            ),
            f"{OUTLINE}.": lambda power, heat: 0 < heat < 180 and _in_range(power, heat, 1e-9),
            f"{OUTLINE} for the power.": (
                lambda power, heat: 0 <= heat <= 180 and _in_range(power, heat, 1e-9)
            ),
            f"{OUTLINE} for the heat.": (
                lambda power, heat: 0 < heat < 180 and _in_range(power, heat)
            ),
            f"{OUTLINE} for the most heat.": (
                lambda power, heat: 0 <= heat < 180 and _in_range(power, heat)
            ),
            f"{OUTLINE} for the least heat.": (
                lambda power, heat: 0 < heat <= 180 and _in_range(power, heat)
            ),
        },
        misshapen="Return one True or False.",
    ),
    "midpoint": Choice(
        "sometimes not",
        "A line between two points on either side of corner B can pass below B.",
        {
            "That is true of U2. Look closely at U3's floor, from A through B to C.": "always",
            "Take two points close together in the middle of the region.": "never",
        },
        framing="feasible",
    ),
    "deepest-dent": _dent,
}
