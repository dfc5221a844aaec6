"""The cost map is within 0.5% of SCIP, and rules out the same points, on plants of every shape."""

from dataclasses import replace

import numpy as np
import pytest
from cost_maps import checks
from random_plants import random_case, shaped_case
from support.known import PAPER_OPTIMA, ROOT
from support.other_units import copies, restated

from chped_lib import Demand, Plant, Valve, cost_map, load_plant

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


@pytest.mark.parametrize("seed", [21, 38, 184, 191])
def test_a_lone_maker_of_power_has_a_map_despite_losses(seed):
    plant, demand, dispatch = random_case(seed)
    view = cost_map(plant, demand, "U0")
    assert plant.losses and len(plant.power_makers) == 1
    assert np.nanmedian(np.where(np.isnan(view.costs), np.nan, view.power[:, None])) == (
        pytest.approx(dispatch.power[0], abs=3)
    )


def test_losses_leave_the_map_close():
    plant = load_plant("seven-unit-lossy")
    found = checks(plant, plant.demands[0], plant.unit("U5"), 3)
    assert max(check.error for check in found) < 0.005
    assert sum(check.error > 0 for check in found) >= 3


def test_an_approximate_map_says_so_and_is_close(plant):
    lossy = load_plant("seven-unit-lossy")
    view = cost_map(lossy, lossy.demands[0], "U6")
    assert view.note == "approximate: losses"
    assert np.nanmin(view.costs) == pytest.approx(10111.267, abs=2)
    view = cost_map(copies(plant, 5), Demand(1000, 575), "U3.0")
    assert view.note == "coarse: 20 units"
    assert np.nanmin(view.costs) == pytest.approx(5 * PAPER_OPTIMA[0], rel=0.002)
    assert "Coarse: 20 units." in repr(view)


def test_valves_with_too_many_cusps_go_on_the_grid(plant, demand):
    fine = replace(plant.units[0], p_max=100, valve=Valve(amplitude=100, frequency=5))
    units = [*plant.units[1:3], *(replace(fine, name=name) for name in "abc")]
    view = cost_map(Plant(units=units), demand, "U2")
    assert view.note == "coarse: 5 units"
    assert np.nanmin(view.costs) == pytest.approx(PAPER_OPTIMA[0], rel=0.005)
