"""The swarm lab finds something true to draw for any plant."""

import json

import numpy as np
import pytest
from support.lab_driver import controls, use
from support.odd_plants import ODD_PLANTS
from support.reliefs import relief_in

from chped_lib import Demand
from chped_lib.charts.relief import heights_of
from chped_lib.labs import swarm_lab


def demand_for(plant):
    """Return the plant's first demand, or one that leaves every unit some room."""
    power = sum(0.6 * unit.p_min + 0.4 * unit.p_max for unit in plant.units)
    heat = sum(min(0.6 * unit.h_min + 0.4 * unit.h_max, unit.h_min + 70) for unit in plant.units)
    return plant.demands[0] if plant.demands else Demand(power, heat)


@pytest.mark.parametrize("name", ODD_PLANTS)
def test_every_panel_and_every_slice_draws(name):
    plant = ODD_PLANTS[name]
    lab = swarm_lab(plant, demand_for(plant), method="tviw", particles=6, iterations=10)
    for chart in lab._player.landscape:
        assert chart["marks"] and (not chart["key"] or np.nanmin(heights_of(relief_in(chart))) < 2)
    assert lab._player.landscape and lab._picture()
    for variable in controls(lab)["up"].options[:4] if "up" in controls(lab) else ():
        use(lab, "up", variable)
        assert "fault" not in lab._player.message["text"]
        json.dumps([lab._player.landscape, lab._player.flight], default=len, allow_nan=False)
