"""The cost map is within 0.5% of SCIP, and rules out the same points, on plants of every shape."""

from dataclasses import replace

import pytest
from cost_maps import checks
from random_plants import shaped_case
from support.known import ROOT
from support.other_units import restated

from chped_lib import Demand, load_plant

SEVEN = replace(load_plant("seven-unit"), losses=None)
FIVE = load_plant("five-unit")
TASKS = {
    "dents and a step": (FIVE, FIVE.demands[0]),
    "a tight demand": (FIVE, FIVE.demands[2]),
    "valve points": (SEVEN, SEVEN.demands[0]),
    "back pressure": (load_plant(ROOT / "data/templates/plant.toml"), Demand(80, 120)),
    "kW and rupiah": restated(FIVE, FIVE.demands[1], power=1000, money=16_000),
    "GW and millions": restated(FIVE, FIVE.demands[1], power=1e-3, money=1e-6),
}


def assert_close(found):
    assert max(check.error for check in found) < 0.005
    assert all(check.agree_on_feasibility and not check.note for check in found)


@pytest.mark.parametrize("name", TASKS)
def test_every_units_map(name):
    plant, demand = TASKS[name]
    assert_close([check for unit in plant.units for check in checks(plant, demand, unit, 1)])


def test_random_plants_without_losses():
    found = []
    for seed in range(40):
        _, plant, demand = shaped_case(seed)
        if not plant.losses:
            found += checks(plant, demand, plant.units[seed % len(plant.units)], 2)
    exact = [check for check in found if check.note != "approximate: drawn wider"]
    assert len(exact) > 0.85 * len(found) > 60
    assert_close(exact)


def test_a_steep_edge_is_meshed_as_finely_as_a_flat_one():
    _, plant, demand = shaped_case(1022)  # U4's roof climbs 97 MW in 6 MWth
    assert max(check.error for check in checks(plant, demand, plant.units[0], 3, 1022)) < 0.001


def test_losses_leave_the_map_close():
    plant = load_plant("seven-unit-lossy")
    found = checks(plant, plant.demands[0], plant.unit("U5"), 3)
    assert max(check.error for check in found) < 0.005
    assert sum(check.error > 0 for check in found) >= 3
