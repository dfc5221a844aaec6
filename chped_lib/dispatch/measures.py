"""What can be read off a batch of swarms. Each function gives one entry for each trial."""

import numpy as np

from chped_lib.arrays import Array, Flags, total
from chped_lib.dispatch.problem import Problem
from chped_lib.swarm.points import Swarm


def answer(swarm: Swarm) -> Array:
    """Return the best feasible position seen, or the swarm's best if none was feasible."""
    found = np.isfinite(swarm.best_feasible.score)
    return np.where(found, swarm.best_feasible.position, swarm.swarm_best.position)[..., 0]


def best_cost(problem: Problem, swarm: Swarm) -> Array:
    """Return the true cost of the best feasible position seen, or NaN if there was none."""
    position, score = swarm.best_feasible
    return np.where(np.isfinite(score[:, 0]), problem.cost(position[..., 0]), np.nan)


def spread(swarm: Swarm) -> Array:
    """Return the root-mean-square distance of the particles from their centre, in MW."""
    return np.sqrt(total(swarm.position.var(axis=-1)))


def diverged(problem: Problem, swarm: Swarm) -> Flags:
    """Say whether most particles' velocities would carry them clean across the search box."""
    too_fast = (abs(swarm.velocity) > problem.span[:, None]).any(axis=0)
    return np.asarray(too_fast.mean(axis=-1) > 0.5)
