"""A reader's velocity rule may take the swarm's best as one row, or as a row for each particle."""

import numpy as np
import pytest

from chped_lib import ChpedError, SwarmSettings, run_trials
from chped_lib.exercises import check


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


def costs(plant, demand, rule, trials=3, **changes):
    method = SwarmSettings(velocity_rule=rule, **changes)
    return run_trials(plant, demand, method=method, trials=trials, particles=9, iterations=8).costs


@pytest.mark.parametrize("rule", [one_row, one_row_by_columns, one_row_in_a_list, row_for_each])
def test_each_way_to_write_a_rule_flies_the_same_swarm(plant, demand, rule):
    assert costs(plant, demand, rule).tolist() == costs(plant, demand, whole_arrays).tolist()


def test_in_a_ring_each_particle_still_follows_its_own_leader(plant, demand):
    def loop(velocity, position, own_best, swarm_best, rng):
        return [0.6 * (swarm_best - here) for here in position] + 0.7 * velocity

    def arrays(velocity, position, own_best, swarm_best, rng):
        return 0.6 * (swarm_best - position) + 0.7 * velocity

    ring = costs(plant, demand, arrays, neighbourhood="ring").tolist()
    assert costs(plant, demand, loop, neighbourhood="ring").tolist() == ring
    assert costs(plant, demand, loop).tolist() != ring


def test_a_trial_does_not_depend_on_its_batch(plant, demand):
    alone, together = (costs(plant, demand, one_row, n, neighbourhood="ring") for n in (1, 3))
    assert alone[0] == together[0]


def test_a_rule_that_fails_both_ways_reports_both(plant, demand):
    def no_return(velocity, position, own_best, swarm_best, rng):
        velocity[0] = swarm_best - position[0]

    with pytest.raises(ValueError, match="broadcast") as raised:
        costs(plant, demand, no_return)
    assert not isinstance(raised.value, ChpedError)
    assert "one row, it fails too: velocity_rule returned None" in raised.value.__notes__[0]


def test_the_checker_judges_a_rule_on_the_stated_task_however_it_is_written():
    verdicts = [check("own-rule", rule) for rule in (whole_arrays, one_row, row_for_each)]
    assert verdicts[0] and verdicts[0] == verdicts[1] == verdicts[2]
    assert check("own-rule", fifteen_of_fifty)


def test_the_checker_quotes_the_line_that_fails():
    def sixty(velocity, position, own_best, swarm_best, rng):
        return position[60]

    message = check("own-rule", sixty).message
    assert "With 50 particles and 8 variables" in message and "`return position[60]`" in message
