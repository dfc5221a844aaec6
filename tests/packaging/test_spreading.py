"""Real workers: the same results as one, errors that come back, and a Dask cluster."""

import os
import random
import re
import time

import numpy as np
import psutil
import pytest
from nbclient import execute
from nbformat.v4 import new_code_cell, new_notebook
from numpy.testing import assert_equal
from support.known import ROOT

from chped_lib import ChpedError, Demand, Objective, contest, run_trials, solve_series, sweep
from chped_lib.workers import spread, worker_count

pytestmark = pytest.mark.skipif(worker_count(2) < 2, reason="two workers need two cores")
SMALL = {"seed": 3, "particles": 10, "iterations": 15}


@pytest.fixture(autouse=True)
def no_worker_is_left():
    yield
    assert not [x for x in psutil.Process().children() if "popen_loky" in " ".join(x.cmdline())]


def on_one_and_two(study, *arguments, **options):
    """Run a study twice, and see that the second time it was other processes that ran."""
    one, before = study(*arguments, **SMALL, **options), os.times().children_user
    two = study(*arguments, **SMALL, **options, workers=2)
    assert os.name == "nt" or os.times().children_user > before
    assert repr(one) == repr(two)
    return one, two


def numbers_of(trials):
    dispatches = [x and (x.power, x.heat) for x in trials.dispatches]
    return trials.costs, trials.best_costs, trials.spreads, trials.positions, dispatches


def test_trials_are_the_same(plant):
    one, two = on_one_and_two(run_trials, plant, plant.demands[1], trials=5, curves=True)
    assert_equal(numbers_of(two), numbers_of(one))
    assert len(set(two.costs)) > 1 and two.replay(4).cost == two.costs[4]


def test_a_sweep_of_a_function_with_a_large_array_is_the_same():
    scratch = np.zeros(200_000)  # joblib would send so large an array read-only

    def bowl(x):
        scratch[:2] = x
        return scratch[:2] @ scratch[:2]

    objective = Objective(bowl, [(-1, 2)] * 2)
    one, two = on_one_and_two(sweep, objective, {"inertia": [0.3, 0.6, 0.9]}, trials=3)
    assert_equal(two.costs, one.costs)


def test_entrants_that_import_a_global_generators_function_are_the_same():
    draws = random.random, np.random.rand

    def entrant(objective, budget, rng):
        objective([draw() for draw in draws])

    one, two = on_one_and_two(contest, Objective.classic("bowl"), {"A": entrant}, trials=3)
    assert_equal(two.trials["A"].positions, one.trials["A"].positions)
    assert len(np.unique(two.trials["A"].positions)) == 6


def test_a_contest_is_the_same_even_where_an_entrant_raises(plant, demand):
    def guess(objective, budget, rng):
        objective(rng.uniform(*objective.bounds.T, (budget, len(objective.bounds))))

    methods = {"swarm": "tuned", "guess": guess, "broken": lambda objective, budget, rng: 1 / 0}
    one, two = on_one_and_two(contest, plant, demand, methods, trials=3)
    assert_equal(two.columns, one.columns)
    for name in methods:
        assert_equal(numbers_of(two.trials[name]), numbers_of(one.trials[name]))
    assert list(two.errors) == ["broken"] and "ZeroDivisionError" in two.errors["broken"][2]


@pytest.mark.parametrize("method", ["tuned", "exact"])
def test_a_series_is_the_same(plant, method):
    demands = [*plant.demands, Demand(600, 115), Demand(210, 100), Demand(190, 90)]
    one, two = on_one_and_two(solve_series, plant, demands, method=method)
    for name in ("costs", "power", "heat", "impossible", "reasons"):
        assert_equal(getattr(two, name), getattr(one, name))
    assert two.feasible.tolist() == [True, True, True, False, True, True]


def test_progress_arrives_in_mid_job_and_results_in_order(tmp_path):
    amounts = []

    def done(amount):
        amounts.append(amount)
        (tmp_path / str(sum(amounts))).touch()

    def work(job, done):
        """Both jobs wait until both have been heard from, and the first then waits for more."""
        for amount, awaited in job:
            done(amount)
            deadline = time.monotonic() + 60
            while not (tmp_path / awaited).exists():
                assert time.monotonic() < deadline
                time.sleep(0.02)
        return job

    jobs = [[(1, "3"), (0, "7")], [(2, "3"), (4, "3")]]
    assert list(spread(work, jobs, 2, done)) == jobs
    assert sum(amounts) == 7 and min(amounts) >= 0


def test_an_error_comes_back_and_ends_the_other_worker():
    def work(job, _):
        time.sleep(job)
        raise KeyError("my mistake")

    with pytest.raises(KeyError, match="my mistake") as caught:
        spread(work, [3600, 0], 2, lambda _: None)
    assert "in work" in str(caught.value.__cause__)


def test_a_faulty_function_gets_its_usual_explanation():
    with pytest.raises(ChpedError, match=r"returned 'text' at x1 = .*; return one number"):
        run_trials(Objective(lambda x: "text", [(0, 1)]), trials=2, workers=2)


def test_a_worker_that_dies_is_explained():
    with pytest.raises(ChpedError, match="a worker was lost"):
        spread(lambda job, _: os._exit(1), [1, 2], 2, lambda _: None)


def test_the_manuals_contest_is_the_same_on_a_dask_cluster():
    pytest.importorskip("distributed")
    manual = (ROOT / "docs/workers.md").read_text(encoding="utf-8")
    here, on_dask = re.findall("```python\n(.*?)```", manual, re.DOTALL)
    only_on_dask = """def guess_on_dask(*arguments):
    from distributed import get_worker
    assert get_worker().address.startswith("tcp://127.0.0.1:")
    guess(*arguments)
methods["Guessing"] = guess_on_dask"""
    compare = """import numpy, psutil
assert not on_dask.errors and all(result.columns["feasible"])
numpy.testing.assert_equal(on_dask.columns, result.columns)
assert all("resource_tracker" in x.cmdline()[-1] for x in psutil.Process().children())"""
    cells = [new_code_cell(code) for code in (here, only_on_dask, on_dask, compare)]
    execute(new_notebook(cells=cells), kernel_name="python3", timeout=180)
