"""The kit's look, put onto matplotlib's axes."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patheffects import withStroke

from chped_lib.charts.rulers import Ruler
from chped_lib.charts.style import INK, MUTED, NAMED
from chped_lib.exact.target import Target

TITLE: dict[str, Any] = {"fontsize": 13, "color": INK, "weight": "bold"}


def tint(colour: str, strength: float) -> tuple[float, float, float]:
    """Mix a colour with white."""
    red, green, blue = (1 - strength * (1 - channel) for channel in to_rgb(colour))
    return red, green, blue


def dress(axes: Axes, across: str = "", up: str = "", title: str = "") -> None:
    """Label a pair of axes. The text may be a reader's, so none of it is read as mathematics."""
    axes.set_xlabel(across, fontsize=12, color=INK, parse_math=False)
    axes.set_ylabel(up, fontsize=12, color=INK, parse_math=False)
    axes.set_title(title, loc="left", parse_math=False, **TITLE)
    axes.tick_params(labelsize=11, colors=MUTED)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(MUTED)


def label(
    axes: Axes, text: str, at: Any, offset: tuple[float, float] = (0, 0), **style: Any
) -> None:
    """Write beside a point, with a white rim that keeps the text clear of any line behind it."""
    rim = [withStroke(linewidth=3, foreground="white")]
    usual = {"fontsize": 11, "color": INK, "ha": "center", "va": "center", "zorder": 9}
    options: dict[str, Any] = usual | {"path_effects": rim} | style
    axes.annotate(text, at, offset, textcoords="offset points", parse_math=False, **options)


def stand_upright(axes: Axes, ruler: Ruler, target: Target) -> bool:
    """Make a ruler the vertical axis. Shade what counts as reached, and say if any of it shows."""
    width = {"linear_width": ruler.width} if ruler.scale == "asinh" else {}
    axes.set_yscale(ruler.scale, **width)
    bottom = ruler.low / (ruler.high / ruler.low) ** 0.035 if ruler.scale == "log" else ruler.low
    axes.set_ylim(bottom, ruler.high)
    axes.set_yticks(*zip(*ruler.marked(), strict=True))
    if shaded := bool(target.known and target.reach > bottom):
        axes.axhspan(bottom, target.reach, color=NAMED["pull-2"], alpha=0.07, lw=0)
    return shaded
