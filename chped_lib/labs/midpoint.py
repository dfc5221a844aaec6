"""The midpoint lab: two feasible points whose midpoint need not be."""

import numpy as np

from chped_lib.charts.chart import (
    Chart,
    ChartRow,
    dots,
    handle,
    line,
    region_chart,
    text,
    turn_labels_inwards,
)
from chped_lib.labs.parts.chart_lab import ChartLab
from chped_lib.labs.parts.controls import Values
from chped_lib.labs.parts.papers_plant import COLOURS, U3, point_of, point_sliders, where


def midpoint_lab() -> ChartLab:
    """Return a lab with two points to drag in U3's region, and their midpoint."""
    cards = {
        "Point 1": point_sliders("a", U3, power=46, heat=5, step=0.1),
        "Point 2": point_sliders("b", U3, power=44, heat=60, step=0.1),
    }
    return ChartLab(_draw, {}, cards=cards, height=340, lines=2)


def _draw(values: Values) -> ChartRow:
    ends = np.array([point_of(values, name) for name in "ab"])
    middle = ends.mean(axis=0)
    first, second, between = (U3.region.contains(p, h) for h, p in (*ends, middle))
    whole = region_chart(U3, COLOURS["U3"], costs=False)
    title, frame = "The floor of U3, with the power axis stretched", (-6, 90, 38.5, 47.5)
    floor = Chart(title, whole.across, whole.up, frame, list(whole.marks), width=1.6)
    floor.marks += [
        text((h, p), name, "muted", (0, -14))
        for name, h, p in zip("ABC", U3.region.heat, U3.region.power, strict=False)
    ]
    mark = dots(middle, "pull-3", "D", 5) if between else dots(middle, "wrong", "x", 6)
    for chart in (whole, floor):
        left, right, bottom, top = chart.frame
        chart.marks += [line(ends, "ink", 1.5, dashed=True), mark]
        for name, number, (h, p), inside in zip("ab", "12", ends, (first, second), strict=True):
            if left <= h <= right and bottom <= p <= top:
                colour = "ink" if inside else "wrong"
                chart.marks += [
                    text((h, p), number, colour, (0, 17)),
                    handle((h, p), name, f"Point {number}", colour, 0.1),
                ]
        turn_labels_inwards(chart, letters=35)
    places = [where(U3, p, h) for h, p in (*ends, middle)]
    lines = [f"Point 1 is {places[0]}. Point 2 is {places[1]}. Their midpoint is {places[2]}."]
    if first and second and not between:
        lines.append("Two feasible points with an infeasible midpoint: the region is not convex.")
    return ChartRow([whole, floor], lines, "plain" if first and second and between else "warning")
