"""The loop for settings that go beyond the paper: first the swarm flies, and then it trades.

It scores exactly particles × iterations positions. The start takes the place of one iteration, so
in the last iteration nothing moves.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from chped_lib.arrays import Array, Flags, within
from chped_lib.dispatch.constraints import handler
from chped_lib.dispatch.cusps import cusp_spacing, snap_to_cusps
from chped_lib.dispatch.problem import Problem
from chped_lib.dispatch.trades import DRAWS, Trader
from chped_lib.swarm.coefficients import Coefficients
from chped_lib.swarm.draws import CAUCHY, MOTION, TRADES, Draws
from chped_lib.swarm.equations import Pulls, pulls
from chped_lib.swarm.leaders import ring_best, team_best
from chped_lib.swarm.own_rule import OwnRule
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
    """Yield the swarms as the paper's loop does. All the settings must share their `structure`."""
    shared, variables = settings[0], len(problem.span)
    motion = Draws(seed, trials, MOTION, variables, particles)
    cauchy = Draws(seed, trials, CAUCHY, variables, particles)
    given = Coefficients(settings, iterations)
    own_rule = shared.velocity_rule and OwnRule(shared.velocity_rule, seed, trials)
    low, span = problem.box(particles)
    limit = span * given.velocity_limit
    constrain, spacing = handler(problem, shared), cusp_spacing(problem.plant)
    snapping = shared.cusps and shared.constraints == "repair" and spacing.any()
    flying = shared.flying_moves(iterations)
    cognitive, social = given.pull_strengths()

    def land(flown: Array) -> tuple[Array, Points, Flags]:
        """Return where each particle stays, and the dispatch that it is scored by."""
        columns = flown.reshape(variables, -1)
        kept = constrain(snap_to_cusps(problem, spacing, columns) if snapping else columns)
        # A particle that was itself moved onto a cusp would never gather speed to reach the next.
        stays = problem.clip(columns) if snapping else kept[0]
        return stays.reshape(flown.shape), *scored(problem, kept, flown.shape, given.penalty)

    where, how_fast = motion.next(2)
    position, here, feasible = land(low + span * where)
    velocity = np.minimum(limit, span) * (2 * how_fast - 1)
    memory, no_pulls = Points(position, here.score), Pulls(*np.zeros((3, *velocity.shape)))
    swarm = Swarm(
        here.position, velocity, no_pulls, feasible, here, here.best(), here.best(feasible)
    )
    yield swarm

    for step in range(1, flying + 1):
        leader = ring_best(memory) if shared.neighbourhood == "ring" else memory.best().position
        state, terms = (velocity, position, memory.position, leader), no_pulls
        if own_rule:
            velocity = own_rule.velocity(*state, progress=step / flying)
        else:
            first, second = motion.next(2)
            terms = pulls(
                position,
                velocity,
                memory.position,
                leader,
                inertia=given.inertia[step],
                constriction=given.constriction,
                cognitive=cognitive[step],
                social=social[step],
                cauchy=given.cauchy(cauchy),
                draws=(first, second),
            )
            velocity = terms.inertia + terms.own_best + terms.swarm_best
        velocity = within(velocity, -limit, limit)
        position, here, feasible = land(position + velocity)
        swarm = _after(swarm, here, feasible, velocity, terms)
        memory = memory.improved_by(Points(position, here.score)) if snapping else swarm.own_best
        yield swarm

    trader, choices = Trader(problem), Draws(seed, trials, TRADES, DRAWS + variables, particles)
    trading, rounds = iterations - 1 - flying, math.ceil(math.log2(particles)) + 1
    for step in range(trading):
        # Each particle trades alone at first. Teams then double, until all work on one dispatch.
        start = team_best(swarm.own_best, size=min(2 ** (step * rounds // trading), particles))
        draws = choices.next(1)[0].reshape(DRAWS + variables, -1)
        traded = trader.trade(start.reshape(variables, -1), draws[:DRAWS], draws[DRAWS:])
        here, feasible = scored(problem, constrain(traded), start.shape, given.penalty)
        swarm = _after(swarm, here, feasible, velocity, no_pulls)
        yield swarm
    yield swarm._replace(pulls=no_pulls)


def _after(before: Swarm, here: Points, feasible: Flags, velocity: Array, terms: Pulls) -> Swarm:
    own_best = before.own_best.improved_by(here)
    record = before.best_feasible.improved_by(here.best(feasible))
    return Swarm(here.position, velocity, terms, feasible, own_best, own_best.best(), record)
