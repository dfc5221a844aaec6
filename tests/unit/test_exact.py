import _thread
import math
import signal
import threading

import pytest
from support.known import BEST_KNOWN_48

from chped_lib import (
    ChpedError,
    Demand,
    ImpossibleDemandError,
    audit,
    load_plant,
    run_trials,
    solve,
    solve_exact,
)
from chped_lib.exact import formulation


def test_the_papers_optimum_is_sharp_enough_for_a_log_scale(plant, demand):
    best = solve_exact(plant, demand)
    assert best.cost == pytest.approx(9257.075, abs=1e-7)
    assert best.dispatch.power == pytest.approx([0, 160, 40, 0], abs=1e-6)
    assert best.dispatch.heat == pytest.approx([0, 40, 75, 0], abs=1e-6)


@pytest.mark.parametrize("seconds", [0, 1])
def test_the_time_limit_gives_a_dispatch_and_a_bound_but_no_proof(seconds):
    plant = load_plant("48-unit")
    best = solve_exact(plant, plant.demands[0], time_limit=seconds)
    assert not best.proved
    assert audit(plant, plant.demands[0], best.dispatch).feasible
    assert best.lower_bound < BEST_KNOWN_48 <= best.cost + 0.01
    assert "not proved" in repr(best)


@pytest.mark.parametrize("solver", [solve_exact, solve, run_trials])
@pytest.mark.parametrize(
    ("power", "heat", "message"),
    [
        (600, 115, "77.2 MW too much power.*at most 522.8 MW"),
        (100, 50, "21 MW too little power.*at least 121 MW"),
        (200, 4000, "989.2 MWth too much heat.*at most 3010.8 MWth"),
        (130, 20, "not both together.*20 MWth.*139.403 to 522.8 MW.*9.403 MW too little"),
        (520, 3000, "not both together.*too much"),
    ],
)
def test_an_impossible_demand_is_explained_with_numbers(plant, solver, power, heat, message):
    budget = {} if solver is solve_exact else {"iterations": 3}
    with pytest.raises(ImpossibleDemandError, match=message):
        solver(plant, Demand(power, heat), **budget)


def test_losses_count_against_the_most_that_a_plant_delivers():
    plant = load_plant("seven-unit-lossy")
    nameplate = sum(unit.p_max for unit in plant.units)
    with pytest.raises(ImpossibleDemandError, match="too much power"):
        solve_exact(plant, Demand(nameplate - 1, 150))


def test_the_very_edge_is_served_and_a_hair_beyond_is_not(plant):
    assert solve_exact(plant, Demand(522.8, 0)).proved
    assert solve_exact(plant, Demand(121, 179.8)).proved
    with pytest.raises(ImpossibleDemandError):
        solve_exact(plant, Demand(522.8 + 1e-5, 0))


@pytest.mark.parametrize("seconds", [-1, math.nan, "60"])
def test_a_bad_time_limit_is_refused(plant, demand, seconds):
    with pytest.raises(ChpedError, match="time_limit"):
        solve_exact(plant, demand, time_limit=seconds)


def test_an_interrupt_with_no_signal_stops_scip_as_on_windows(monkeypatch, plant, demand):
    big, models, run = load_plant("48-unit"), [], formulation.optimise_until_stopped

    def stopped_soon(model):
        models.append(model)
        threading.Timer(0.3, _thread.interrupt_main).start()
        run(model)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job has none
    try:
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(formulation, "optimise_until_stopped", stopped_soon)
            solve_exact(big, big.demands[0], time_limit=60)
    finally:
        signal.signal(signal.SIGINT, before)
    assert [model.getStatus() for model in models] == ["userinterrupt"]
    assert solve_exact(plant, demand).proved


@pytest.mark.parametrize(("tick", "limit"), [(0, 0.5), (1, 1.5)])
def test_a_clock_of_whole_seconds_cannot_cut_scip_short(monkeypatch, plant, tick, limit):
    monkeypatch.setattr(formulation, "TICK", tick)
    (posed := formulation.Formulation(plant)).solve(0.5)
    assert posed.model.getParam("limits/time") == limit
