"""The dispatch lab: the reader drags both cogeneration units, and the other two fill the gaps."""

from functools import partial
from itertools import pairwise

import numpy as np

from chped_lib.exact.target import Target
from chped_lib.labs.parts.chart_lab import ChartLab
from chped_lib.labs.parts.controls import Values, checkbox, dropdown
from chped_lib.labs.parts.papers_plant import CASE_1, COLOURS, PLANT, U2, U3, point_sliders
from chped_lib.model.audit import Report, audit
from chped_lib.model.plant import Demand, Dispatch
from chped_lib.plots import style
from chped_lib.plots.charts import Chart, ChartRow, box, dots, handle, line, region_chart, text
from chped_lib.study.best_known import target_for


def dispatch_lab() -> ChartLab:
    """Return a lab in which the reader dispatches the paper's plant by hand."""
    cases = [(f"{case.name}: {case.power:g} / {case.heat:g}", case) for case in PLANT.demands]
    reveal = checkbox(f"Reveal the {target_for(PLANT, CASE_1).name}")
    bar = {"demand": dropdown("Demand", cases), "reveal": reveal}
    cards = {
        "U2": point_sliders("U2", U2, power=110, heat=30),
        "U3": point_sliders("U3", U3, power=60, heat=30),
    }
    return ChartLab(partial(_draw, records={}), bar, cards=cards, lines=4)


def _draw(values: Values, records: dict[Demand, float]) -> ChartRow:
    demand = values["demand"]
    power, heat = (values["U2_power"], values["U3_power"]), (values["U2_heat"], values["U3_heat"])
    p1 = np.clip(demand.power - sum(power), 0, PLANT.unit("U1").p_max)
    h4 = np.clip(demand.heat - sum(heat), 0, PLANT.unit("U4").h_max)
    report = audit(PLANT, demand, Dispatch([p1, *power, 0], [0, *heat, h4]))
    best, charts = target_for(PLANT, demand, [report.dispatch]), []
    assert best.dispatch is not None
    for place, unit in enumerate((U2, U3), start=1):
        at = report.dispatch.heat[place], report.dispatch.power[place]
        colour = COLOURS[unit.name] if unit.region.contains(at[1], at[0]) else "wrong"
        charts.append(region_chart(unit, COLOURS[unit.name]))
        if values["reveal"]:
            star = best.dispatch.heat[place], best.dispatch.power[place]
            charts[-1].marks.append(dots(star, "optimum", "*", 14))
        charts[-1].marks.append(handle(at, unit.name, unit.name, colour, step=1))

    if report.feasible:
        records[demand] = min(report.cost, records.get(demand, np.inf))
        lines = [f"Feasible. The bill is {report.cost:.2f} $/h."]
    else:
        lines = [" ".join(["Not feasible.", *map(str, report.violations)])]
    if demand in records:
        lines.append(_progress(records[demand], best, values["reveal"]))
    return ChartRow([*charts, _balances(report)], lines, "plain" if report.feasible else "warning")


def _progress(record: float, target: Target, reveal: bool) -> str:
    words = f"Your best so far is {record:.2f} $/h."
    if target.reached(record):
        claim = "the proved optimum: nothing is cheaper" if target.proved else f"the {target.name}"
        return f"{words} That is {claim}."
    if reveal:
        words += f" The {target.name} is {target.cost:.2f} $/h, or {record - target.cost:.2f} less."
    return words


def _balances(report: Report) -> Chart:
    marks, demand, dispatch = [], report.demand, report.dispatch
    top = max(270, 1.12 * dispatch.power.sum(), 1.12 * dispatch.heat.sum())
    balances = (dispatch.power, demand.power, 0), (dispatch.heat, demand.heat, 3)
    for x, (made, wanted, filler) in enumerate(balances):
        places = [1, 2, filler]  # the unit that fills the gap goes on top
        levels = np.cumsum([0, *made[places]])
        colour, miss = "ink" if levels[-1] == wanted else "wrong", levels[-1] - wanted
        side = "much" if miss > 0 else "little"
        words = f"{abs(miss):g} too {side}" if miss else f"demand {wanted:g}"
        # A thin slice cannot hold its label, so all of them stand beside the bar.
        gap, summit = 0.06 * top, max(levels[-1], wanted)
        middles = np.maximum((levels[:-1] + levels[1:]) / 2, gap * np.array([0.6, 1.6, 2.6]))
        heights = style.moved_apart(list(middles + np.arange(3) * 1e-6), gap, summit - gap / 3)
        for place, (low, high), height in zip(places, pairwise(levels), heights, strict=True):
            name = PLANT.units[place].name
            marks += [
                box(x - 0.42, x - 0.04, low, high, COLOURS[name], 0.55),
                text((x, height), f"{name}: {made[place]:g}", COLOURS[name], (3, 0), "left"),
            ]
        marks += [
            line([(x - 0.46, wanted), (x, wanted)], colour, 2.5),
            text((x - 0.46, summit), words, colour, (0, 11), "left"),
        ]
    ticks = [(-0.05, "Power, eq. 10"), (0.95, "Heat, eq. 12")]
    return Chart("The two balances", "", "MW or MWth", (-0.55, 1.5, 0, top), marks, x_ticks=ticks)
