"""The landscape that a swarm searches, with no swarm on it."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from chped_lib.arrays import Array
from chped_lib.charts.chart import Chart, ChartRow, dots
from chped_lib.charts.panels import Anchor, shaded_panel
from chped_lib.charts.views import Subject, View, fitted, views_of
from chped_lib.errors import ChpedError, instance, listed
from chped_lib.functions.objective import Objective
from chped_lib.model.plant import Demand, Plant, check_task
from chped_lib.plots.chart_figure import row_figure
from chped_lib.study.best_known import target_for

MOST_FUNCTIONS = 4


def plot_landscape(
    plant: Plant | Objective | Sequence[Objective],
    demand: Demand | None = None,
    *,
    panels: Sequence[str | Sequence[str]] | None = None,
) -> Figure:
    """Draw the cost of a plant at a demand, or an `Objective`, or up to four of those in a row.

    `panels` is as in `swarm_lab`. A star marks the optimum, where its place is known.
    """
    if isinstance(plant, Plant):
        charts = _of_plant(plant, demand, panels)
    else:
        several = isinstance(plant, list | tuple)
        objectives = listed(plant, "the objectives") if several else (plant,)
        if not 0 < len(objectives) <= MOST_FUNCTIONS:
            raise ChpedError(f"give 1 to {MOST_FUNCTIONS} objectives, and not {len(objectives)}.")
        if demand is not None:
            raise ChpedError("an Objective has no demand; to draw several, put them in a list.")
        charts = [
            chart for x in objectives for chart in _of_function(x, panels, 1 if several else None)
        ]
    height = 3.2 if len(charts) == MOST_FUNCTIONS else 4.3
    return row_figure(ChartRow(charts, []), height, "The colour grows stronger uphill.")


def _of_plant(
    plant: Plant, demand: Demand | None, panels: Sequence[str | Sequence[str]] | None
) -> list[Chart]:
    if demand is None:
        raise ChpedError("a plant's landscape depends on the demand; pass one after the plant.")
    check_task(plant, demand)
    views, target = fitted(views_of(plant, panels), demand), target_for(plant, demand)
    if not views:
        raise ChpedError(f"the demand fixes every output of {plant.name}, so it has no landscape.")
    if not (best := target.dispatch):
        raise ChpedError(f"no feasible dispatch is known for {demand}; try solve_exact on it.")
    stars = np.c_[best.power, best.heat].reshape(1, -1)
    name = "the optimum" if target.proved else "the best known"
    anchor = Anchor(tuple(stars[0]), name, target.cost)
    return [_chart(plant, demand, view, anchor, stars) for view in views]


def _of_function(
    objective: Objective, panels: Sequence[str | Sequence[str]] | None, most: int | None
) -> list[Chart]:
    instance(objective, "what to draw, unless a Plant,", Objective, 'Objective.classic("ackley")')
    stars = objective.minima[: 1 if len(objective.bounds) > 2 else None]
    anchor = Anchor(tuple(objective.bounds.mean(axis=1)), "the middle", np.nan)
    if len(stars):
        anchor = Anchor(tuple(stars[0]), "the optimum", objective(stars[0]))
    views = views_of(objective, panels)
    return [_chart(objective, None, view, anchor, stars) for view in views[:most]]


def _chart(
    subject: Subject, demand: Demand | None, view: View, anchor: Anchor, stars: Array
) -> Chart:
    panel = shaded_panel(subject, demand, view, anchor)
    panel.chart.marks += [*panel.labels, dots(panel.points(stars), "optimum", "*", 10)]
    return panel.chart
