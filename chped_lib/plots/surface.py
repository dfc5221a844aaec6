"""Any table of costs over a unit's power and heat, shaded as the swarm lab shades its own."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from chped_lib.arrays import Array
from chped_lib.charts import style
from chped_lib.charts.chart import Chart, ChartRow, Mark, dots, line
from chped_lib.charts.relief import relief
from chped_lib.errors import ChpedError, instance, located, numbers
from chped_lib.model.plant import Plant
from chped_lib.model.units import ChpUnit, can_run
from chped_lib.plots.chart_figure import row_figure

POINTS = 200


def plot_surface(
    plant: Plant, unit: str, panels: Mapping[str, tuple[ArrayLike, ArrayLike, ArrayLike]]
) -> Figure:
    """Draw a panel for each title, from its (power, heat, costs), which are as in a `CostMap`.

    The unit's outline lies over the shading, and a star marks the lowest cost.
    """
    instance(plant, "plant", Plant, 'load_plant("four-unit")')
    chosen, tables = plant.unit(unit), {}
    if not isinstance(chosen, ChpUnit):
        raise ChpedError(f"{unit} has no region; name a cogeneration unit, or use plot_curves.")
    instance(panels, "panels", dict, '{"Map": (view.power, view.heat, view.costs)}')
    if not panels:
        raise ChpedError("panels is empty; give at least one.")
    for title, arrays in panels.items():
        with located(title):
            tables[str(title)] = _checked(arrays)
    axes = [(chosen.region.power, chosen.region.heat), *(x[:2] for x in tables.values())]
    up, across = (np.concatenate(each) for each in zip(*axes, strict=True))
    frame = (*_with_margins(across), *_with_margins(up))  # one for all, so that panels compare
    charts = []
    for title, table in tables.items():
        marks, key = _marks(chosen, style.unit_colour(plant, chosen), *table)
        labels = title, style.HEAT_AXIS, style.POWER_AXIS
        charts.append(Chart(*labels, frame, marks, widest=1.3, key=key))
    return row_figure(ChartRow(charts, []), 4.3, "The colour grows stronger uphill.")


def _checked(arrays: tuple[ArrayLike, ArrayLike, ArrayLike]) -> tuple[Array, Array, Array]:
    try:
        power, heat, costs = (np.array(x, dtype=float) for x in arrays)
    except (TypeError, ValueError):
        raise ChpedError("give three arrays of numbers: power, heat and costs.") from None
    for name, axis in (("power", power), ("heat", heat)):
        if len(numbers(axis, name)) < 2 or np.diff(axis).min() <= 0:
            raise ChpedError(f"give two or more values of {name}, in rising order.")
    if costs.shape != (len(power), len(heat)):
        raise ChpedError(
            f"costs has the shape {costs.shape}; give a row for each power and a column for each "
            f"heat, which is {len(power), len(heat)}."
        )
    if not np.isfinite(costs).any():
        raise ChpedError("no cost is a finite number, so there is nothing to draw.")
    return power, heat, np.where(np.isfinite(costs), costs, np.nan)


def _with_margins(values: Array) -> tuple[float, float]:
    margin = 0.04 * np.ptp(values)
    return values.min() - margin, values.max() + margin


def _marks(
    unit: ChpUnit, colour: str, power: Array, heat: Array, costs: Array
) -> tuple[list[Mark], dict[str, Any]]:
    row, column = np.unravel_index(np.nanargmin(costs), costs.shape)
    up, across = (np.linspace(axis[0], axis[-1], POINTS) for axis in (power, heat))
    even = np.array([np.interp(across, heat, each) for each in costs])
    even = np.array([np.interp(up, power, each) for each in even.T]).T
    near = 1e-6 * unit.p_max
    confined = np.isnan(costs[~can_run(unit, power[:, None], heat, near)]).all()
    within = can_run(unit, up[:, None], across, near) | ~confined
    words = "$/h", "ruled out"
    mark, key, labels = relief(across, up, even, [colour], within, words, costs[row, column])
    box = np.c_[heat[[0, -1, -1, 0]], power[[0, 0, -1, -1]]].tolist()
    corners = np.c_[unit.region.heat, unit.region.power].tolist()
    marks = [
        {"kind": "within", "points": corners if confined else box, "marks": [mark]},
        line([*corners, corners[0]], "ink", 1.4),
        *labels,
        dots([[heat[column], power[row]]], "optimum", "*", 10),
    ]
    return marks, key
