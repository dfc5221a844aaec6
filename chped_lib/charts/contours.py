"""The frame and cost contours of a cogeneration unit's panel, for figures and labs alike."""

from typing import NamedTuple, cast

import numpy as np

from chped_lib.arrays import Array
from chped_lib.charts.ticks import round_ticks
from chped_lib.model.units import ChpUnit


class Contour(NamedTuple):
    """One level of cost. Points are (heat, power), and cover the whole frame."""

    words: str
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
    corners = np.array([unit.region.power, unit.region.heat])
    halfway = (corners[:, None] + corners[..., None]) / 2  # the cheapest may lie between corners
    costs = np.asarray(unit.fuel_cost(*halfway))
    contours = []
    for cost, words in round_ticks(costs.min(), costs.max()):
        lines = [np.asarray(line) for line in tracer.lines(cost)]
        inside = [(h, p) for line in lines for h, p in line if unit.region.contains(p, h)]
        if len(inside) > 3:
            pieces, starts = cast(tuple[list[Array], list[Array]], tracer.filled(cost, np.inf))
            dearer = list(map(_as_one_outline, pieces, starts))
            contours.append(Contour(words, lines, dearer, sorted(inside)[len(inside) * 3 // 4]))
    return contours


def _as_one_outline(rings: Array, starts: Array) -> Array:
    """Join an outer ring to each of its holes by a cut of no width, so that one fill draws it."""
    return np.insert(rings, starts[2:].tolist(), rings[0], axis=0)
