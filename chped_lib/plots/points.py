"""Many points on a unit's region, as dots where some test accepts them and crosses where not."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from chped_lib.charts import style
from chped_lib.charts.chart import ChartRow, dots, region_chart
from chped_lib.errors import ChpedError, instance
from chped_lib.model.plant import Plant
from chped_lib.model.units import ChpUnit
from chped_lib.plots.chart_figure import row_figure


def plot_points(
    plant: Plant, unit: str, panels: Mapping[str, tuple[ArrayLike, ArrayLike, ArrayLike]]
) -> Figure:
    """Draw a panel for each title, from its arrays of (power, heat, accepted)."""
    instance(plant, "plant", Plant, 'load_plant("four-unit")')
    chosen, charts = plant.unit(unit), []
    if not isinstance(chosen, ChpUnit):
        raise ChpedError(f"{unit} has no region; name a cogeneration unit.")
    instance(panels, "panels", dict, '{"Random": (power, heat, accepted)}')
    if not panels:
        raise ChpedError("panels is empty; give at least one.")
    for title, arrays in panels.items():
        try:
            power, heat, accepted = (x.ravel() for x in np.broadcast_arrays(*arrays))
        except (TypeError, ValueError):
            raise ChpedError(f"{title}: give power, heat and accepted, of one length.") from None
        points, accepted = np.c_[heat, power], accepted.astype(bool)
        chart = region_chart(chosen, style.unit_colour(plant, chosen), costs=False)
        chart.title = title
        chart.marks += [
            dots(points[~accepted], "wrong", "x", 2.6),
            dots(points[accepted], "ink", size=2.8),
        ]
        charts.append(chart)
    return row_figure(ChartRow(charts, []), height=3.9)
