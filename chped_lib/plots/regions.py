"""The paper's Fig. 1: where each cogeneration unit can run."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch, Polygon
from matplotlib.path import Path

from chped_lib.display import decimals_for, fixed
from chped_lib.errors import ChpedError, instance
from chped_lib.model.plant import Dispatch, Plant, outputs
from chped_lib.model.scale import TOLERANCE, output_scale
from chped_lib.model.units import ChpUnit
from chped_lib.plots import style
from chped_lib.plots.contours import cost_contours, frame
from chped_lib.plots.picture import Picture


def plot_regions(plant: Plant, dispatch: Dispatch | None = None, *, costs: bool = False) -> Figure:
    """Draw each region with its corners, or with cost contours, and mark a dispatch on it."""
    instance(plant, "plant", Plant, 'load_plant("four-unit")')
    names = ", ".join(unit.name for unit in plant.chp_units)
    figure, panels = region_panels(
        plant, f"The feasible regions of {names}, heat across and power up."
    )
    running = [] if dispatch is None else outputs(plant, dispatch)
    points = {unit: (h, p) for unit, p, h in running}
    for unit, axes in panels.items():
        draw_region(axes, unit, style.unit_colour(plant, unit), costs=costs)
        if unit in points:
            mark_point(axes, unit, *points[unit], size=output_scale(plant))
        elif not costs:
            _label_corners(axes, unit)
    return figure


def region_panels(plant: Plant, description: str) -> tuple[Figure, dict[ChpUnit, Axes]]:
    """Return a figure with an empty panel for each cogeneration unit."""
    units = plant.chp_units
    if not units:
        raise ChpedError(f"{plant.name} has no cogeneration unit, so there is no region to draw.")
    columns = min(len(units), 2 if len(units) == 4 else 3)
    rows = math.ceil(len(units) / columns)
    figure = Picture(min(5 * columns, 12), 4.1 * rows, description)
    return figure, {u: figure.add_subplot(rows, columns, i) for i, u in enumerate(units, start=1)}


def draw_region(axes: Axes, unit: ChpUnit, colour: str, costs: bool = True) -> None:
    """Draw one unit's region, shaded darker where it costs more."""
    corners = np.array([unit.region.heat, unit.region.power]).T
    area = axes.add_patch(Polygon(corners, facecolor=style.tint(colour, 0.07 if costs else 0.15)))
    for contour in cost_contours(unit) if costs else []:
        dearer = Path.make_compound_path(*map(Path, contour.dearer))
        axes.add_patch(PathPatch(dearer, color=colour, alpha=0.06, lw=0)).set_clip_path(area)
        for line in contour.lines:
            axes.plot(*line.T, color=colour, lw=0.7, alpha=0.6)[0].set_clip_path(area)
        style.label(
            axes, f"{contour.cost:g}", contour.label_at, fontsize=10, color=style.MUTED, zorder=2.5
        )
    axes.add_patch(
        Polygon(corners, fill=False, edgecolor=colour, lw=2.2, joinstyle="round", zorder=2)
    )
    axes.axis(frame(unit))
    if not 1 <= unit.h_max < 10_000:  # long numbers, as in kW or GW, would run into each other
        axes.locator_params("x", nbins=4)
    title = style.shorten(unit.name) + (", with costs in $/h" if costs else "")
    style.dress(axes, style.HEAT_AXIS, style.POWER_AXIS, title)


def mark_point(axes: Axes, unit: ChpUnit, heat: float, power: float, size: float) -> None:
    """Mark where a unit runs: a dot inside its region, a cross outside."""
    inside = unit.region.distance(power, heat) <= TOLERANCE * size
    marker, colour = ("o", style.INK) if inside else ("X", style.WRONG)
    axes.plot(heat, power, marker, ms=11, color=colour, mec="white", zorder=5)
    left, right, bottom, top = frame(unit)
    axes.axis((min(left, heat), max(right, heat), min(bottom, power), max(top, power)))
    at = (fixed(x, decimals_for(1, size)) for x in (power, heat))
    text = "{} MW, {} MWth".format(*at) + ("" if inside else "\noutside the region")
    side = ("left", "center", "right")[int(np.clip(3 * (heat - left) / (right - left), 0, 2))]
    style.label(axes, text, (heat, power), (0, -10), va="top", ha=side, color=colour, weight="bold")


def _brief(value: float) -> str:
    return f"{value:.0f}" if value >= 1000 else f"{value:.4g}"


def _label_corners(axes: Axes, unit: ChpUnit) -> None:
    """Name the corners with letters, and list their values where regions leave room."""
    corners = np.array([unit.region.heat, unit.region.power]).T
    size = np.array([unit.h_max or 1, unit.p_max or 1])
    axes.plot(*corners.T, "o", ms=5, color=style.INK, zorder=4)
    if len(corners) > 8:
        return
    lines, wide = [], max(5, *(len(_brief(x)) for x in corners.ravel()))
    for letter, corner in zip("ABCDEFGH", corners, strict=False):
        outward = (corner - corners.mean(axis=0)) / size
        across, up = 12 * outward / (np.hypot(*outward) or 1)
        style.label(axes, letter, corner, (across, up), weight="bold")
        lines.append(f"{letter} {_brief(corner[1]):>{wide}}  {_brief(corner[0]):>{wide}}")
    axes.text(
        1,
        0.02,
        "\n".join([f"MW  {'MWth':>{wide}}", *lines]),
        transform=axes.transAxes,
        ha="right",
        va="bottom",
        family="monospace",
        fontsize=10,
        color=style.INK,
        multialignment="right",
    )
