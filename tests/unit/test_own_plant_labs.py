"""The labs that take a plant and a demand. tests/lessons tries them on many odd plants."""

from dataclasses import replace

import pytest
from support.lab_driver import controls, point, use, words

from chped_lib import ChpedError, ChpUnit, Demand, ImpossibleDemandError, Plant, Region, labs

LABS = [labs.region_lab, labs.dispatch_lab, labs.price_lab, labs.constraints_lab]


@pytest.mark.parametrize("lab", LABS)
def test_a_wrong_argument_is_named(lab):
    with pytest.raises(ChpedError, match="plant is 'five-unit'; give a Plant"):
        lab(plant="five-unit")
    with pytest.raises(ChpedError, match=r"demand is \(200, 115\); give a Demand"):
        lab(demand=(200, 115))


@pytest.mark.parametrize("lab", LABS)
def test_an_impossible_demand_is_explained(lab):
    if lab is labs.price_lab:
        assert "cannot serve 900 MW and 20 MWth" in words(lab(demand=Demand(900, 20)))
    else:
        with pytest.raises(ImpossibleDemandError, match=r"at most 522\.8 MW"):
            lab(demand=Demand(900, 20))


def test_a_plant_that_lists_no_demand_opens_at_half_load(plant):
    lab = labs.dispatch_lab(replace(plant, demands=[]))
    assert controls(lab)["Demand"].label == "half load: 310 / 230"
    assert words(lab).startswith("Feasible")


def test_a_demand_hatches_what_it_rules_out_of_a_region(demand):
    lab = labs.region_lab(demand=demand)
    strokes = [m for m in lab._charts.row["charts"][0]["marks"] if m.get("width") == 1]
    ends = [end for stroke in strokes for end in stroke["points"]]
    assert ends and all(heat > 115 or power > 156 for heat, power in ends)
    point(lab, "drag", "point", 40, 160)
    assert "can make up" in words(lab)
    point(lab, "drag", "point", 40, 161)
    assert "delivers at least 201.0 MW" in words(lab)
    assert "rule" not in repr(labs.region_lab()._charts.row)


def test_a_dent_splits_the_range_of_heat_and_each_unit_has_sliders_of_its_size(plant):
    u2 = plant.unit("U2")
    roof = Region(power=[1, 1, 4, 2, 4], heat=[0, 4, 4, 2, 0])
    lab = labs.region_lab(Plant(units=[u2, ChpUnit(name="V", cost=u2.cost, region=roof)]))
    opening = words(lab)
    controls(lab)["Unit"].label = "V"
    assert "is feasible" in words(lab) and controls(lab)["Power, MW"].max < 5
    use(lab, "Power, MW", 3)
    assert "from 0.000 to 1.000, or from 3.000 to 4.000 MWth" in words(lab)
    use(lab, "Reset")
    assert words(lab) == opening and controls(lab)["Power, MW"].max > 247
