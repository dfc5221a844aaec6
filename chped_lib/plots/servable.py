"""The set of demands that a plant can serve."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from chped_lib.errors import instance, listed
from chped_lib.exact.servable import Servable
from chped_lib.model.plant import Demand, check_task
from chped_lib.plots import style
from chped_lib.plots.charts import Chart, ChartRow, Mark, area, arrow, dots, handle, line

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SERVED = style.OTHER_COLOURS[0]
MOST_ARROWS = 12


def plot_servable(shape: Servable, demands: Sequence[Demand] = ()) -> "Figure":
    """Draw the shape, with a dot for each demand inside it and a cross for each outside.

    If there are only a few crosses, each has an arrow to the nearest demand that can be served.
    """
    from matplotlib.path import Path  # the labs use the rest of this file, and need no matplotlib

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
    from chped_lib.plots.chart_figure import row_figure  # the labs use this file too

    return row_figure(ChartRow([chart], lines if demands else []), height=4.6)


def servable_chart(shape: Servable, heat: float = 0, power: float = 0) -> Chart:
    """Return the shape, in a frame that also reaches a given heat and power."""
    # A large boiler stretches the shape a long way to the right, where nothing more happens.
    useful = 1.4 * sum(unit.h_max for unit in shape.plant.chp_units) or np.inf
    right = max(1.12 * heat, min(1.08 * shape.heat.max(), useful + shape.heat.min()))
    top = 1.08 * max(power, shape.power.max())
    right, top = right or top or 1, top or right or 1  # a plant may make only one of the two
    outline = np.c_[shape.heat, shape.power]
    marks = [area(outline, SERVED, 0.14), line([*outline, outline[0]], SERVED)]
    frame = (-0.03 * right, right, 0, top)
    return Chart(
        "Demands that can be served", "Heat demand, MWth", "Power demand, MW", frame, marks
    )


def demand_marks(wanted: Demand, served: Demand, step: float) -> tuple[list[Mark], str]:
    """Return a demand as a point to drag, and the start of a sentence on what is served."""
    at, possible = (wanted.heat, wanted.power), served == wanted
    grip = handle(at, "demand", "The demand", "ink" if possible else "wrong", step)
    if possible:
        return [grip], f"At {wanted}, the"
    decimals = max(1, 1 - math.floor(math.log10(step)))
    nearest = f"{served.power:.{decimals}f} MW and {served.heat:.{decimals}f} MWth"
    lead = f"The plant cannot serve {wanted}. At the nearest demand that it can, {nearest}, the"
    return [arrow(at, (served.heat, served.power), "wrong"), grip], lead
