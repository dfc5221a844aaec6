"""Prices and servable demands, each held against the exact solver."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from random_plants import random_case
from support.lab_driver import use

from chped_lib import (
    ChpedError,
    Demand,
    ImpossibleDemandError,
    Losses,
    labs,
    load_plant,
    marginal_prices,
    servable_demands,
    solve_exact,
)
from chped_lib.exact.impossible import power_limits
from chped_lib.plots import plot_servable

seeds, corner_shares = st.integers(0, 299), st.sampled_from([0, 0.3, 1])


@pytest.mark.parametrize(
    ("demand", "power", "heat"),
    [
        ((200, 115), (26.78, 26.78), (11.56, 11.56)),
        ((200, 75), (25.54, 25.54), (4.09, 9.16)),  # a kink
        ((200, 0), (25.26, 25.26), (-math.inf, 1.08)),
        ((200, 260), (25.96, 25.96), (23.4, 23.4)),
        ((420, 115), (50, 50), (8.49, 8.49)),
    ],
)
def test_the_prices_that_lesson_09_quotes(plant, demand, power, heat):
    prices = marginal_prices(solve_exact(plant, Demand(*demand)))
    assert (prices.power_below, prices.power) == pytest.approx(power, abs=0.006)
    assert (prices.heat_below, prices.heat) == pytest.approx(heat, abs=0.006)


def test_binding_limits_are_named():
    plant = load_plant("seven-unit")
    binding = marginal_prices(solve_exact(plant, plant.demands[0])).binding
    assert list(binding) == ["U2", "U3", "U4", "U5", "U6"]
    assert "valve" in binding["U2"] and "edge" in binding["U5"] and "corner" in binding["U6"]


@given(seeds, corner_shares)
@example(148, 0.3)  # just inside a sliver of a region
@example(270, 1)  # a little more heat needs a quite different dispatch
@settings(max_examples=40)
def test_a_price_is_the_slope_of_the_optimal_cost(seed, on_corners):
    plant, demand, _ = random_case(seed, on_corners)
    best = solve_exact(plant, demand)
    prices = marginal_prices(best)
    for name, step in (("power", (1, 0)), ("heat", (0, 1))):
        for side, price in ((1, getattr(prices, name)), (-1, getattr(prices, f"{name}_below"))):
            moved = np.array([demand.power, demand.heat]) + 0.002 * side * np.array(step)
            try:
                slope = side * (solve_exact(plant, Demand(*moved)).cost - best.cost) / 0.002
            except ChpedError:
                slope = side * math.inf
            if math.isinf(price) and math.isfinite(slope):
                assert side * slope * 0.002 > 1 and "a jump in cost" in repr(prices)
            else:
                assert price == pytest.approx(slope, rel=0.01, abs=0.05)


@given(seeds, corner_shares)
@settings(max_examples=40)
def test_the_shape_and_the_nearest_demand_agree_with_the_exact_solver(seed, on_corners):
    plant, demand, _ = random_case(seed, on_corners)
    shape, rng = servable_demands(plant), np.random.default_rng(seed)
    assert shape.nearest(demand) == demand
    wanted = Demand(*rng.uniform(0, 2, 2) * [demand.power + 9, demand.heat + 9])
    near = shape.nearest(wanted)
    assert solve_exact(plant, near).report.feasible
    if near != wanted:
        with pytest.raises(ImpossibleDemandError):
            solve_exact(plant, wanted)
        closest = np.hypot(shape.power - wanted.power, shape.heat - wanted.heat).min()
        assert math.hypot(near.power - wanted.power, near.heat - wanted.heat) <= closest + 0.05


def test_the_outline_of_a_large_plant_matches_the_solvers_limits():
    plant = load_plant("24-unit")
    shape = servable_demands(plant)
    for_scip = replace(plant, losses=Losses(B=np.zeros((19, 19))))
    for heat in (3, 90, 333, 700, 3300, 3700):
        low, high = power_limits(for_scip, heat)
        edge = (low - 0.01, low + 0.01, high - 0.01, high + 0.01)
        assert [shape.contains(Demand(p, heat)) for p in edge] == [False, True, True, False]


def test_the_figure_and_the_lab_mark_an_impossible_demand(plant):
    figure = plot_servable(servable_demands(plant), [*plant.demands, Demand(130, 20)])
    assert "served (3), and crosses cannot (1)" in figure.description
    lab = labs.price_lab()
    use(lab, "Power, MW", 560)
    assert "nearest demand that it can, 522.8 MW and 115.0" in " ".join(lab._charts.row["lines"])
