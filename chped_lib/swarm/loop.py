"""The one loop behind the paper's three methods.

It flies a batch of independent trials at once. Arrays of positions are shaped (variables, trials,
particles), and arrays of costs (trials, particles).
"""

from collections.abc import Iterator, Sequence

import numpy as np

from chped_lib.arrays import Array, Flags, within
from chped_lib.dispatch.constraints import handler
from chped_lib.dispatch.problem import Problem
from chped_lib.swarm.coefficients import Coefficients
from chped_lib.swarm.draws import CAUCHY, MOTION, Draws
from chped_lib.swarm.equations import Pulls, pulls
from chped_lib.swarm.points import Points, Swarm, scored
from chped_lib.swarm.settings import SwarmSettings


def fly(
    problem: Problem,
    settings: Sequence[SwarmSettings],
    *,
    seed: int,
    trials: Sequence[int],
    particles: int,
    iterations: int,
) -> Iterator[Swarm]:
    """Yield the swarms at the start, and again after each iteration.

    `settings` has an entry for each trial. All must handle the constraints in the same way.
    """
    motion = Draws(seed, trials, MOTION, len(problem.span), particles)
    cauchy = Draws(seed, trials, CAUCHY, len(problem.span), particles)
    given = Coefficients(settings, iterations)
    low, span = problem.box(particles)
    limit = span * given.velocity_limit
    least, constrain = -limit, handler(problem, settings[0])

    def land(flown: Array) -> tuple[Points, Flags]:
        kept = constrain(flown.reshape(len(flown), -1))
        return scored(problem, kept, flown.shape, given.penalty)

    where, how_fast = motion.next(2)
    here, feasible = land(low + span * where)
    velocity = np.minimum(limit, span) * (2 * how_fast - 1)
    own_best, record = here, here.best(among=feasible)
    swarm_best, terms = own_best.best(), Pulls(*np.zeros((3, *velocity.shape)))
    yield Swarm(here.position, velocity, terms, feasible, own_best, swarm_best, record)

    for weight in given.inertia[1:]:
        first, second = motion.next(2)
        terms = pulls(  # eqs. 17, 20 and 24
            here.position,
            velocity,
            own_best.position,
            swarm_best.position,
            inertia=weight,
            constriction=given.constriction,
            cognitive=given.cognitive,
            social=given.social,
            cauchy=given.cauchy(cauchy),
            draws=(first, second),
        )
        velocity = terms.inertia + terms.own_best
        velocity += terms.swarm_best
        within(velocity, least, limit, out=velocity)
        here, feasible = land(here.position + velocity)  # eq. 18
        own_best = own_best.improved_by(here)
        swarm_best = own_best.best()
        if (here.score < record.score).any():
            record = record.improved_by(here.best(among=feasible))
        yield Swarm(here.position, velocity, terms, feasible, own_best, swarm_best, record)
