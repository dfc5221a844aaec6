"""One run as a still picture: the swarm in its regions, and how it closed in."""

import math
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from chped_lib.arrays import Array
from chped_lib.dispatch.history import Track
from chped_lib.display import decimals_for, fixed
from chped_lib.errors import ChpedError, instance, whole_number
from chped_lib.exact.optimum import Optimum
from chped_lib.exact.target import Target, target_of_run
from chped_lib.model.plant import Plant
from chped_lib.plots import style
from chped_lib.plots.captions import MOST_PANELS, caption
from chped_lib.plots.chart_figure import LEGEND, draw_chart
from chped_lib.plots.charts import region_chart
from chped_lib.plots.picture import Picture
from chped_lib.plots.ticks import round_values
from chped_lib.solving import Run

TRAIL = 2  # iterations
MARKS: dict[str, dict[str, Any]] = {
    "feasible particle": {"marker": "o", "ms": 7, "mec": "white"},
    "infeasible particle": {"marker": "x", "ms": 7, "mew": 2, "color": style.WRONG},
    "target": {"marker": "*", "ms": 17, "color": style.OPTIMUM, "mec": style.INK},
    "swarm's best": {"marker": "D", "ms": 9, "mfc": "none", "mec": style.INK, "mew": 2},
}


def plot_run(run: Run, optimum: Optimum | float, *, iteration: int | None = None) -> Figure:
    """Draw the swarm at one iteration, early by default, beside its gap and its spread.

    The first three cogeneration units get a panel each. `optimum` is the result of `solve_exact`,
    or a cost; a cost alone has no place to mark in the panels.
    """
    instance(run, "run", Run, "solve(plant, demand, history=True)")
    if (history := run.history) is None:
        raise ChpedError("this run kept no history; call solve(..., history=True) and plot that.")
    if iteration is not None:
        whole_number(iteration, "iteration", 0, run.iterations)
    target = target_of_run(optimum, run.report)
    if run.feasible and target.impossible(run.cost):
        raise ChpedError(
            f"this run is feasible at {run.cost:.10g} $/h, so {target.cost:.10g} is not the "
            "optimum for its plant and demand; pass the result of solve_exact(plant, demand)."
        )
    return track_figure(run.report.plant, history, target, *caption(run), iteration)


def track_figure(
    plant: Plant, track: Track, target: Target, title: str, colour: str, now: int | None = None
) -> Picture:
    """Draw any swarm's track, whoever flew it."""
    picture = RunPicture(plant, track, target, title, colour)
    picture.draw_moment(min(3, len(track.positions) - 1) if now is None else now)
    return picture.figure


class RunPicture:
    """The parts of the picture that stay still. `draw_moment` adds those that move."""

    def __init__(self, plant: Plant, track: Track, target: Target, title: str, colour: str) -> None:
        self._track, self._best, self._colour = track, target.dispatch, colour
        usual: dict[str, Any] = {"color": colour, "ls": ""}
        self._looks = {name: usual | look for name, look in MARKS.items()}
        aim = "optimum" if target.proved else "best known"
        description = f"{title}. Beside the swarm: its gap to the {aim}, and its spread."
        self.figure = figure = Picture(11, 4.3, description)
        figure.suptitle(title, x=0.01, ha="left", fontsize=12, color=style.MUTED, parse_math=False)
        units = plant.chp_units[:MOST_PANELS]
        grid = figure.add_gridspec(2, len(units) + 1)
        self._panels = {}  # by the unit's place in the plant
        for column, unit in enumerate(units):
            self._panels[plant.units.index(unit)] = axes = figure.add_subplot(grid[:, column])
            draw_chart(axes, region_chart(unit, style.unit_colour(plant, unit)))
        if units:
            labels = {name: name for name in MARKS} | {"target": aim}
            shown = [name for name in MARKS if target.dispatch or name != "target"]
            keys = [Line2D([], [], label=labels[name], **self._looks[name]) for name in shown]
            figure.legend(handles=keys, loc="outside lower left", ncols=4, **LEGEND)
        self._curves = []
        gap = track.best_costs - target.cost, f"Gap to the {aim}, $/h", target.scale.money
        spread = track.spreads, "Spread, MW", target.scale.output
        for row, (values, what, factor) in enumerate([gap, spread]):
            axes = figure.add_subplot(grid[row, -1])
            self._curves.append((axes, _draw_log_curve(axes, values, colour, factor)))
            style.dress(axes, "Iteration" if row else "", title=what)

    def draw_moment(self, time: float) -> list[Artist]:
        """Draw the swarm at a time, which may lie between two iterations. Return what was drawn."""
        track, step, ahead = self._track, math.floor(time), math.ceil(time)
        before, after = track.positions[step], track.positions[ahead]
        now = before + (time - step) * (after - before)
        trails = np.concatenate([track.positions[max(ahead - TRAIL, 0) : step + 1], [now]])
        words = f"Iteration {step} of {len(track.positions) - 1}"
        look: dict[str, Any] = {"ha": "right", "va": "top", "fontsize": 12, "color": style.MUTED}
        drawn: list[Artist] = [self.figure.text(0.99, 0.985, words, in_layout=False, **look)]
        feasible = track.feasible[round(time)]
        for index, axes in self._panels.items():
            power, heat = np.moveaxis(trails[:, :, index], -1, 0)
            drawn += axes.plot(heat, power, color=self._colour, lw=0.9, alpha=0.25)
            # A particle beyond the panel is shown on its edge.
            points = np.c_[heat[-1].clip(*axes.get_xlim()), power[-1].clip(*axes.get_ylim())]
            best = [self._best.heat[index], self._best.power[index]] if self._best else []
            places = points[feasible], points[~feasible], best, track.swarm_best[step, index, ::-1]
            for name, at in zip(MARKS, places, strict=True):
                look = self._looks[name] | {"clip_on": name == "swarm's best", "in_layout": False}
                drawn += axes.plot(*np.reshape(at, (-1, 2)).T, zorder=4, **look)
        for axes, values in self._curves:
            drawn.append(axes.axvline(time, color=style.MUTED, lw=1, ls=":"))
            drawn += axes.plot(step, values[step], **self._looks["feasible particle"])
        return drawn


def _draw_log_curve(axes: Axes, values: Array, colour: str, factor: float) -> Array:
    """Draw values on a log scale that stops at a millionth of `factor`. Return them as drawn."""
    floor, top = style.FLOOR * factor, max(1e4 * factor, 2 * np.nan_to_num(values).max())
    heights, last = np.maximum(values, floor), len(values) - 1
    axes.plot(heights, color=colour, lw=2.2)
    axes.set(yscale="log", xlim=(0, last), ylim=(floor / 3, top))
    axes.set_xticks(round_values(0, last, min(last, 5)))
    ticks = [factor * tick for tick in (1e-6, 1e-3, 1, 1e3)]
    axes.set_yticks(ticks, [fixed(tick, decimals_for(0, tick)) for tick in ticks])
    axes.minorticks_off()
    axes.grid(axis="y", color=style.FAINT)
    return heights
