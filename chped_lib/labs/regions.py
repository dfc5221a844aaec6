"""The region labs: one point with its two ranges, or two points with their midpoint."""

from dataclasses import replace

import numpy as np

from chped_lib.labs.parts.chart_lab import ChartLab, Values
from chped_lib.labs.parts.controls import dropdown
from chped_lib.labs.parts.lab import Lab
from chped_lib.labs.parts.papers_plant import COLOURS, U2, U3, point_sliders
from chped_lib.model.units import ChpUnit
from chped_lib.plots.charts import (
    ChartRow,
    Mark,
    dots,
    handle,
    line,
    region_chart,
    text,
    turn_labels_inwards,
)


def region_lab() -> Lab:
    """Return a lab with a point to drag, showing its power range, heat range and cost."""
    controls = {"unit": dropdown("Unit", [(unit.name, unit) for unit in (U2, U3)])}
    controls |= point_sliders("point", U2, power=120, heat=60, step=1)
    return ChartLab(controls, _draw_ranges, bar=list(controls), height=380)


def midpoint_lab() -> Lab:
    """Return a lab with two points to drag in U3's region, and their midpoint."""
    controls = point_sliders("a", U3, power=46, heat=5, step=0.1)
    controls |= point_sliders("b", U3, power=44, heat=60, step=0.1)
    cards = {"Point 1": ["a_power", "a_heat"], "Point 2": ["b_power", "b_heat"]}
    return ChartLab(controls, _draw_midpoint, cards=cards, height=340, lines=2)


def _draw_ranges(values: Values) -> ChartRow:
    unit, power, heat = values["unit"], values["point_power"], values["point_heat"]
    chart, inside = region_chart(unit, COLOURS[unit.name]), unit.region.contains(power, heat)
    by_heat = f"Eq. 7: {unit.name} cannot make {heat:g} MWth at any power."
    if unit.h_min <= heat <= unit.h_max:
        low, high = map(float, unit.region.power_range(heat))
        by_heat = f"Eq. 7: at {heat:g} MWth, the power may run from {low:.1f} to {high:.1f} MW."
        chart.marks += [
            line([(heat, low), (heat, high)], "pull-3", 4),
            text((heat, low), f"Pmin {low:.1f}", "pull-3", (0, -17)),
            text((heat, high), f"Pmax {high:.1f}", "pull-3", (0, 17)),
        ]
    by_power = f"Eq. 8: {unit.name} cannot make {power:g} MW at any heat."
    for low, high in unit.region.heat_ranges(power):
        by_power = f"Eq. 8: at {power:g} MW, the heat may run from {low:.1f} to {high:.1f} MWth."
        chart.marks += [
            line([(low, power), (high, power)], "pull-1", 4, dashed=True),
            text((low, power), f"Hmin {low:.1f}", "pull-1", (-12, 0), "right"),
            text((high, power), f"Hmax {high:.1f}", "pull-1", (12, 0), "left"),
        ]
    chart.marks.append(handle((heat, power), "point", "The point", "ink" if inside else "wrong", 1))
    verdict = f"The point is {_where(unit, power, heat)}."
    if inside:
        verdict += f" Running there costs {unit.fuel_cost(power, heat):.1f} $/h."
    # Both units share one frame, so that the point is never off the chart.
    chart = replace(chart, frame=(-40, 232, 0, 272), x_ticks=None, y_ticks=None)
    return ChartRow([chart], [verdict, by_heat, by_power], "plain" if inside else "warning")


def _draw_midpoint(values: Values) -> ChartRow:
    ends = np.array([(values[f"{name}_heat"], values[f"{name}_power"]) for name in "ab"])
    middle = ends.mean(axis=0)
    first, second, between = (U3.region.contains(p, h) for h, p in (*ends, middle))
    whole = region_chart(U3, COLOURS["U3"], costs=False)
    floor = replace(
        whole, marks=list(whole.marks), frame=(-6, 90, 38.5, 47.5), x_ticks=None, y_ticks=None
    )
    floor.title = "The floor of U3, with the power axis stretched"
    floor.width, floor.widest = 1.6, None
    floor.marks += [
        text((h, p), name, "muted", (0, -14))
        for name, h, p in zip("ABC", U3.region.heat, U3.region.power, strict=False)
    ]
    for chart in (whole, floor):
        left, right, bottom, top = chart.frame
        chart.marks += [line(ends, "ink", 1.5, dashed=True), _midpoint(middle, between)]
        for name, number, (h, p), inside in zip("ab", "12", ends, (first, second), strict=True):
            if left <= h <= right and bottom <= p <= top:
                colour = "ink" if inside else "wrong"
                chart.marks += [
                    text((h, p), number, colour, (0, 17)),
                    handle((h, p), name, f"Point {number}", colour, 0.1),
                ]
        turn_labels_inwards(chart, letters=35)
    places = [_where(U3, p, h) for h, p in (*ends, middle)]
    lines = [f"Point 1 is {places[0]}. Point 2 is {places[1]}. Their midpoint is {places[2]}."]
    if first and second and not between:
        lines.append("Two feasible points with an infeasible midpoint: the region is not convex.")
    return ChartRow([whole, floor], lines, "plain" if first and second and between else "warning")


def _midpoint(at: np.ndarray, inside: bool) -> Mark:
    return dots(at, "pull-3", "D", 5) if inside else dots(at, "wrong", "x", 6)


def _where(unit: ChpUnit, power: float, heat: float) -> str:
    if unit.region.contains(power, heat):
        return "feasible"
    return f"{unit.region.distance(power, heat):.3g} MW outside the region"
