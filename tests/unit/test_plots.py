from dataclasses import replace

import pytest
from matplotlib.text import Text
from nbclient import execute
from nbformat.v4 import new_code_cell, new_notebook

from chped_lib import ChpedError, Dispatch, load_plant, plots, solve, solve_exact
from chped_lib.plots import plot_dispatch, plot_plant, plot_regions, plot_run


def texts(figure):
    figure.draw_without_rendering()
    return [text.get_text() for text in figure.findobj(Text)]


def test_regions_run_heat_across_and_power_up(plant):
    axes = plot_regions(plant).axes[1]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("Heat, MWth", "Power, MW")
    assert [75, 40] in axes.patches[0].get_xy().tolist()


def test_an_infeasible_dispatch_says_so_in_every_figure(plant, demand):
    wrong = Dispatch([0, 156.5, 43.5, 0], [0, 100, 15, 0])
    assert sum("outside the region" in text for text in texts(plot_regions(plant, wrong))) == 1
    assert any("NOT FEASIBLE" in text for text in texts(plot_dispatch(plant, demand, wrong)))


def test_names_are_never_read_as_mathematics(plant, demand):
    name = r"$\nonsense{$"  # mathtext would raise on this
    odd = replace(
        plant, units=[plant.units[0], replace(plant.units[1], name=name), *plant.units[2:]]
    )
    run = solve(odd, demand, iterations=10, history=True)
    for figure in (
        plot_plant(odd),
        plot_regions(odd, costs=True),
        plot_dispatch(odd, demand, run.dispatch),
        plot_run(run, solve_exact(odd, demand)),
    ):
        assert any(name in text for text in texts(figure))


@pytest.mark.parametrize("iteration", [0, 3, 20])
def test_the_still_of_a_run_keeps_its_panels_wide(plant, demand, iteration):
    run = solve(plant, demand, iterations=20, history=True)
    figure = plot_run(run, solve_exact(plant, demand), iteration=iteration)
    figure.draw_without_rendering()
    assert min(axes.get_position().width for axes in figure.axes) > 0.2


def test_many_regions_get_a_panel_each():
    assert len(plot_regions(load_plant("24-unit")).axes) == 6


def test_plots_name_what_they_lack(plant, demand):
    with pytest.raises(ChpedError, match="history=True"):
        plot_run(solve(plant, demand, iterations=1), solve_exact(plant, demand))
    with pytest.raises(ChpedError, match="no cogeneration unit"):
        plot_regions(replace(plant, units=plant.units[:1]))


def test_every_plot_shows_once_in_a_fresh_kernel():
    setup = """from chped_lib import *
from chped_lib.plots import *
plant = load_plant("four-unit")
task = plant, plant.demands[0]
run, series = solve(*task, iterations=5, history=True), solve_series(plant, plant.demands)"""
    arguments = {
        "plot_bars": "{'A': {'fuel': 1}}",
        "plot_contest": "contest(*task, {'A': 'pso'}, trials=2, iterations=5)",
        "plot_curves": "[0, 1], {'A': [1, 2]}",
        "plot_dispatch": "*task, run.dispatch",
        "plot_hours": "series",
        "plot_plant": "plant",
        "plot_points": "plant, 'U3', {'A': ([50], [50], [True])}",
        "plot_regions": "plant",
        "plot_reproduction": "reproduce(1)",
        "plot_run": "run, solve_exact(*task)",
        "plot_saving": "series.demands, series.costs",
        "plot_series": "series",
        "plot_servable": "servable_demands(plant)",
        "plot_trials": "{'A': [9258, 9260]}, 9257.075",
        "plot_turbine": "",
    }
    calls = [f"{name}({arguments[name]})" for name in plots.__all__]
    # Any of them could be the first: none may lean on a backend that an earlier one switched on.
    untouched = "import sys; assert 'matplotlib.pyplot' not in sys.modules"
    notebook = new_notebook(cells=[new_code_cell(code) for code in (setup, *calls, untouched)])
    for cell in execute(notebook, kernel_name="python3").cells[1:-1]:
        assert ["image/png" in out.get("data", {}) for out in cell.outputs].count(True) == 1


def test_a_figure_can_be_updated_in_place():
    code = """from chped_lib.plots import plot_bars
handle = display(plot_bars({"first": {"fuel": 1}}), display_id=True)
handle.update(plot_bars({"second": {"fuel": 2}}))"""
    (cell,) = execute(new_notebook(cells=[new_code_cell(code)]), kernel_name="python3").cells
    (output,) = cell.outputs
    assert "image/png" in output.data and "second" in output.data["text/plain"]
