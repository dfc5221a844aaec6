"""The plant lab: upload a plant, check each unit by eye, and drag a demand for it to serve."""

import tempfile
import warnings
from pathlib import Path, PurePath
from typing import Any

import ipywidgets as w
import numpy as np

from chped_lib.errors import ChpedError, instance
from chped_lib.exact.optimum import solve_exact
from chped_lib.exact.servable import servable_demands
from chped_lib.files.plant_file import load_plant
from chped_lib.labs.board import BoardLab, Values
from chped_lib.labs.commentary import explain, target_name
from chped_lib.labs.widgets import dropdown, put, slider
from chped_lib.model.audit import Report
from chped_lib.model.plant import Demand, Plant
from chped_lib.model.units import ChpUnit, Unit
from chped_lib.plots import style
from chped_lib.plots.servable import demand_marks, servable_chart
from chped_lib.plots.sketch import Chart, Sheet, box, dots, line, region_chart, text


def plant_lab(plant: Plant) -> "PlantLab":
    """Return a lab for checking a plant. Its `plant` attribute is the one on screen."""
    instance(plant, "plant", Plant, 'load_plant("four-unit")')
    return PlantLab(plant)


class PlantLab(BoardLab):
    """The lab that `plant_lab` returns. Reset goes back to the plant that it opened with."""

    def __init__(self, plant: Plant) -> None:
        self._first, self._remarks = plant, list[str]()
        controls = {
            "unit": dropdown("Unit", [""]),
            "demand_power": slider("Power, MW", 0, 1, 1.0),
            "demand_heat": slider("Heat, MWth", 0, 1, 1.0),
        }
        self._controls, self._muted = controls, True
        self._take(plant)
        self._upload = w.FileUpload(description="Upload a plant", accept=".toml,.csv,.xlsx")
        self._upload.observe(self._uploaded, "value")
        super().__init__(controls, self._sheet_of, bar=list(controls), lines=3, height=320)
        self.children[0].children = (self._upload, *self.children[0].children)

    def _reset(self) -> None:
        self._remarks = []
        self._apply(lambda _: self._take(self._first))

    def _take(self, plant: Plant) -> Values:
        """Fit the controls to a plant, and put the demand where that plant can serve it."""
        self.plant, self._shape = plant, servable_demands(plant)
        _, right, _, top = servable_chart(self._shape).frame
        demand = plant.demands[0] if plant.demands else Demand(top / 2, right / 2)
        demand, menu = self._shape.nearest(demand), self._controls["unit"]
        menu.options = [unit.name for unit in plant.units]
        menu.value = (plant.chp_units or plant.units)[0].name
        self._step = float(10 ** np.floor(np.log10(max(top, right) / 100)))
        for name, most, value in (("power", top, demand.power), ("heat", right, demand.heat)):
            control = self._controls[f"demand_{name}"]
            control.usual_range = (0, self._step * (most // self._step), self._step)
            put(control, self._step * round(value / self._step))
        return {}

    def _uploaded(self, change: Any) -> None:
        if change.new:
            self._apply(lambda _: self._load(change.new[0]["name"], change.new[0]["content"]))
            self._upload.value = ()  # so that the same file, once mended, can be sent again

    def _load(self, name: str, content: bytes) -> Values:
        with (
            tempfile.TemporaryDirectory() as folder,
            warnings.catch_warnings(record=True) as caught,
        ):
            warnings.simplefilter("always", UserWarning)
            (path := Path(folder, PurePath(name).name)).write_bytes(content)
            try:
                plant = load_plant(path)
                words = [f"Loaded {path.name}.", *(str(warning.message) for warning in caught)]
            except ChpedError as error:
                plant, words = self.plant, [f"Not loaded: {explain(error)}"]
        self._remarks = [" ".join(words).replace(str(path), path.name)]
        return self._take(plant) if plant is not self.plant else {}

    def _sheet_of(self, values: Values) -> Sheet:
        wanted = Demand(values["demand_power"], values["demand_heat"])
        served, demands = self._shape.nearest(wanted), servable_chart(self._shape)
        marks, lead = demand_marks(wanted, served, self._step)
        demands.marks += marks
        best = solve_exact(self.plant, served, time_limit=2)
        if not best.report:
            return Sheet([demands], [*self._remarks, "No dispatch was found in time."], "warning")
        lines = [*self._remarks, f"{lead} {target_name(best)} is {best.cost:.2f} $/h."]
        charts = [demands, _unit_chart(best.report, self.plant.unit(values["unit"]))]
        failed = lines[0].startswith("Not loaded") or served != wanted
        return Sheet([*charts, _shares(best.report)], lines, "warning" if failed else "plain")


def _unit_chart(report: Report, unit: Unit) -> Chart:
    place, colour = report.plant.units.index(unit), style.unit_colour(report.plant, unit)
    power, heat = report.dispatch.power[place], report.dispatch.heat[place]
    if isinstance(unit, ChpUnit):
        chart, at = region_chart(unit, colour), (heat, power)
    else:
        output = np.linspace(unit.p_min + unit.h_min, unit.p_max + unit.h_max, 200)
        costs, at = (
            np.asarray(unit.fuel_cost(output, output)),
            (power + heat, unit.fuel_cost(power, heat)),
        )
        frame = (0, 1.05 * output[-1] or 1, min(costs.min(), 0), max(1.08 * costs.max(), 1))
        across = style.POWER_AXIS if unit.kind == "power" else style.HEAT_AXIS
        chart = Chart("", across, "Cost, $/h", frame, [line(np.c_[output, costs], colour)])
    chart.title = style.shorten(unit.name)
    chart.marks.append(dots(np.array(at), "optimum", "*", 11))
    return chart


def _shares(report: Report) -> Chart:
    marks, made = [], (report.dispatch.power, report.dispatch.heat)
    top = 1.08 * max(made[0].sum(), made[1].sum()) or 1
    for x, amounts in enumerate(made):
        for unit, amount, level in zip(report.plant.units, amounts, amounts.cumsum(), strict=True):
            colour = style.unit_colour(report.plant, unit)
            marks.append(box(x - 0.47, x + 0.47, level - amount, level, colour, 0.45))
            if amount > 0.06 * top:
                marks.append(text((x, level - amount / 2), style.shorten(unit.name, 14)))
    ticks = [(0, "Power"), (1, "Heat")]
    return Chart("Who makes it", "", "MW or MWth", (-0.5, 1.5, 0, top), marks, x_ticks=ticks)
