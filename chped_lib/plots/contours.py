"""The frame and cost contours of a cogeneration unit's panel, for figures and labs alike."""

from typing import NamedTuple, cast

import numpy as np

from chped_lib.arrays import Array
from chped_lib.model.units import ChpUnit
from chped_lib.plots.ticks import round_values


class Contour(NamedTuple):
    """One level of cost. Points are (heat, power), and cover the whole frame."""

    cost: float
    lines: list[Array]
    dearer: list[Array]  # outlines of where the cost is higher
    label_at: tuple[float, float]


def frame(unit: ChpUnit) -> tuple[float, float, float, float]:
    """Return the least and most heat, then the least and most power, that a panel shows."""
    heat, power = unit.h_max or 1.0, unit.p_max or 1.0
    return -0.12 * heat, 1.14 * heat, 0.0, 1.1 * power


def cost_contours(unit: ChpUnit) -> list[Contour]:
    """Return contours at round costs, each with a place for its label inside the region."""
    try:
        from contourpy import contour_generator
    except ImportError:  # the labs need numpy alone, and a region is still of use without contours
        return []
    left, right, bottom, top = frame(unit)
    heat, power = np.meshgrid(np.linspace(left, right, 30), np.linspace(bottom, top, 30))
    tracer = contour_generator(heat, power, np.asarray(unit.fuel_cost(power, heat)))
    at_corners = np.asarray(unit.fuel_cost(np.array(unit.region.power), np.array(unit.region.heat)))
    contours = []
    for cost in round_values(at_corners.min(), at_corners.max()):
        lines = [np.asarray(line) for line in tracer.lines(cost)]
        inside = [(h, p) for line in lines for h, p in line if unit.region.contains(p, h)]
        if len(inside) > 3:
            outlines, starts = cast(tuple[list[Array], list[Array]], tracer.filled(cost, np.inf))
            dearer = [
                ring
                for outline, start in zip(outlines, starts, strict=True)
                for ring in np.split(outline, start[1:-1].tolist())
            ]
            contours.append(
                Contour(float(cost), lines, dearer, sorted(inside)[len(inside) * 3 // 4])
            )
    return contours
