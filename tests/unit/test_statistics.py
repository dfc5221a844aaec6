import io
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import stats

from chped_lib import (
    ChpedError,
    SwarmSettings,
    compare,
    progress,
    run_trials,
    solve,
    solve_exact,
    summarise,
    sweep,
)
from chped_lib.plots import plot_trials

NAN = math.nan


def test_one_stuck_run_in_fifty_gives_the_papers_column():
    summary = summarise([9257.075] * 49 + [9778.675], 9257.075)
    assert (summary.min, summary.median, summary.max) == (9257.075, 9257.075, 9778.675)
    assert (round(summary.mean, 4), round(summary.std, 2)) == (9267.507, 73.77)
    assert (summary.reached, summary.share) == (49, 0.98)
    assert summary.interval == pytest.approx((0.8935, 0.9995), abs=1e-4)


def test_infeasible_trials_are_counted_and_never_cheapest():
    summary = summarise([NAN, NAN, NAN, 5, 7], optimum=5)
    assert (summary.trials, summary.infeasible, summary.min, summary.share) == (5, 3, 5, 0.2)
    assert math.isnan(summary.median)
    assert math.isnan(summarise([NAN], optimum=5).min)
    result = compare([NAN] * 10, [1e9] * 10, names=("broken", "dear"))
    assert result.effect == -1 and "dear tends to end cheaper" in result.sentence
    assert compare([NAN] * 3, [NAN] * 3).ties == 1


def test_a_summary_names_its_method_and_leaves_out_a_cheating_cost(plant, demand):
    weak = SwarmSettings(constraints="penalty", penalty=1)
    summary = summarise(run_trials(plant, demand, method=weak, trials=3), 9257.075)
    assert math.isnan(summary.min) and summary.reached == 0
    assert "penalty of 1" in repr(summary)


def test_with_no_tolerance_the_comparison_is_mann_and_whitneys():
    rng = np.random.default_rng(0)
    a, b = rng.normal(0, 1, 30), rng.normal(0.5, 1, 40)
    result, reference = compare(a, b, tolerance=0), stats.mannwhitneyu(a, b)
    assert result.effect == pytest.approx(1 - 2 * reference.statistic / 1200)
    assert result.p_value == pytest.approx(reference.pvalue, abs=0.01)
    assert result.interval[0] < result.effect < result.interval[1]
    assert compare(b, a, tolerance=0).effect == -result.effect


@pytest.mark.parametrize("sizes", [(4, 6), (12, 15)], ids=["every deal", "shuffles"])
def test_the_p_value_is_that_of_scipys_permutation_test(sizes):
    costs = np.random.default_rng(0).normal(np.repeat([0, 0.6], sizes))
    ranks = np.split(stats.rankdata(costs), sizes[:1])
    reference = stats.permutation_test(ranks, lambda x, _, axis: x.sum(axis), rng=1).pvalue
    ours = compare(*np.split(costs, sizes[:1]), tolerance=0).p_value
    assert ours == pytest.approx(reference, abs=1e-12 if sum(sizes) == 10 else 0.02)


def test_differences_below_the_tolerance_are_ties_wherever_they_fall():
    result = compare([0.0099] * 30, [0.0101] * 30)
    assert (result.ties, result.p_value) == (1, 1)
    assert "does not prove there is none" in result.sentence
    assert compare([0.0099] * 30, [0.0101] * 30, tolerance=1e-6).p_value < 0.001


@pytest.mark.parametrize("stuck", [1, 2, 6])
def test_on_counts_of_stuck_runs_it_agrees_with_fishers_test(stuck):
    result = compare([0.0] * 50, [0.0] * (50 - stuck) + [521.6] * stuck)
    fisher = stats.fisher_exact([[0, 50], [stuck, 50 - stuck]]).pvalue
    assert result.p_value == pytest.approx(fisher, abs=0.03)
    assert ("tends to end cheaper" in result.sentence) == (fisher < 0.05)


@pytest.mark.parametrize("bad", [[], [[1, 2]], "costs", [1, math.inf], None])
def test_what_is_not_a_list_of_costs_is_refused(bad):
    with pytest.raises(ChpedError, match="list of costs"):
        summarise(bad, 0)


@pytest.mark.parametrize(
    "over",
    [
        {"inertia": [0.3, (0.9, 0.4)], ("cognitive", "social"): [2.05, 2.5, 3]},
        {"cauchy_angle": [None, 0, 1, math.pi], "cauchy_constant": [None, 0.2]},
        {"velocity_limit": [0.1, None], "constraints": ["slack", "repair", "penalty"]},
        {"penalty": [1, 100], "constriction": [None, 0.5, "phi"]},
        {"slack_power": ["U1", "U2"], "printed_inertia": [False, True]},
    ],
    ids=lambda over: str(next(iter(over))),
)
def test_each_cell_of_a_sweep_is_what_run_trials_gives(plant, demand, over):
    budget = {"trials": 3, "particles": 6, "iterations": 12, "seed": 4}
    grid = sweep(plant, demand, over, method=SwarmSettings(constraints="slack"), **budget)
    assert grid.costs.shape == (*map(len, over.values()), 3)
    for place in np.ndindex(grid.costs.shape[:2]):
        replayed = grid.at(*place).replay(2)
        for key, values, index in zip(over, over.values(), place, strict=True):
            for name in key if isinstance(key, tuple) else [key]:
                assert replayed.settings == replayed.settings.replace(**{name: values[index]})
        alone = run_trials(plant, demand, method=replayed.settings, **budget)
        assert grid.at(*place).dispatches == alone.dispatches
        np.testing.assert_array_equal(grid.costs[place], alone.costs)
    assert grid.reached(1e9).shape == grid.costs.shape[:2]
    assert len(repr(grid).splitlines()) == grid.costs[..., 0].size + 3


@pytest.mark.parametrize(
    ("over", "message"),
    [
        ({}, "one or two settings"),
        ({"inertia": 0.5}, "give a list"),
        ({"inertia": []}, "at least one value"),
        ({"social": [2], ("social", "cognitive"): [2]}, "once"),
        ({"particle": [10]}, "the setting 'particle'.*Did you mean 'particles'"),
    ],
)
def test_a_bad_sweep_is_refused(plant, demand, over, message):
    with pytest.raises(ChpedError, match=message):
        sweep(plant, demand, over)


def test_slow_work_shows_progress_on_a_terminal_and_quick_work_does_not(plant, demand, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    for patience, wanted, shown in ((1e6, True, False), (0, True, True), (0, False, False)):
        monkeypatch.setattr(progress, "PATIENCE", patience)
        monkeypatch.setattr("sys.stderr", terminal := Terminal())
        run_trials(plant, demand, trials=2, iterations=3, progress=wanted)
        assert ("Flying swarms" in terminal.getvalue()) == shown


def test_a_cost_below_a_proved_optimum_is_never_a_success(plant, demand):
    best, cheats = solve_exact(plant, demand), [9000, 9100, 9200]
    for optimum in (best, 9257.075):
        for tolerance in (None, 500):
            summary = summarise(cheats, optimum, tolerance=tolerance)
            assert (summary.reached, summary.share, summary.impossible) == (0, 0, 3)
            assert "impossible" in repr(summary) and "Audit" in repr(summary)
        figure = plot_trials({"A": cheats}, optimum)
        assert "A 0 of 3 reached, 3 impossible" in figure.description
        assert "Audit" in figure.description
    assert summarise([9257.07, 9257.08], best).reached == 2  # rounding is no cheat
    grid = sweep(plant, demand, {"inertia": [0.5]}, trials=2)
    assert grid.reached(best) == grid.reached(best.cost) == 1 and grid.reached(9300) == 0


def test_beating_an_unproved_cost_is_a_success_down_to_the_bound(plant, demand):
    unproved = replace(solve_exact(plant, demand), proved=False, lower_bound=9100)
    summary = summarise([9000, 9200, 9300], unproved)
    assert (summary.reached, summary.impossible) == (1, 1)
    assert "best known cost" in repr(summary) and "below the lower bound" in repr(summary)
    with pytest.raises(ChpedError, match="no dispatch"):
        summarise([9000], replace(unproved, report=None))


@pytest.mark.parametrize(
    ("first", "second"), [([1, 2, 3], [400, 500, 600]), ([1, 1], [1, 1]), ([1, 5, 9], [2, 3, 4])]
)
def test_too_few_trials_are_called_that(first, second):
    result = compare(first, second)
    assert "too few trials to tell" in result.sentence
    assert result.interval[0] < 0 < result.interval[1]


@given(st.integers(0, 9999), st.integers(2, 60), st.integers(2, 60), st.floats(0, 1))
@example(None, 50, 50, 0)
@settings(max_examples=80)
def test_the_verdict_the_interval_and_the_sentence_agree(seed, size, other_size, stuck):
    rng = np.random.default_rng(seed or 0)
    a = np.where(rng.random(size) < stuck * rng.random(), rng.normal(9, 1, size), 1)
    b = np.where(rng.random(other_size) < stuck, rng.choice([5, 9, NAN], other_size), 1)
    result = compare(a, [1] * 46 + [5] * 4 if seed is None else b)
    low, high = result.interval
    assert -1 <= low <= result.effect <= high <= 1 and low < high
    assert (result.p_value < 0.05) == (low > 0 or high < 0) == ("tends to" in result.sentence)
    assert (low > 0) == ("the first tends" in result.sentence)
    assert min(result.wins, result.ties, result.losses) >= 0 and "-0.0%" not in repr(result)


@pytest.mark.parametrize(
    ("preset", "changes", "name"),
    [
        ("tviw", {"neighbourhood": "ring"}, "TVIW_PSO (adjusted)"),
        ("pso", {"trading": 0.5}, "PSO (adjusted)"),
        ("tviw-cd", {"cusps": True, "last_pulls": (1, 3)}, "TVIW_PSO_CD (adjusted)"),
        ("tuned", {"neighbourhood": "all"}, "Tuned (adjusted)"),
    ],
)
def test_a_method_is_named_for_the_preset_that_it_is_nearest(plant, demand, preset, changes, name):
    method = SwarmSettings.preset(preset).replace(**changes)
    assert f"\n{name} with repair" in repr(solve(plant, demand, method=method, iterations=2))
