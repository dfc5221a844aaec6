"""When a swarm settles by itself, with no limit and no constraints to hold it.

Constriction is folded into two numbers: the inertia w = TF·IW, and the acceleration
c = TF·(n1 + n2), with n1 = n2.

"Stable" is a word about the spread of a swarm with countless particles. Some way past the boundary
most particles still settle, and the spread grows only because ever fewer make ever longer jumps.
A sample of particles soon holds none of those, so the spread is worked out here, and not sampled.
"""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from chped_lib.arrays import Amount, Array
from chped_lib.swarm.equations import pulls


def largest_stable_acceleration(inertia: Amount) -> Amount:
    """Return the c below which a stalled particle's variance shrinks, for |w| < 1 (Poli, 2009).

    >>> round(largest_stable_acceleration(0.72984), 2)
    3.35
    """
    return 24 * (1 - inertia**2) / (7 - 5 * inertia)


def is_stable(inertia: float, acceleration: float) -> bool:
    """Say whether a point lies inside Poli's boundary."""
    return bool(abs(inertia) < 1 and 0 < acceleration < largest_stable_acceleration(inertia))


def on_boundary(inertia: float, acceleration: float) -> bool:
    """Say whether a point lies on Poli's boundary, where the spread neither shrinks nor grows."""
    return abs(inertia) < 1 and math.isclose(acceleration, largest_stable_acceleration(inertia))


def spread_factor(inertia: float, acceleration: float) -> float:
    """Return what one iteration multiplies a free swarm's spread by, in the long run.

    >>> round(spread_factor(0.5, 4.0), 6)
    1.0
    """
    return math.sqrt(abs(np.linalg.eigvals(_moments_step(inertia, acceleration))).max())


def free_spreads(inertia: float, acceleration: float, iterations: int) -> Array:
    """Return the spread at each iteration that `free_flight` has with countless particles."""
    step, moments = _moments_step(inertia, acceleration), [np.full(3, 1 / 3)]
    for _ in range(iterations):
        moments.append(step @ moments[-1])
    return np.asarray(np.sqrt(np.array(moments)[:, 0]))


def _moments_step(inertia: float, acceleration: float) -> Array:
    """Return the matrix that moves the means of x², x·before and before² on by one iteration.

    The next x is share·x − w·before, where share = 1 + w − c·(rd + rd) / 2.
    """
    mean = 1 + inertia - acceleration / 2
    square = mean**2 + acceleration**2 / 24
    return np.array([[square, -2 * inertia * mean, inertia**2], [mean, -inertia, 0], [1, 0, 0]])


def free_flight(
    inertia: Amount, acceleration: Amount, particles: int, iterations: int
) -> Iterator[Array]:
    """Yield the positions of particles on a line whose bests both stay at zero.

    Settings shaped (..., 1) give a grid of swarms, all with the same random numbers.
    """
    rng, best = np.random.default_rng(0), np.zeros(1)
    position, velocity = rng.uniform(-1, 1, particles), np.zeros(particles)
    yield position
    for _ in range(iterations):
        terms = pulls(
            position,
            velocity,
            best,
            best,
            inertia=inertia,
            constriction=1.0,
            cognitive=acceleration / 2,
            social=acceleration / 2,
            cauchy=1.0,
            draws=(rng.random(particles), rng.random(particles)),
        )
        velocity = terms.inertia + terms.own_best + terms.swarm_best
        position = position + velocity
        yield position


def typical_factor(inertia: Amount, acceleration: Amount) -> Array:
    """Return what one iteration multiplies the median free particle's distance by, as sampled."""
    flight = free_flight(inertia, acceleration, particles=300, iterations=120)
    early, late = (np.median(abs(x), axis=-1) for x in islice(flight, 20, None, 100))
    return np.asarray((late / early) ** (1 / 100))
