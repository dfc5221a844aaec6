"""A plant in kW, GW or rupiah is the same plant, and every claim about it must be the same."""

import numpy as np
import pytest
from random_plants import random_case
from support.other_units import restated

from chped_lib import (
    ChpedError,
    Cost,
    Demand,
    Dispatch,
    HeatUnit,
    ImpossibleDemandError,
    Plant,
    PowerUnit,
    SwarmSettings,
    Valve,
    audit,
    compare,
    contest,
    load_plant,
    marginal_prices,
    run_trials,
    servable_demands,
    solve,
    solve_exact,
    solve_series,
    summarise,
)
from chped_lib.model.scale import Scale, scale_of

SMALL = ["four-unit", "five-unit", "seven-unit", "seven-unit-lossy"]
EXTREMES = [(0.001, 0.001), (0.001, 50_000), (1000, 0.001), (1000, 50_000)]


def factors(seed):
    """Outputs from × 0.001 to × 1,000, and money from × 0.001 to × 50,000."""
    return 10 ** np.random.default_rng(seed).uniform([-3, -3], [3, np.log10(50_000)])


def prices_of(optimum):
    prices = marginal_prices(optimum)
    return np.array([prices.power, prices.heat, prices.power_below, prices.heat_below])


def assert_same_proof(plant, demand, power, money, heat=None):
    task = restated(plant, demand, power, heat, money)
    usual, other = solve_exact(plant, demand), solve_exact(*task)
    assert usual.proved and other.proved and audit(*task, other.dispatch).feasible
    assert other.cost / money == pytest.approx(usual.cost, abs=0.002)
    assert usual.cost - 0.02 <= other.lower_bound / money <= usual.cost + 0.002
    per_unit = np.array([power, heat or power] * 2) / money
    assert prices_of(other) * per_unit == pytest.approx(prices_of(usual), rel=1e-3, abs=0.01)
    assert list(marginal_prices(other).binding) == list(marginal_prices(usual).binding)


@pytest.mark.parametrize("on_corners", [0, 0.3, 1])
@pytest.mark.parametrize("seed", [*range(30), 599])  # 599 has a unit beside a step in its region
def test_a_random_plant_has_the_same_optimum_and_prices_in_any_units(seed, on_corners):
    assert_same_proof(*random_case(seed, on_corners)[:2], *factors(seed))


@pytest.mark.parametrize("seed", range(20))
def test_a_bundled_plant_has_the_same_optimum_and_prices_in_any_units(seed):
    plant = load_plant(SMALL[seed % len(SMALL)])
    assert_same_proof(plant, plant.demands[seed % len(plant.demands)], *factors(seed))


@pytest.mark.parametrize("name", SMALL)
@pytest.mark.parametrize(("output", "money"), EXTREMES)
def test_the_extremes_of_units(name, output, money):
    plant = load_plant(name)
    assert_same_proof(plant, plant.demands[0], output, money)


@pytest.mark.parametrize(("power", "heat"), [(1000, 1), (1, 1000), (0.001, 3.6)])
def test_power_and_heat_need_not_share_their_units(power, heat):
    plant = load_plant("seven-unit-lossy")
    assert_same_proof(plant, plant.demands[0], power, 1, heat)


@pytest.mark.parametrize(
    ("name", "demand", "output", "money", "cost"),
    [
        ("seven-unit", (750, 130), 1000, 1, 10688.79),
        ("seven-unit-lossy", (778, 155), 1000, 1, 11554.82),
        ("seven-unit", (750, 130), 1, 25_000, 10688.79),
        ("five-unit", (300, 150), 1, 16_000, 13672.83),
        ("five-unit", (250, 175), 1, 25_000, 12116.60),
        ("five-unit", (160, 220), 1, 25_000, 11758.06),
    ],
)
def test_optima_in_kilowatts_and_in_rupiah(name, demand, output, money, cost, capfd):
    plant, wanted = restated(load_plant(name), Demand(*demand), output, money=money)
    best = solve_exact(plant, wanted)
    assert best.proved and best.cost / money == pytest.approx(cost, abs=0.01)
    assert solve_series(plant, [wanted], method="exact").total == best.cost
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("name", ["four-unit", "seven-unit-lossy"])
@pytest.mark.parametrize(("output", "money"), EXTREMES[1:3])
def test_the_same_demands_can_be_served(name, output, money):
    plant = load_plant(name)
    other, _ = restated(plant, plant.demands[0], output, money=money)
    usual, shape = servable_demands(plant), servable_demands(other)
    assert shape.power / output == pytest.approx(usual.power, abs=1e-3)
    assert shape.heat / output == pytest.approx(usual.heat, abs=1e-3)
    low, _ = usual.power_range(20)
    inside, outside = (Demand((low + x) * output, 20 * output) for x in (5e-4, -5e-4))
    assert shape.contains(inside) and not shape.contains(outside)
    assert solve_exact(other, shape.nearest(outside)).proved
    with pytest.raises(ImpossibleDemandError, match="not both together"):
        solve_exact(other, outside)


@pytest.mark.parametrize(("output", "money"), EXTREMES)
def test_the_same_trials_reach_the_optimum(plant, demand, output, money):
    task = restated(plant, demand, output, money=money)
    short = {"method": "tviw", "trials": 20, "iterations": 20, "particles": 20}
    usual, other = run_trials(plant, demand, **short), run_trials(*task, **short)
    gaps = usual.costs - 9257.075
    assert other.costs / money == pytest.approx(usual.costs, abs=1e-3)
    fewest, most = (gaps <= 0.003).sum(), (gaps <= 0.03).sum()  # reach is rounded to a power of 10
    assert 0 < fewest <= most < 20
    best = solve_exact(*task)
    for optimum in (best, best.cost):
        assert fewest <= summarise(other, optimum).reached <= most
    assert compare(other, other).ties == pytest.approx(compare(usual, usual).ties, abs=0.15)
    assert "2 of 2" in repr(contest(*task, {"tuned": "tuned"}, trials=2))


@pytest.mark.parametrize("output", [0.001, 1000])
@pytest.mark.parametrize("handling", ["repair", "slack"])
def test_a_swarm_meets_the_losses_in_any_units(output, handling):
    plant = load_plant("seven-unit-lossy")
    method = SwarmSettings(constraints=handling)
    usual = solve(plant, plant.demands[0], method=method, iterations=10)
    task = restated(plant, plant.demands[0], output)
    other = solve(*task, method=method.replace(penalty=10_000 / output), iterations=10)
    assert other.feasible and other.cost == pytest.approx(usual.cost, abs=0.01)


@pytest.mark.parametrize("output", [0.001, 1, 1000])
def test_the_audit_forgives_the_same_share_in_any_units(plant, demand, output):
    for short, feasible in ((1e-7, True), (1e-5, False)):
        made = np.array([[0, 160 - short, 40, 0], [0, 40, 75, 0]]) * output
        assert audit(*restated(plant, demand, output), Dispatch(*made)).feasible == feasible


@pytest.mark.parametrize("name", [*SMALL, "24-unit", "48-unit"])
def test_plants_in_megawatts_and_dollars_keep_the_usual_tolerances(name):
    plant = load_plant(name)
    assert {scale_of(plant, demand) for demand in plant.demands} == {Scale(1, 1)}


def test_a_dear_unit_with_no_real_limit_does_not_loosen_the_proof(plant, demand):
    spare = [
        PowerUnit(name="unserved power", cost=Cost(p=1e6), p_min=0, p_max=1e12),
        HeatUnit(name="unserved heat", cost=Cost(h=1e6), h_min=0, h_max=1e300),
    ]
    backed = Plant(units=[*plant.chp_units, *spare])
    best = solve_exact(backed, demand)
    assert scale_of(backed, demand) == Scale(1, 1)
    assert best.proved and best.cost == pytest.approx(9257.075, abs=1e-3)


def test_tables_keep_their_digits_in_other_units(plant, demand):
    best = solve_exact(*restated(plant, demand, 0.001, money=0.001))
    assert "0.160000" in repr(best) and "less than 9.25707 " in repr(best)
    in_kilowatts = repr(marginal_prices(solve_exact(*restated(plant, Demand(200, 75), 1000))))
    assert "0.02554" in in_kilowatts and in_kilowatts.count("a kink") == 1


def test_a_cost_that_overflows_is_refused():
    for make in (lambda: Cost(p2=1e308), lambda: Valve(amplitude=-1e308, frequency=1)):
        with pytest.raises(ChpedError, match=r"1e\+308; give a number from"):
            make()
    vast = Plant(units=[PowerUnit(name="A", cost=Cost(p2=1e99), p_min=0, p_max=1e200)])
    with pytest.raises(ChpedError, match="too large to compute"):
        audit(vast, Demand(1e150, 0), Dispatch([1e150], [0]))
    with pytest.raises(ChpedError, match="too large to compute"):
        solve_exact(vast, Demand(1e150, 0))
