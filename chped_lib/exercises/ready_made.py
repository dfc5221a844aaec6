"""Working parts for a lesson to go on with, whether or not the reader has written them yet.

A lesson calls these where its own code would print an exercise's answer. `check` takes neither.
"""

import numpy as np

from chped_lib.arrays import Array, Flags
from chped_lib.swarm.equations import pulls

__all__ = ["challenger", "new_velocity"]


def new_velocity(
    velocity: Array, position: Array, own_best: Array, swarm_best: Array, rng: np.random.Generator
) -> Array:
    """Return eq. 17 with n1 = n2 = 2.05. It is eq. 24 with every other factor at 1."""
    for_own, for_swarm = rng.random((2, *position.shape))
    terms = pulls(
        position,
        velocity,
        own_best,
        swarm_best,
        inertia=1,
        constriction=1,
        cognitive=2.05,
        social=2.05,
        cauchy=1,
        draws=(for_own, for_swarm),
    )
    return terms.inertia + terms.own_best + terms.swarm_best


def challenger(member: Array, a: Array, b: Array, c: Array, *, F: float, crossed: Flags) -> Array:
    """Mutate and cross, as differential evolution does, for one member or for a row of each."""
    return np.where(crossed, a + F * (b - c), member)
