"""The region lab: one point, with its range of power and its range of heat."""

from dataclasses import replace

from chped_lib.labs.parts.chart_lab import ChartLab
from chped_lib.labs.parts.controls import Values, dropdown
from chped_lib.labs.parts.papers_plant import COLOURS, U2, U3, point_sliders, where
from chped_lib.plots.charts import ChartRow, handle, line, region_chart, text


def region_lab() -> ChartLab:
    """Return a lab with a point to drag, showing its power range, heat range and cost."""
    menu = dropdown("Unit", [(unit.name, unit) for unit in (U2, U3)])
    controls = {"unit": menu, **point_sliders("point", U2, power=120, heat=60)}
    return ChartLab(_draw, controls, height=380)


def _draw(values: Values) -> ChartRow:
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
    verdict = f"The point is {where(unit, power, heat)}."
    if inside:
        verdict += f" Running there costs {unit.fuel_cost(power, heat):.1f} $/h."
    # Both units share one frame, so that the point is never off the chart.
    chart = replace(chart, frame=(-40, 232, 0, 272), x_ticks=None, y_ticks=None)
    return ChartRow([chart], [verdict, by_heat, by_power], "plain" if inside else "warning")
