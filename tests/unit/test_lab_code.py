"""The code under a swarm lab runs in its notebook, and gives the run on screen."""

from dataclasses import replace
from functools import partial

import pytest
from support.lab_driver import use
from support.pasting_driver import pasted, shown_code

from chped_lib import SwarmSettings
from chped_lib.labs import swarm_lab
from chped_lib.labs.parts import pasting


@pytest.fixture
def names(monkeypatch):
    names = {}
    monkeypatch.setattr(pasting, "notebook_names", lambda: names)
    return names


def repeats(lab, names):
    run = pasted(lab, names)
    return (run.dispatch, run.settings) == (lab.run.dispatch, lab.run.settings)


def test_a_plant_and_a_rule_with_no_names_are_given_some_and_nothing_is_replaced(names, plant):
    def rule(share, velocity, position, own_best, swarm_best, rng):
        return share * velocity + swarm_best - position

    names |= {"plant": plant, "lab_plant": 1, "rule": rule, "_": (dearer := plant.units[1:])}
    method = SwarmSettings(velocity_rule=partial(rule, 0.5))
    labs = [swarm_lab(replace(plant, units=dearer), method=method, iterations=10) for _ in "12"]
    assert all(repeats(lab, names) for lab in labs)
    assert set(names) == {"plant", "lab_plant", "rule", "_", "lab_plant_2", "lab_rule"}


def test_a_rule_goes_by_its_name_in_the_notebook(names, plant):
    names |= {"mine": plant, "drift": lambda velocity, position, own, best, rng: best - position}
    lab = swarm_lab(plant, method=SwarmSettings(velocity_rule=names["drift"]), iterations=10)
    assert "velocity_rule=drift" in shown_code(lab) and repeats(lab, names)


@pytest.mark.parametrize("taken", ["solve", "Demand", "SwarmSettings", "math"])
def test_an_import_leaves_the_readers_own_names_alone(names, taken):
    names[taken] = object()
    lab = swarm_lab(iterations=10)
    use(lab, "True Cauchy")
    assert repeats(lab, names)
