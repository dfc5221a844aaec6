"""Paints a relief and its key with matplotlib, as labs/web/relief.js does in the browser."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.offsetbox import AnchoredOffsetbox, DrawingArea, HPacker, OffsetBox, TextArea
from matplotlib.patches import Polygon, Rectangle

from chped_lib.charts import style
from chped_lib.charts.chart import Mark
from chped_lib.charts.relief import heights_of
from chped_lib.plots import painting

HATCHED: dict[str, Any] = {"hatch": "////", "fc": "#f8f9fa", "ec": "#b4b9c2", "lw": 0}


def draw_relief(axes: Axes, mark: Mark, zorder: float, clip_path: Polygon) -> None:
    heights, terraces = heights_of(mark), mark["terraces"]
    if np.isnan(heights).any():
        axes.add_patch(Polygon(clip_path.get_xy(), zorder=zorder, **HATCHED))
    if np.isnan(heights).all():
        return
    across, up = map(np.linspace, *mark["points"], heights.shape[::-1])
    inner, tints = range(1, len(terraces)), [painting.tint(*terrace) for terrace in terraces]
    look: dict[str, Any] = {"zorder": zorder, "clip_path": clip_path}
    painted = [axes.contourf(across, up, heights, [-1, *inner, 99], colors=tints, **look)]
    crossings = np.nansum(abs(np.diff(heights))) / len(heights)  # of contours, along a row
    if inner and crossings < 30:  # more lines would hide the terraces
        look |= {"colors": terraces[-1][0], "linewidths": 0.5, "alpha": 0.4}
        painted.append(axes.contour(across, up, heights, inner, **look))
    for layer in painted:  # as vectors, the terraces of an egg box would take megabytes
        layer.set_rasterized(True)


def draw_key(axes: Axes, key: dict[str, Any]) -> None:
    """Put the key on a line of its own, between the title and the chart."""

    def words(text: str) -> TextArea:
        return TextArea(text, textprops={"size": 9.5, "color": style.MUTED, "parse_math": False})

    def swatches(looks: list[dict[str, Any]], width: float) -> DrawingArea:
        strip = DrawingArea(width * len(looks), 8)
        for place, look in enumerate(looks):
            strip.add_artist(Rectangle((place * width, 0), width, 8, **look))
        return strip

    parts: list[OffsetBox] = [words(key["low"])]
    if key["high"]:
        tints = [painting.tint(*terrace) for terrace in key["terraces"]]
        parts += [swatches([{"fc": tint, "lw": 0} for tint in tints], 3.5), words(key["high"])]
    if key["hatched"]:
        parts += [swatches([HATCHED], 12), words(key["hatched"])]
    parts += [words(f"  {key['note']}")]
    row = HPacker(children=list(parts), align="center", sep=4)
    place: dict[str, Any] = {"bbox_to_anchor": (0, 1), "bbox_transform": axes.transAxes}
    box = AnchoredOffsetbox("lower left", child=row, pad=0.3, borderpad=0, frameon=False, **place)
    axes.add_artist(box).set_in_layout(False)
