"""A reader's velocity rule may take the swarm's best as one row, or as a row for each particle."""

import pytest
from support.velocity_rules import (
    one_row,
    one_row_by_columns,
    one_row_in_a_list,
    row_for_each,
    whole_arrays,
)

from chped_lib import ChpedError, SwarmSettings, run_trials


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
