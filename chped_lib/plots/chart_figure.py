"""Paints the charts that charts/chart.py describes, with matplotlib."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Polygon

from chped_lib.charts import style
from chped_lib.charts.chart import Chart, ChartRow, Mark
from chped_lib.plots import painting
from chped_lib.plots.picture import Picture
from chped_lib.plots.relief_figure import draw_key, draw_relief

POINTS = 0.8  # matplotlib points for each pixel of the live chart
LEGEND: dict[str, Any] = {"frameon": False, "fontsize": 11}


def row_figure(row: ChartRow, height: float = 3.7, more: str = "") -> Picture:
    """Return the charts side by side, over their text. `more` ends the spoken description."""
    width = 11
    if len(row.charts) == 1 and row.charts[0].widest:
        width, height = 7, 4.6
    caption = [part for words in row.lines for part in textwrap.wrap(words, 11 * width)]
    titles = [f"{c.title.removesuffix('.')}{c.note and ', '}{c.note}." for c in row.charts]
    description = " ".join([*titles, *row.lines, more]).strip()
    figure = Picture(width, height + 0.2 * len(caption), description)
    grid = figure.add_gridspec(1, len(row.charts), width_ratios=[c.width for c in row.charts])
    for place, chart in enumerate(row.charts):
        draw_chart(figure.add_subplot(grid[place]), chart)
    if caption:
        colour = style.INK if row.tone == "plain" else style.WRONG
        words = "\n".join(caption)
        figure.supxlabel(words, x=0.01, ha="left", fontsize=11, color=colour, parse_math=False)
    return figure


def draw_chart(axes: Axes, chart: Chart) -> None:
    """Draw a chart on some axes. Whatever else is drawn on them lies over its marks."""
    for layer, mark in enumerate(chart.marks):
        zorder = 1 + layer / len(chart.marks)
        if mark["kind"] == "within":
            edge = Polygon(mark["points"], transform=axes.transData)
            for inner in mark["marks"]:
                paint = draw_relief if inner["kind"] == "relief" else _draw
                paint(axes, inner, zorder, clip_path=edge)
        elif mark["points"]:
            _draw(axes, mark, zorder)
    title = axes.set_title("", loc="left")
    painting.dress(axes, chart.across, chart.up, chart.title)
    if chart.widest == 1:
        axes.set_box_aspect(1)
    if chart.key:
        draw_key(axes, chart.key)
        axes.set_title(chart.title, loc="left", pad=20, parse_math=False, **painting.TITLE)
        title.set_fontsize(np.clip(1.2 * axes.bbox.width / len(chart.title), 9, 13))  # to fit
    beside = {"xycoords": title, "ha": "left", "fontsize": 10, "in_layout": False}
    painting.label(axes, chart.note, (1, 0.45), (7, 0), color=style.MUTED, **beside)
    for axis, ticks in ((axes.xaxis, chart.x_ticks), (axes.yaxis, chart.y_ticks)):
        axis.set_ticks([at for at, _ in ticks or []], [words for _, words in ticks or []])
    axes.axis(chart.frame)


def _draw(axes: Axes, mark: Mark, zorder: float, **more: Polygon) -> None:
    points, colour = np.array(mark["points"]), style.NAMED.get(mark["colour"], mark["colour"])
    common: Mark = {"color": colour, "alpha": mark.get("alpha"), "zorder": zorder, **more}
    dashes = "--" if mark.get("dashed") else "-"
    match mark["kind"]:
        case "line":
            axes.plot(*points.T, lw=mark["width"] * POINTS, ls=dashes, **common)
        case "area":
            axes.add_patch(Polygon(points, lw=0, **common))
        case "arrow":
            shape: Mark = {"arrowstyle": "-|>", "mutation_scale": 14, "shrinkA": 0, "shrinkB": 0}
            tail, tip = points
            axes.add_patch(FancyArrowPatch(tail, tip, lw=2, ls=dashes, **shape, **common))
        case "text":
            across, up = (POINTS * pixels for pixels in mark["offset"])
            look = {"color": colour, "ha": mark["align"], "fontsize": 10.5, "in_layout": False}
            look |= {"zorder": zorder} if mark["colour"] == "muted" else {}  # a part of the scenery
            painting.label(axes, mark["words"], points[0], (across, up), **look)
        case "handle":
            axes.plot(*points.T, "o", ms=12, mec="white", mew=1.5, **common)
        case "dots":
            special: dict[str, Mark] = {
                "ring": {"marker": "o", "mfc": "none", "mew": 1.6},
                "x": {"marker": "x", "mew": 1.8},
                "*": {"marker": "*", "mec": style.INK},
            }
            edges = special.get(mark["shape"], {"marker": mark["shape"], "mew": 0})
            axes.plot(*points.T, ls="", ms=2 * mark["size"] * POINTS, **edges, **common)
