"""The plant lab: upload a plant, check each unit by eye, and drag a demand for it to serve."""

import math
import os
from pathlib import Path

import numpy as np

from chped_lib.display import decimals_for, fixed
from chped_lib.errors import ChpedError, instance, shown
from chped_lib.exact.servable import servable_demands
from chped_lib.exact.target import target_of
from chped_lib.labs.parts.chart_lab import Change, ChartLab
from chped_lib.labs.parts.controls import Values, dropdown, put, slider
from chped_lib.labs.parts.plant_chooser import PlantChooser
from chped_lib.model.audit import Report
from chped_lib.model.plant import Demand, Plant
from chped_lib.model.scale import scale_of
from chped_lib.model.units import ChpUnit, Unit
from chped_lib.plots import style
from chped_lib.plots.charts import Chart, ChartRow, box, dots, line, region_chart, text
from chped_lib.plots.servable import demand_marks, servable_chart
from chped_lib.study.best_known import best_known

WIDEST = 12  # times the part of the shape where the cogeneration units matter


def plant_lab(plant: Plant, *, folder: str | os.PathLike[str] = "my-plant") -> "PlantLab":
    """Return a lab for checking a plant. Its `plant` attribute is the one on screen.

    Uploads are kept in `folder`. A lab made again for the same plant opens on the last choice.
    """
    instance(plant, "plant", Plant, 'load_plant("four-unit")')
    if not isinstance(folder, str | os.PathLike):
        raise ChpedError(f'folder is {shown(folder)}; give a name, such as "my-plant".')
    return PlantLab(plant, Path(folder).expanduser().absolute())


class PlantLab(ChartLab):
    """The lab that `plant_lab` returns. Reset moves the demand back, and keeps the plant."""

    def __init__(self, plant: Plant, folder: Path) -> None:
        self._bar = {
            "unit": dropdown("Unit", [""]),
            "demand_power": slider("Power, MW", 0, 1, 1.0),
            "demand_heat": slider("Heat, MWth", 0, 1, 1.0),
        }
        self._chooser = PlantChooser(plant, folder, self._apply)
        self._take(self._chooser.plant)
        super().__init__(self._charts_for, self._bar, lines=4)
        self.children: tuple[object, ...] = (self._chooser.row, *self.children)

    def _reset(self) -> None:
        self._chooser.drop_remark()
        self._apply(lambda _: self._take(self.plant))

    def _apply(self, *changes: Change) -> None:
        if self._shape.plant is not self._chooser.plant:  # a new plant, or one that failed to draw
            changes = (lambda _: self._take(self._chooser.plant),)
        super()._apply(*changes)

    def _take(self, plant: Plant) -> Values:
        """Fit the controls to a plant, and put the demand where that plant can serve it."""
        self.plant = plant
        self._shape = shape = servable_demands(plant)
        menu, names = self._bar["unit"], tuple(unit.name for unit in plant.units)
        with menu.hold_sync():
            menu.options, menu.value = names, (plant.chp_units or plant.units)[0].name
        _, near, _, top = servable_chart(shape).frame
        far = servable_chart(shape, shape.heat.max()).frame[1]
        # A boiler with a huge limit would squeeze all else into a line, so the chart stops short.
        self._right = far if far <= WIDEST * near else near
        self._step = step = 10.0 ** math.floor(math.log10(min(top, near) / 50))
        heat = max(near / 2, shape.heat.min())
        middle = Demand(max(sum(shape.power_range(heat)) / 2, 0), heat)
        demand = shape.nearest(plant.demands[0] if plant.demands else middle)
        for name, most, value in (("power", top, demand.power), ("heat", far, demand.heat)):
            control = self._bar[f"demand_{name}"]
            control.usual_range = (0, round(step * math.ceil(most / step), 12), step)
            put(control, round(step * round(value / step), 12))
        return {}

    def _charts_for(self, values: Values) -> ChartRow:
        wanted = Demand(values["demand_power"], values["demand_heat"])
        served, beyond = self._shape.nearest(wanted), wanted.heat > self._right + self._step
        whole = beyond or self._right >= self._shape.heat.max()
        demands = servable_chart(self._shape, self._shape.heat.max() if whole else 0)
        marks, lead = demand_marks(wanted, served, self._step)
        demands.marks += marks
        best, lines = best_known(self.plant, served), self._chooser.lines()
        if not best.report:
            return ChartRow([demands], [*lines, "No dispatch was found in time."], "warning")
        cost = fixed(best.cost, decimals_for(2, scale_of(self.plant, served).money))
        lines.append(f"{lead} {target_of(best).name} is {cost} $/h.")
        charts = [demands, _unit_chart(best.report, self.plant.unit(values["unit"]))]
        tone = "warning" if self._chooser.failed or served != wanted else "plain"
        return ChartRow([*charts, _shares(best.report)], lines, tone)


def _unit_chart(report: Report, unit: Unit) -> Chart:
    place, colour = report.plant.units.index(unit), style.unit_colour(report.plant, unit)
    power, heat = report.dispatch.power[place], report.dispatch.heat[place]
    if isinstance(unit, ChpUnit):
        chart, at = region_chart(unit, colour), (heat, power)
    else:
        output = np.linspace(unit.p_min + unit.h_min, unit.p_max + unit.h_max, 200)
        costs = np.asarray(unit.fuel_cost(output, output))
        at = power + heat, unit.fuel_cost(power, heat)
        frame = (0, 1.05 * output[-1] or 1, min(costs.min(), 0), max(1.08 * costs.max(), 0) or 1)
        across = style.POWER_AXIS if unit.kind == "power" else style.HEAT_AXIS
        chart = Chart("", across, "Cost, $/h", frame, [line(np.c_[output, costs], colour)])
    chart.title = style.shorten(unit.name)
    chart.marks.append(dots(np.array(at), "optimum", "*", 11))
    return chart


def _shares(report: Report) -> Chart:
    marks, made = [], (report.dispatch.power, report.dispatch.heat)
    top = 1.08 * max(made[0].sum(), made[1].sum()) or 1
    for x, amounts in enumerate(made):
        gap, named = 0.06 * top, list[tuple[str, float]]()
        # A unit that has only just started is the one to watch, so it is named if there is room.
        least = 1e-4 * top if (amounts > 1e-4 * top).sum() <= 8 else gap
        for unit, amount, level in zip(report.plant.units, amounts, amounts.cumsum(), strict=True):
            colour = style.unit_colour(report.plant, unit)
            marks.append(box(x - 0.47, x + 0.47, level - amount, level, colour, 0.45))
            if amount > least:
                floor = named[-1][1] + gap if named else gap / 2
                named.append((style.shorten(unit.name, 14), max(level - amount / 2, floor)))
        heights = style.moved_apart([height for _, height in named], gap, top - gap / 2)
        marks += [text((x, y), name) for (name, _), y in zip(named, heights, strict=True)]
    ticks = [(0, "Power"), (1, "Heat")]
    return Chart("Who makes it", "", "MW or MWth", (-0.5, 1.5, 0, top), marks, x_ticks=ticks)
