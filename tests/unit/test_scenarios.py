"""Each scenario does what its name says, and each opening slider matters, over many seeds."""

import math
from functools import cache

import numpy as np
import pytest
from support.known import PAPER_OPTIMA

from chped_lib import run_trials
from chped_lib.exact.target import target_of
from chped_lib.labs.parts.setups import OPENING, SCENARIOS, Scenario


@pytest.fixture(scope="module")
def measure(plant, demand):
    @cache
    def run(scenario):
        budget = {"particles": scenario.particles, "iterations": scenario.iterations}
        trials = run_trials(
            plant, demand, method=scenario.settings, trials=200, curves=True, **budget
        )
        return target_of(PAPER_OPTIMA[0]).reached(trials.costs), trials.spreads

    return run


def test_the_opening_swarm_is_worth_watching_and_succeeds(measure):
    reached, spreads = measure(Scenario("", OPENING))
    assert reached.mean() >= 0.9
    assert np.median((spreads > 1).mean(axis=1)) > 2 / 3


@pytest.mark.parametrize(
    ("change", "wider"),
    [
        ({"inertia": (0, 0.6)}, False),
        ({"inertia": (1.2, 0.6)}, True),
        ({"inertia": (1, 0)}, False),
        ({"inertia": (1, 1.2)}, True),
        ({"constriction": 0.2}, False),
        ({"constriction": 1.1}, True),
        ({"cauchy_angle": math.pi}, True),
    ],
    ids=str,
)
def test_each_opening_slider_visibly_changes_the_spread(measure, change, wider):
    _, usual = measure(Scenario("", OPENING))
    _, changed = measure(Scenario("", OPENING.replace(**change)))
    ratios = changed / usual if wider else usual / np.maximum(changed, 1e-12)
    visible = np.maximum(changed, usual) > 1
    assert np.mean((ratios * visible).max(axis=1) > 2) >= 0.9


def test_the_papers_settings(measure):
    scenario = SCENARIOS["Paper's settings"]
    reached, spreads = measure(scenario)
    assert (scenario.particles, scenario.iterations) == (50, 200)
    assert scenario.settings == scenario.settings.preset("tviw-cd").replace(constraints="slack")
    assert reached.mean() >= 0.98
    assert np.median((spreads < 1).mean(axis=1)) > 0.8


def test_freezes_early(measure):
    reached, spreads = measure(SCENARIOS["Freezes early"])
    assert np.mean((spreads[:, 20] < 1) & ~reached) >= 0.95


def test_never_settles(measure):
    _, spreads = measure(SCENARIOS["Never settles"])
    assert np.mean(spreads.min(axis=1) > 5) >= 0.95


def test_true_cauchy_keeps_throwing_particles_out(measure):
    assert SCENARIOS["True Cauchy"].settings == OPENING.replace(cauchy_angle=math.pi)
    _, usual = measure(Scenario("", OPENING))
    _, spreads = measure(SCENARIOS["True Cauchy"])
    assert np.mean(spreads[:, -1] > 10 * usual[:, -1]) >= 0.95


def test_as_misprinted_ends_with_the_particles_pinned_against_the_limits(measure):
    settings = SCENARIOS["As misprinted"].settings
    assert settings.constriction_factor() == pytest.approx(0.25436, abs=1e-5)
    assert settings.inertia_weights(60)[-1] == pytest.approx(30)
    reached, spreads = measure(SCENARIOS["As misprinted"])
    assert reached.mean() < 0.2
    assert np.mean(np.ptp(spreads[:, -10:], axis=1) < 1e-6) >= 0.95


def test_the_first_lessons_predictions(measure):
    assert measure(Scenario("", OPENING.replace(constriction=0.4)))[0].mean() < 0.1
    _, spreads = measure(Scenario("", OPENING.replace(inertia=(1, 1.2))))
    assert np.median(spreads[:, -1]) >= np.median(spreads[:, 20])
