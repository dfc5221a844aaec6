import math
import re

import numpy as np
import pytest
from support.known import PAPER_OPTIMA

from chped_lib import ChpedError, Demand, Dispatch, HeatUnit, Plant, audit, load_plant, solve_exact


@pytest.mark.parametrize(("case", "p2", "h2"), [(0, 160, 40), (1, 135, 35), (2, 185, 50)])
def test_the_known_optima_pass_at_their_known_costs(plant, case, p2, h2):
    report = audit(plant, plant.demands[case], Dispatch([0, p2, 40, 0], [0, h2, 75, 0]))
    assert report.feasible
    assert report.cost == pytest.approx(PAPER_OPTIMA[case], abs=1e-9)


def test_every_violation_is_named_with_its_size(plant, demand):
    report = audit(plant, demand, Dispatch([152, 160, 43.5, 1], [3, 40, 15, -4]))
    assert {(v.unit, v.constraint): v.amount for v in report.violations} == pytest.approx(
        {
            ("U1", "power limit"): 2,
            ("U1", "heat limit"): 3,
            ("U3", "region"): 0.5,
            ("U4", "power limit"): 1,
            ("U4", "heat limit"): 4,
            (None, "power balance"): 156.5,
            (None, "heat balance"): 61,
        }
    )
    for shown in (repr(report), report._repr_html_()):
        assert "NOT FEASIBLE" in shown
        assert "U1 is 2 MW above its maximum of 150" in shown
        assert "U4 is 4 MWth below its minimum of 0" in shown
        assert "61 MWth too little heat" in shown


def test_the_tolerance_is_a_millionth_unless_set(plant, demand):
    def off_by(error):
        return Dispatch([error, 160, 40, 0], [0, 40, 75, 0])

    assert audit(plant, demand, off_by(0.9e-6)).feasible
    assert not audit(plant, demand, off_by(1.1e-6)).feasible
    assert audit(plant, demand, off_by(1e-3), tolerance=1e-2).feasible


@pytest.mark.parametrize(
    ("power", "heat", "cost", "outside"),
    [
        ([41.899, 64.0012, 10, 44.1006], [95.5961, 40, 24.4042, 60], 11752.0581, {"U4": 0.2436}),
        (
            [41.9101, 63.8002, 10, 44.2904],
            [95.6299, 40, 24.37, 60],
            11748.8222,
            {"U2": 0.0639, "U4": 0.1339},
        ),
    ],
)
def test_dispatches_that_beat_the_optimum_lie_outside_a_region(power, heat, cost, outside):
    dispatch = Dispatch([*power, 0], [0, *heat])
    report = audit(load_plant("five-unit"), Demand(160, 220), dispatch, tolerance=1e-3)
    assert report.cost == pytest.approx(cost, abs=1e-4)
    assert {v.unit: v.amount for v in report.violations} == pytest.approx(outside, abs=1e-4)


def test_losses_follow_eq_11_and_enter_the_balance():
    plant = load_plant("seven-unit-lossy")
    power = np.array([50, 100, 110, 200, 100, 40.0])
    expected = power @ np.array(plant.losses.B) @ power + power @ plant.losses.B0 + 0.056
    report = audit(plant, plant.demands[0], Dispatch([*power, 0], [0, 0, 0, 0, 30, 75, 45]))
    assert report.loss == pytest.approx(expected)
    assert [v.amount for v in report.violations] == pytest.approx([expected])


def test_cubic_and_valve_costs():
    cubic, rippled = load_plant("five-unit").units[0], load_plant("seven-unit").units[0]
    assert cubic.fuel_cost(power=100) == pytest.approx(254.8863 + 769.97 + 17.2 + 115)
    assert rippled.fuel_cost(power=50) == pytest.approx(145 + 100 * math.sin(0.042 * 40))


def test_bad_arguments_name_the_mend(plant, demand):
    with pytest.raises(ChpedError, match=r"3 power and 3 heat entries.*4 units"):
        audit(plant, demand, Dispatch([0, 160, 40], [40, 75, 0]))
    with pytest.raises(ChpedError, match="dispatch heat, entry 2, is nan"):
        Dispatch([0, 0], [0, math.nan])
    with pytest.raises(ChpedError, match="give a Demand"):
        audit(plant, (200, 115), Dispatch([], []))
    with pytest.raises(ChpedError, match="power demand is -1"):
        Demand(-1, 0)


def test_names_stay_text_in_tables(plant):
    boiler = HeatUnit(name="<b>$a_1$</b>", cost=plant.units[3].cost, h_min=0, h_max=1)
    odd = Plant(name="<script>", units=[boiler])
    for shown in (odd, audit(odd, Demand(0, 5), Dispatch([0], [5]))):
        html = shown._repr_html_()
        assert "&lt;b&gt;<span>$</span>a_1<span>$</span>&lt;/b&gt;" in html
        assert "<script>" not in html


def test_a_dispatch_rounded_as_papers_print_it_is_told_so():
    plant = load_plant("seven-unit-lossy")
    best = solve_exact(plant, plant.demands[0]).dispatch
    printed = Dispatch(best.power.round(4), best.heat.round(4))
    report = audit(plant, plant.demands[0], printed)
    assert not report.feasible and "This may be rounding" in repr(report)
    advised = float(re.search(r"tolerance=(\S+)", repr(report))[1])
    assert advised <= 1e-3 and audit(plant, plant.demands[0], printed, tolerance=advised).feasible
    short = Dispatch(printed.power - [0.01, *[0] * 6], printed.heat)
    assert "rounding" not in repr(audit(plant, plant.demands[0], short))
