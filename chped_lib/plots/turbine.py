"""A diagram of an extraction turbine, the machine behind a cogeneration region."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch, Polygon

from chped_lib.charts import style
from chped_lib.plots import painting
from chped_lib.plots.picture import Picture

STEAM, POWER, HEAT = style.MUTED, "#0072b2", "#d55e00"


def plot_turbine() -> Figure:
    """Draw where the steam goes: through both turbines, or out between them as heat."""
    description = (
        "Steam from a boiler drives a first turbine. Some is then drawn off to heat the town, "
        "and the rest drives a second turbine and is condensed. Both turbines turn one generator."
    )
    figure = Picture(10, 3.5, description)
    axes = figure.add_subplot(xlim=(0, 20), ylim=(-4.4, 2.6))
    axes.set_axis_off()

    def block(x: float, y: float, words: str, colour: str) -> None:
        look: dict[str, Any] = {"fc": painting.tint(colour, 0.15), "ec": colour, "lw": 2}
        axes.add_patch(FancyBboxPatch((x - 1.3, y - 0.6), 2.6, 1.2, "round,pad=0.1", **look))
        painting.label(axes, words, (x, y), fontsize=12, path_effects=[])

    def pipe(*points: tuple[float, float], colour: str = STEAM) -> None:
        axes.plot(*np.array(points[:-1]).T, color=colour, lw=3)
        look: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": 20, "shrinkA": 0, "lw": 3}
        axes.add_patch(FancyArrowPatch(points[-2], points[-1], color=colour, **look))

    axes.plot([7, 17], [0.6, 0.6], color=POWER, lw=6, zorder=0)
    for x, height, words in ((6.8, 0.7, "first\nturbine"), (12, 1.1, "second\nturbine")):
        corners = [(-1.2, -height), (-1.2, height), (1.2, height + 0.6), (1.2, -height - 0.6)]
        axes.add_patch(Polygon(np.add(corners, (x, 0.6)), fc=style.FAINT, ec=STEAM, lw=2))
        painting.label(axes, words, (x, 0.6), fontsize=12, path_effects=[])
    block(1.6, 0.6, "boiler", STEAM)
    block(17.8, 0.6, "generator:\npower P", POWER)
    block(7.8, -3.5, "to the town:\nheat H", HEAT)
    block(13, -3.5, "condenser", STEAM)
    pipe((3, 0.6), (5.6, 0.6))
    pipe((7.8, -0.7), (7.8, -1.4), (11, -1.4), (11, -0.5))
    pipe((7.8, -1.4), (7.8, -2.8), colour=HEAT)
    pipe((13, -1.1), (13, -2.8))
    for words, at, lift, side, colour in (
        ("steam", (4.2, 0.6), 13, "center", STEAM),
        ("shaft", (14.8, 0.6), 13, "center", POWER),
        ("steam drawn off here\nskips the second turbine", (7.5, -2), 0, "right", HEAT),
        ("the rest of the steam;\nits heat is thrown away", (13.3, -1.9), 0, "left", STEAM),
    ):
        painting.label(axes, words, at, (0, lift), ha=side, fontsize=12, color=colour)
    return figure
