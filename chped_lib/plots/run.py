"""One run as a still picture: the swarm in its regions, and how it closed in."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chped_lib.errors import ChpedError, whole_number
from chped_lib.exact.optimum import Optimum
from chped_lib.model.arrays import Array
from chped_lib.model.plant import Plant
from chped_lib.plots import style
from chped_lib.plots.contours import frame
from chped_lib.plots.regions import draw_region
from chped_lib.solving import Run, describe
from chped_lib.swarm.history import Track
from chped_lib.swarm.settings import nearest_preset

MOST_PANELS = 3


def plot_run(run: Run, optimum: Optimum, *, iteration: int | None = None) -> Figure:
    """Draw the swarm at one iteration, early by default, beside its gap and its spread.

    The first three cogeneration units get a panel each.
    """
    if (history := run.history) is None:
        raise ChpedError("this run kept no history; call solve(..., history=True) and plot that.")
    now = min(run.iterations, 3) if iteration is None else iteration
    now = whole_number(now, "iteration", 0, run.iterations)
    plant, colour = run.report.plant, style.METHOD_COLOURS[nearest_preset(run.settings)]
    title = f"{describe(plant, run.settings)}, at iteration {now}"
    title += "" if run.feasible else ": NOTHING FEASIBLE"
    return track_figure(plant, history, optimum, now, title, colour)


def track_figure(
    plant: Plant, history: Track, optimum: Optimum, now: int, title: str, colour: str
) -> Figure:
    """Draw any swarm's track, whoever flew it."""
    target = "optimum" if optimum.proved else "best known"
    figure = style.Picture(
        11, 4.3, f"{title}. Beside the swarm: its gap to the {target}, and its spread."
    )
    figure.suptitle(title, x=0.01, ha="left", fontsize=12, color=style.MUTED, parse_math=False)
    units = plant.chp_units[:MOST_PANELS]
    grid = figure.add_gridspec(2, len(units) + 1)
    for column, unit in enumerate(units):
        axes, index = figure.add_subplot(grid[:, column]), plant.units.index(unit)
        draw_region(axes, unit, style.unit_colour(plant, unit))
        _draw_swarm(axes, history, index, now, colour, frame(unit))
        if best := optimum.dispatch:
            axes.plot(
                best.heat[index],
                best.power[index],
                "*",
                ms=17,
                color=style.OPTIMUM,
                mec=style.INK,
                zorder=6,
                label=target,
            )
        if column == 0:
            figure.legend(loc="outside lower left", ncols=4, frameon=False, fontsize=11)

    for row, (values, what) in enumerate(
        [
            (history.best_costs - optimum.cost, f"Gap to the {target}, $/h"),
            (history.spreads, "Spread, MW"),
        ]
    ):
        axes = figure.add_subplot(grid[row, -1])
        draw_log_curve(axes, values, colour)
        axes.axvline(now, color=style.MUTED, lw=1, ls=":")
        style.dress(axes, "Iteration" if row else "", title=what)
    return figure


def draw_log_curve(axes: Axes, values: Array, colour: str) -> None:
    """Draw values by iteration, on a log scale that stops at a millionth."""
    axes.plot(np.maximum(values, style.FLOOR), color=colour, lw=2.2)
    top = max(1e4, 2 * np.nan_to_num(values).max())
    axes.set(yscale="log", xlim=(0, len(values) - 1), ylim=(style.FLOOR / 3, top))
    axes.set_yticks([1e-6, 1e-3, 1, 1e3], ["0.000001", "0.001", "1", "1000"])
    axes.minorticks_off()
    axes.grid(axis="y", color=style.FAINT)


def _draw_swarm(
    axes: Axes, history: Track, unit: int, now: int, colour: str, box: tuple[float, ...]
) -> None:
    power, heat = np.moveaxis(history.positions[max(now - 2, 0) : now + 1, :, unit], -1, 0)
    axes.plot(heat, power, color=colour, lw=0.9, alpha=0.25, zorder=3)
    # A particle beyond the panel is shown on its edge.
    heat, power, fine = heat[-1].clip(*box[:2]), power[-1].clip(*box[2:]), history.feasible[now]
    axes.plot(
        heat[fine],
        power[fine],
        "o",
        ms=7,
        color=colour,
        mec="white",
        zorder=4,
        label="feasible particle",
    )
    axes.plot(
        heat[~fine],
        power[~fine],
        "x",
        ms=7,
        mew=2,
        color=style.WRONG,
        zorder=4,
        clip_on=False,
        in_layout=False,
        label="infeasible particle",
    )
    axes.plot(
        *history.swarm_best[now, unit, ::-1],
        "D",
        ms=9,
        mfc="none",
        mec=style.INK,
        mew=2,
        zorder=7,
        label="swarm's best",
    )
