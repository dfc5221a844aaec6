"""The paper's results, at the paper's budget."""

import csv

import numpy as np
import pytest
from known import PAPER_OPTIMA, ROOT

from chped_lib import SwarmSettings, audit, run_trials
from chped_lib.cli import main
from chped_lib.study.paper import published


@pytest.mark.parametrize("case", range(3))
@pytest.mark.parametrize("constraints", ["repair", "slack"])
@pytest.mark.parametrize("preset", ["pso", "tviw", "tviw-cd"])
def test_the_targets_are_met(plant, preset, constraints, case):
    method = SwarmSettings.preset(preset).replace(constraints=constraints)
    demand, plain = plant.demands[case], preset == "pso"
    trials = run_trials(plant, demand, method=method, trials=50 if plain else 500)
    gaps = trials.costs - PAPER_OPTIMA[case]
    assert -1e-6 < gaps[:50].min() <= (1 if plain else 0.001)
    assert plain or np.mean(gaps <= 0.01) >= 0.98
    for dispatch, feasible in zip(trials.dispatches, trials.feasible, strict=True):
        assert audit(plant, demand, dispatch, tolerance=1e-6).feasible == feasible


def test_reproduce_prints_our_runs_under_the_papers_rows(plant, capsys):
    assert main(["reproduce"]) == 0
    out = capsys.readouterr().out
    assert out.isascii() and "slack units P2 and H2" in out
    assert all(f"Table {n}. Case {case}" in out for case, n in enumerate((1, 3, 5), start=1))
    lines = [line.split() for line in out.splitlines()]
    at = lines.index(["PSO", "paper", "8556.746", "8604.841", "9352.704", "143.4"])
    method = SwarmSettings.preset("pso").replace(constraints="slack")
    costs = run_trials(plant, plant.demands[1], method=method, seed=0).costs
    ours = [f"{x:.4f}" for x in (costs.min(), costs.mean(), costs.max(), costs.std(ddof=1))]
    assert lines[at + 1][:5] == ["ours", *ours]


def test_the_stored_tables_are_whole_and_consistent():
    assert len(published()) == 9
    for row in published():
        optimum = PAPER_OPTIMA[int(row.case) - 1]
        assert optimum <= float(row.min) <= float(row.mean) <= float(row.max)
    with (ROOT / "data/paper/tables-2-4-6.csv").open(encoding="utf-8") as file:
        others = list(csv.DictReader(file))
    assert [sum(row["table"] == n for row in others) for n in "246"] == [19, 13, 13]
    assert all(0 < float(r["min"]) - PAPER_OPTIMA[int(r["case"]) - 1] + 0.01 < 200 for r in others)
