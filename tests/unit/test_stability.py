"""The exact spread of a free swarm, against Poli's formula and against swarms that are flown."""

import numpy as np
import pytest

from chped_lib.study.stability import (
    free_flight,
    free_spreads,
    is_stable,
    largest_stable_acceleration,
    on_boundary,
    spread_factor,
    typical_factor,
)


@pytest.mark.parametrize("w", [-0.5, 0, 0.4, 0.73, 0.95])
def test_polis_boundary_is_where_the_spread_stops_shrinking(w):
    c = largest_stable_acceleration(w)
    assert spread_factor(w, c) == pytest.approx(1) and on_boundary(w, c)
    assert spread_factor(w, 0.99 * c) < 1 < spread_factor(w, 1.01 * c)
    assert is_stable(w, 0.99 * c) and not on_boundary(w, 0.99 * c)


@pytest.mark.parametrize(("w", "c"), [(0.5, 4), (0.2, 4), (0.8, 2.8), (0.9, 0.4), (1.2, 6)])
def test_a_very_large_swarm_has_the_spread_that_is_worked_out(w, c):
    flown = [x.std() for x in free_flight(w, c, particles=200_000, iterations=4)]
    np.testing.assert_allclose(flown, free_spreads(w, c, 4), rtol=0.03)


def test_past_the_boundary_the_typical_particle_settles_for_a_while():
    assert typical_factor(0.2, 4.0) < 0.8 and spread_factor(0.2, 4.0) > 1
    assert 1 < typical_factor(0.2, 6.0) < spread_factor(0.2, 6.0)
