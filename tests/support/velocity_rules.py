"""One velocity rule, written in the ways that readers write it, and one more."""

import numpy as np


def whole_arrays(velocity, position, own_best, swarm_best, rng):
    kicks = rng.standard_cauchy(position.shape) * (rng.random(position.shape) < 0.3)
    return swarm_best - position + kicks


def one_row(velocity, position, own_best, swarm_best, rng):
    kicks = rng.standard_cauchy(position.shape) * (rng.random(position.shape) < 0.3)
    for i in range(len(position)):
        kicks[i] += swarm_best - position[i]
    return kicks


def one_row_by_columns(velocity, position, own_best, swarm_best, rng):
    kicks = rng.standard_cauchy(position.shape) * (rng.random(position.shape) < 0.3)
    position *= -1  # spoils its copy, before it meets the swarm's best
    return np.transpose([swarm_best[j] + position[:, j] for j in range(position.shape[1])]) + kicks


def one_row_in_a_list(velocity, position, own_best, swarm_best, rng):
    kicks = rng.standard_cauchy(position.shape) * (rng.random(position.shape) < 0.3)
    return [swarm_best - here + kick for here, kick in zip(position, kicks, strict=True)]


def row_for_each(velocity, position, own_best, swarm_best, rng):
    kicks = rng.standard_cauchy(position.shape) * (rng.random(position.shape) < 0.3)
    for i in range(len(position)):
        kicks[i] += swarm_best[i, :] - position[i, :]
    return kicks


def fifteen_of_fifty(velocity, position, own_best, swarm_best, rng, *, progress):
    step = swarm_best - position + rng.normal(0, 1 - progress, position.shape)
    step[rng.choice(50, 15, replace=False)] += 5 * rng.standard_cauchy((15, 8))
    return step
