"""Any public function that is handed the wrong kind of thing says so in one plain line."""

import pandas as pd
import pytest

import chped_lib
from chped_lib import ChpedError, plots

WRONG = [None, "four-unit", object(), pd.DataFrame({"power": [200, 175], "heat": [115, 110]})]


@pytest.fixture(scope="module")
def calls(plant, demand):
    """Each function, with good values for its required arguments."""
    task, best = (plant, demand), chped_lib.solve_exact(plant, demand)
    series = chped_lib.solve_series(plant, [demand], iterations=2)
    return {
        "audit": (*task, best.dispatch),
        "compare": ([1, 2], [1, 2]),
        "contest": (*task, {"A": "pso"}),
        "cost_map": (*task, "U2"),
        "marginal_prices": (best,),
        "minimise": (chped_lib.Objective.classic("bowl"),),
        "reproduce": (1,),
        "rivals": (None,),
        "run_trials": task,
        "servable_demands": (plant,),
        "solve": task,
        "solve_exact": task,
        "solve_series": (plant, [demand]),
        "stored_contest": ("24-unit",),
        "summarise": ([1, 2], 1),
        "sweep": (*task, {"inertia": [1]}),
        "plot_bars": ({"A": {"fuel": 1}},),
        "plot_contest": (None,),
        "plot_convergence": (None,),
        "plot_curves": ([0, 1], {"A": [1, 2]}),
        "plot_dispatch": (*task, best.dispatch),
        "plot_hours": (series,),
        "plot_landscape": task,
        "plot_plant": (plant,),
        "plot_points": (plant, "U3", {"A": ([50], [50], [True])}),
        "plot_regions": (plant,),
        "plot_reproduction": (None,),
        "plot_run": (chped_lib.solve(*task, iterations=2, history=True), best),
        "plot_saving": (series.demands, series.costs),
        "plot_series": (series,),
        "plot_servable": (chped_lib.servable_demands(plant),),
        "plot_sweep": (None,),
        "plot_surface": (plant, "U3", {"A": ([50, 60], [0, 10], [[1, 2], [3, 4]])}),
        "plot_trials": ({"A": [1, 2]}, 1),
    }


FILES = {"copy_templates", "load_demands", "load_plant", "save_plant"}  # a string is a fine path
LEFT_OUT = {*FILES, "plot_turbine"}  # which needs no argument
NAMES = [x for x in (*chped_lib.__all__, *plots.__all__) if x.islower() and x not in LEFT_OUT]


@pytest.mark.parametrize("name", NAMES)
def test_each_argument_of_the_wrong_kind_is_refused_plainly(name, calls):
    function, good = getattr(plots if name.startswith("plot_") else chped_lib, name), calls[name]
    for place in range(len(good)):
        for wrong in WRONG:
            with pytest.raises(ChpedError) as error:
                function(*good[:place], wrong, *good[place + 1 :])
            assert "\n" not in str(error.value)
