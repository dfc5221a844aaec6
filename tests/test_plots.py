from dataclasses import replace

import pytest
from matplotlib.text import Text

from chped_lib import ChpedError, Dispatch, load_plant, solve, solve_exact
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
