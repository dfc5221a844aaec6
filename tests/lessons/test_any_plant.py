"""Lesson 11 offers its lab and its series to any plant, so here they meet random ones."""

import numpy as np
import pytest
from random_plants import shaped_case
from support.lab_driver import faults_at_the_ends

from chped_lib import (
    Demands,
    Dispatch,
    audit,
    labs,
    solve_series,
)
from chped_lib.study import batches


@pytest.mark.parametrize("number", range(600, 616))
def test_rows_of_any_plant_agree_with_the_exact_solver_whatever_the_batch(number, monkeypatch):
    _, plant, demand = shaped_case(number)
    scales = np.random.default_rng(number).uniform(0.8, 1.2, (2, 6))
    # The last row is the plant's own demand, so that at least one can be served.
    demands = Demands(demand.power * np.r_[scales[0], 1], demand.heat * np.r_[1, scales[1, 1:], 1])
    budget = {"particles": 20, "iterations": 60}
    series, exact = (
        solve_series(plant, demands, **budget),
        solve_series(plant, demands, method="exact"),
    )
    assert series.impossible.tolist() == exact.impossible.tolist()
    assert series.costs == pytest.approx(exact.costs, rel=0.01, nan_ok=True)
    assert series.feasible.any()
    for row in np.flatnonzero(series.feasible):
        report = audit(plant, demands[row], Dispatch(series.power[row], series.heat[row]))
        assert report.feasible and report.cost == series.costs[row]
    monkeypatch.setattr(batches, "BATCH", 1)
    assert np.array_equal(
        solve_series(plant, demands, **budget).costs, series.costs, equal_nan=True
    )


@pytest.mark.parametrize("number", [None, *range(8)])
def test_the_plant_lab_takes_any_plant_to_the_ends_of_its_controls(plant, number):
    lab = labs.plant_lab(plant if number is None else shaped_case(number)[1])
    assert faults_at_the_ends(lab)[0] == []
    assert lab._repr_mimebundle_()[0]["image/png"].startswith(b"\x89PNG")
