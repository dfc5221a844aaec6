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
from chped_lib.plots.contours import frame
from chped_lib.plots.picture import Picture
from chped_lib.plots.regions import draw_region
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
    stage = Stage(plant, track, target, title, colour)
    stage.moment(min(3, len(track.positions) - 1) if now is None else now)
    return stage.figure


class Stage:
    """The parts of the picture that stay still. `moment` adds those that move."""

    def __init__(self, plant: Plant, track: Track, target: Target, title: str, colour: str) -> None:
        self._plant, self._track, self._best, self._colour = plant, track, target.dispatch, colour
        aim = "optimum" if target.proved else "best known"
        self.figure = figure = Picture(
            11, 4.3, f"{title}. Beside the swarm: its gap to the {aim}, and its spread."
        )
        figure.suptitle(title, x=0.01, ha="left", fontsize=12, color=style.MUTED, parse_math=False)
        units = plant.chp_units[:MOST_PANELS]
        grid = figure.add_gridspec(2, len(units) + 1)
        self._panels = {unit: figure.add_subplot(grid[:, i]) for i, unit in enumerate(units)}
        for unit, axes in self._panels.items():
            draw_region(axes, unit, style.unit_colour(plant, unit))
            if target.scale.output != 1:  # longer numbers need more room
                axes.locator_params("x", nbins=3)
        if units:
            marks = [name for name in MARKS if target.dispatch or name != "target"]
            samples = [Line2D([], [], **self._look(name)) for name in marks]
            names = [aim if name == "target" else name for name in marks]
            figure.legend(
                samples, names, loc="outside lower left", ncols=4, frameon=False, fontsize=11
            )
        self._curves = []
        gap = track.best_costs - target.cost, f"Gap to the {aim}, $/h", target.scale.money
        spread = track.spreads, "Spread, MW", target.scale.output
        for row, (values, what, factor) in enumerate([gap, spread]):
            axes = figure.add_subplot(grid[row, -1])
            draw_log_curve(axes, values, colour, factor)
            style.dress(axes, "Iteration" if row else "", title=what)
            self._curves.append((axes, np.maximum(values, style.FLOOR * factor)))

    def moment(self, time: float) -> list[Artist]:
        """Draw the swarm at a time, which may lie between two iterations. Return what was drawn."""
        track, step = self._track, math.floor(time)
        before, after = track.positions[step], track.positions[math.ceil(time)]
        now = before + (time - step) * (after - before)
        trails = np.concatenate(
            [track.positions[max(math.ceil(time) - TRAIL, 0) : step + 1], [now]]
        )
        words = f"Iteration {step} of {len(track.positions) - 1}"
        look: dict[str, Any] = {"ha": "right", "va": "top", "fontsize": 12, "color": style.MUTED}
        drawn: list[Artist] = [self.figure.text(0.99, 0.985, words, in_layout=False, **look)]
        for unit, axes in self._panels.items():
            index, fine = self._plant.units.index(unit), track.feasible[round(time)]
            power, heat = np.moveaxis(trails[:, :, index], -1, 0)
            drawn += axes.plot(heat, power, color=self._colour, lw=0.9, alpha=0.25, zorder=3)
            # A particle beyond the panel is shown on its edge.
            points = np.c_[heat[-1].clip(*frame(unit)[:2]), power[-1].clip(*frame(unit)[2:])]
            best = [self._best.heat[index], self._best.power[index]] if self._best else []
            places: tuple[Any, ...] = (
                points[fine],
                points[~fine],
                best,
                track.swarm_best[step, index, ::-1],
            )
            for name, at in zip(MARKS, places, strict=True):
                free: dict[str, Any] = {
                    "clip_on": name == "swarm's best",
                    "in_layout": False,
                    "zorder": 4,
                }
                drawn += axes.plot(*np.reshape(at, (-1, 2)).T, **self._look(name) | free)
        for axes, values in self._curves:
            drawn.append(axes.axvline(time, color=style.MUTED, lw=1, ls=":"))
            drawn += axes.plot(step, values[step], **self._look("feasible particle"))
        return drawn

    def _look(self, mark: str) -> dict[str, Any]:
        return {"color": self._colour, "ls": ""} | MARKS[mark]


def draw_log_curve(axes: Axes, values: Array, colour: str, factor: float) -> None:
    """Draw values by iteration, on a log scale that stops at a millionth of `factor`."""
    floor, top = style.FLOOR * factor, max(1e4 * factor, 2 * np.nan_to_num(values).max())
    axes.plot(np.maximum(values, floor), color=colour, lw=2.2)
    axes.set(yscale="log", xlim=(0, len(values) - 1), ylim=(floor / 3, top))
    ticks = [factor * tick for tick in (1e-6, 1e-3, 1, 1e3)]
    axes.set_yticks(ticks, [fixed(tick, decimals_for(0, tick)) for tick in ticks])
    axes.minorticks_off()
    axes.grid(axis="y", color=style.FAINT)
