"""A chart as plain data, so that one description serves a live lab and its still picture.

`labs/web/marks.js` draws it in the browser, and `chart_figure.py` with matplotlib. A colour is a
hex code, or a name from `style.NAMED`, which follows JupyterLab's theme.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from chped_lib.arrays import Array
from chped_lib.model.units import ChpUnit
from chped_lib.plots import style
from chped_lib.plots.contours import cost_contours, frame
from chped_lib.plots.ticks import round_values

if TYPE_CHECKING:
    from chped_lib.plots.picture import Picture

Mark: TypeAlias = dict[str, Any]
Ticks: TypeAlias = Sequence[tuple[float, str]]
LOG_TICKS = [(-6, "10⁻⁶"), (-4, "10⁻⁴"), (-2, "0.01"), (0, "1"), (2, "100"), (4, "10⁴")]


@dataclass
class Chart:
    """Marks inside a frame of (left, right, bottom, top). A chart with a `name` reports clicks."""

    title: str
    across: str
    up: str
    frame: tuple[float, float, float, float]
    marks: list[Mark] = field(default_factory=list)
    x_ticks: Ticks | None = None
    y_ticks: Ticks | None = None
    width: float = 1.0  # beside the other charts of its row
    widest: float | None = None  # width over height, so that a region keeps a familiar shape
    name: str = ""

    def __post_init__(self) -> None:
        if self.x_ticks is None:
            self.x_ticks = _round_ticks(*self.frame[:2])
        if self.y_ticks is None:
            self.y_ticks = _round_ticks(*self.frame[2:])


@dataclass
class ChartRow:
    """Charts in a row, over lines of text. The tone is "plain", "warning" or "error"."""

    charts: list[Chart]
    lines: list[str]
    tone: str = "plain"

    def figure(self, height: float = 3.7, more: str = "") -> "Picture":
        """Return a still picture. `more` ends its description for screen readers."""
        from chped_lib.plots.chart_figure import row_figure  # a live lab needs no matplotlib

        return row_figure(self, height, more)


def line(
    points: ArrayLike, colour: str, width: float = 2, *, dashed: bool = False, alpha: float = 1
) -> Mark:
    return _mark("line", points, colour, width=width, dashed=dashed, alpha=alpha)


def area(points: ArrayLike, colour: str, alpha: float = 1) -> Mark:
    return _mark("area", points, colour, alpha=alpha)


def box(
    left: float, right: float, bottom: float, top: float, colour: str, alpha: float = 1
) -> Mark:
    return area([(left, bottom), (right, bottom), (right, top), (left, top)], colour, alpha)


def dots(
    points: ArrayLike, colour: str, shape: str = "o", size: float = 4, alpha: float = 1
) -> Mark:
    """The shapes are "o", "x", "s" (square), "D" (diamond), "*" and "ring"."""
    return _mark("dots", points, colour, shape=shape, size=size, alpha=alpha)


def arrow(tail: ArrayLike, tip: ArrayLike, colour: str, *, dashed: bool = False) -> Mark:
    return _mark("arrow", np.array([tail, tip]), colour, dashed=dashed)


def text(
    at: ArrayLike,
    words: str,
    colour: str = "ink",
    offset: tuple[float, float] = (0, 0),
    align: str = "center",
) -> Mark:
    """The offset is in pixels, to the right and up."""
    return _mark("text", at, colour, words=words, offset=offset, align=align)


def handle(at: ArrayLike, name: str, label: str, colour: str, step: float) -> Mark:
    """A point to drag. It moves the controls `name_heat` and `name_power`, in whole steps."""
    return _mark("handle", at, colour, name=name, label=label, step=step)


def region_chart(unit: ChpUnit, colour: str, *, costs: bool = True) -> Chart:
    """Return a unit's region, with or without cost contours."""
    outline = np.array([unit.region.heat, unit.region.power]).T
    marks = [area(outline, colour, 0.07 if costs else 0.15)]
    contours = cost_contours(unit) if costs else []
    for contour in contours:
        shading = [area(ring, colour, 0.055) for ring in contour.dearer]
        lines = [line(path, colour, 0.8, alpha=0.5) for path in contour.lines]
        marks += [mark | {"within": outline.tolist()} for mark in shading + lines]
    marks.append(line([*outline, outline[0]], colour))
    marks += [text(contour.label_at, f"{contour.cost:g}", "muted") for contour in contours]
    title = unit.name + (", with costs in $/h" if costs else "")
    return Chart(title, style.HEAT_AXIS, style.POWER_AXIS, frame(unit), marks, widest=1.6)


def turn_labels_inwards(chart: Chart, letters: int) -> None:
    """Keep the labels of moving points in the frame, across which about so many letters fit."""
    left, right, bottom, top = chart.frame
    for mark in chart.marks:
        if mark["kind"] != "text" or not mark["points"] or not any(mark["offset"]):
            continue
        (x, y), (across, up) = mark["points"][0], mark["offset"]
        x, y = (x - left) / (right - left), (y - bottom) / (top - bottom)
        if not (0 <= x <= 1 and 0 <= y <= 1):
            mark["points"] = []
        length = (len(mark["words"]) + 2) / letters
        leftwards = {"left": 0, "center": length / 2, "right": length}[mark["align"]]
        if x < leftwards:
            mark["align"], across = "left", abs(across) or 2
        elif x + length - leftwards > 1:
            mark["align"], across = "right", -abs(across) or -2
        clear = max(abs(up), 8)  # pixels: half a line of text
        mark["offset"] = across, -clear if y > 0.88 else clear if y < 0.12 else up


def on_log_scale(values: ArrayLike) -> Array:
    """Return heights for LOG_TICKS. The scale stops at a millionth."""
    return np.asarray(np.log10(np.maximum(np.asarray(values, dtype=float), style.FLOOR)))


def _mark(kind: str, points: ArrayLike, colour: str, **options: Any) -> Mark:
    pairs = np.asarray(points, dtype=float).reshape(-1, 2)
    finite = pairs[np.isfinite(pairs).all(axis=1)]
    sizes = np.maximum(abs(finite).max(axis=0, initial=0), 1e-100)
    grain = 10.0 ** (6 - np.floor(np.log10(sizes)))  # seven figures, in whatever units
    points = (finite * grain).round() / grain
    return {"kind": kind, "points": points.tolist(), "colour": colour, **options}


def _round_ticks(low: float, high: float) -> Ticks:
    return [(x, f"{x:zg}".replace("-", "−")) for x in round_values(low, high)]
