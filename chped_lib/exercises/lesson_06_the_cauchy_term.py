"""The exercises of lesson 06."""

import math

import numpy as np

from chped_lib.exercises.parts.answers import Judge
from chped_lib.exercises.parts.cases import between, seeded
from chped_lib.exercises.parts.choice import Choice
from chped_lib.exercises.parts.formula import Formula
from chped_lib.exercises.parts.quantity import Quantity
from chped_lib.swarm.equations import cauchy_term


def _neutral_angle() -> float:
    """Return the angle a at which CD's mean, −(2/a)·ln cos(a/2), is 1."""
    angles = np.linspace(1, 3, 2001)
    return float(np.interp(1, -2 / angles * np.log(np.cos(angles / 2)), angles))


EXERCISES: dict[str, Judge] = {
    "largest-cd": Choice(
        "below 1",
        {
            "about 10": "That needs the tangent's argument to pass π/4. How far can rd − ½ go?",
            "no limit": "The tangent has no limit near π/2. How near can π/4·(rd − ½) get?",
        },
        explanation="The tangent's argument never passes π/8, and tan(π/8) is 0.4142.",
        framing="cd",
    ),
    "cauchy-term": Formula(
        cauchy_term,
        [
            *((rd, math.pi / 4) for rd in (0.9, 0.1, 0.0, 1.0)),
            # At rd = 0 or 1 a true Cauchy number is infinite, so these stop just short.
            *((rd, math.pi) for rd in (0.3, 0.5, 0.0001, 0.9999)),
            (0.8, 0.0),
            *seeded(lambda rng: (between(rng, 0, 1, 3), between(rng, 0, 3.1, 2))),
        ],
        arguments="rd, angle",
        wrong={
            (lambda rd, angle: math.tan(angle * (rd - 0.5))): (
                "The absolute value is missing, so half the pulls would push."
            ),
            (lambda rd, angle: abs(math.tan(angle * rd))): "The ½ is not subtracted from rd.",
            (lambda rd, angle: abs(math.tan(angle * rd - 0.5))): (
                "Brackets are missing: the angle multiplies all of (rd − ½)."
            ),
            (lambda rd, angle: abs(math.tan(angle) * (rd - 0.5))): (
                "A bracket closes too soon: the tangent is of all of angle · (rd − ½)."
            ),
            (lambda rd, _: cauchy_term(rd)): (
                "The angle is fixed at π/4. Use the one that is passed in."
            ),
            (lambda rd, angle: cauchy_term(rd, angle / 4)): (
                "The angle takes the place of all of π/4, so do not divide it by 4."
            ),
        },
        explanation="You have written eq. 23, for any angle.",
    ),
    "neutral-angle": Quantity(
        _neutral_angle() / math.pi,
        within=0.02,
        wrong={
            0.5: "At π/2 the largest CD is 1, but the mean is only 0.44.",
            1.0: "At π the median is 1. The mean is dragged far higher by rare huge draws.",
            _neutral_angle(): "That is the angle in radians. Divide it by π.",
        },
        explanation="So at any angle below about 0.8π, CD weakens the own-best pull on average.",
    ),
}
