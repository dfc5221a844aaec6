"""`plot_servable`: which of some demands a plant can serve."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.path import Path

from chped_lib.charts.chart import ChartRow, arrow, dots
from chped_lib.charts.servable import servable_chart
from chped_lib.errors import instance, listed
from chped_lib.exact.servable import Servable
from chped_lib.model.plant import Demand, check_task
from chped_lib.plots.chart_figure import row_figure

MOST_ARROWS = 12


def plot_servable(shape: Servable, demands: Sequence[Demand] = ()) -> Figure:
    """Draw the shape, with a dot for each demand inside it and a cross for each outside.

    If there are only a few crosses, each has an arrow to the nearest demand that can be served.
    """
    instance(shape, "shape", Servable, "servable_demands(plant)")
    demands = listed(demands, "demands")
    for demand in demands:
        check_task(shape.plant, demand)
    points = np.reshape([(demand.heat, demand.power) for demand in demands], (-1, 2))
    # The exact test is slow for a plant with losses, so points far from the edge are spared it.
    ring = Path(np.c_[shape.heat, shape.power][[*range(len(shape.heat)), 0]], closed=True)
    margin = 0.02 * shape.power.max()
    grown, shrunk = (ring.contains_points(points, radius=x) for x in (margin, -margin))
    inside = grown & shrunk
    powers = points[:, 1]
    in_reach = (shape.power.min() - margin <= powers) & (powers <= shape.power.max() + margin)
    for place in np.flatnonzero(~inside & in_reach):
        inside[place] = shape.contains(demands[place])
    chart = servable_chart(shape, *points.max(axis=0, initial=0))
    many = len(points) > 50
    chart.marks += [
        dots(points[inside], "ink", size=1.5 if many else 5, alpha=0.4 if many else 1),
        dots(points[~inside], "wrong", "x", 5),
    ]
    if (~inside).sum() <= MOST_ARROWS:
        for heat, power in points[~inside]:
            near = shape.nearest(Demand(power, heat))
            chart.marks.append(arrow((heat, power), (near.heat, near.power), "wrong"))
    lines = [f"Dots can be served ({inside.sum()}), and crosses cannot ({(~inside).sum()})."]
    return row_figure(ChartRow([chart], lines if demands else []), height=4.6)
