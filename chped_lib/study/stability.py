"""When a swarm settles by itself, with no limit and no constraints to hold it.

Constriction is folded into two numbers: the inertia w = TF·IW, and the acceleration
c = TF·(n1 + n2), with n1 = n2.
"""

from collections.abc import Iterator

import numpy as np

from chped_lib.model.arrays import Amount, Array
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


def growth(inertia: Amount, acceleration: Amount, particles: int, iterations: int) -> Array:
    """Return the factor by which a free swarm's spread changes over the second half of a flight."""
    spreads = [x.std(axis=-1) for x in free_flight(inertia, acceleration, particles, iterations)]
    return np.asarray(spreads[-1] / spreads[iterations // 2])
