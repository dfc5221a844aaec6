"""One run as a still picture: the swarm on its landscape, and how it closed in."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from chped_lib.arrays import Array
from chped_lib.charts import style
from chped_lib.charts.panels import Panel, shaded_panel
from chped_lib.charts.showing import Showing, showing_of, words_for
from chped_lib.charts.ticks import round_values
from chped_lib.charts.views import fitted, views_of
from chped_lib.display import decimals_for, fixed
from chped_lib.errors import ChpedError, instance, whole_number
from chped_lib.exact.optimum import Optimum
from chped_lib.exact.target import Target, target_of, target_of_run
from chped_lib.functions.search import FunctionRun
from chped_lib.plots import painting
from chped_lib.plots.chart_figure import LEGEND, draw_chart
from chped_lib.plots.picture import Picture
from chped_lib.solving import Run
from chped_lib.study.best_known import target_of_function

TRAIL = 2  # iterations
EARLY = 3  # the iteration that a still shows, unless another is asked for
MARKS: dict[str, dict[str, Any]] = {
    "feasible particle": {"marker": "o", "ms": 7, "mec": "white"},
    "infeasible particle": {"marker": "x", "ms": 7, "mew": 2, "color": style.WRONG},
    "target": {"marker": "*", "ms": 17, "color": style.OPTIMUM, "mec": style.INK},
    "swarm's best": {"marker": "D", "ms": 9, "mfc": "none", "mec": style.INK, "mew": 2},
}


def plot_run(
    run: Run | FunctionRun,
    optimum: Optimum | float | None = None,
    *,
    iteration: int | None = None,
    panels: Sequence[str | Sequence[str]] | None = None,
) -> Figure:
    """Draw the swarm at one iteration, early by default, beside its gap and its spread.

    `optimum` is the result of `solve_exact`, or a cost; a cost alone has no place to mark in the
    panels. A run of `minimise` needs none. `panels` is as in `swarm_lab`.
    """
    if not isinstance(run, FunctionRun):
        instance(run, "run", Run, "solve(plant, demand, history=True)")
    if run.history is None:
        call = "solve" if isinstance(run, Run) else "minimise"
        raise ChpedError(f"this run kept no history; call {call}(..., history=True) and plot that.")
    if iteration is not None:
        whole_number(iteration, "iteration", 0, run.iterations)
    showing = showing_of(run, _target(run, optimum))
    subject, views = showing.subject, fitted(views_of(showing.subject, panels), showing.demand)
    shaded = [shaded_panel(subject, showing.demand, view, showing.anchor) for view in views]
    return track_figure(showing, shaded, iteration)


def _target(run: Run | FunctionRun, optimum: Optimum | float | None) -> Target:
    if isinstance(run, FunctionRun):
        target, advice = target_of_function(run.objective, [run.cost]), "leave the optimum out"
        if optimum is not None:
            target = replace(target, cost=target_of(optimum).cost, proved=True)
    elif optimum is None:
        raise ChpedError("give the optimum after the run, as solve_exact(plant, demand).")
    else:
        target = target_of_run(optimum, run.report)
        advice = "pass the result of solve_exact(plant, demand)"
    if run.feasible and target.impossible(run.cost):
        raise ChpedError(
            f"this run is feasible at {run.cost:.10g}, so {target.cost:.10g} is not the optimum "
            f"of its task; {advice}."
        )
    return target


def track_figure(showing: Showing, panels: Sequence[Panel], now: int | None = None) -> Picture:
    """Draw any swarm's track, whoever flew it."""
    picture = RunPicture(showing, panels)
    picture.draw_moment(min(EARLY, picture.last) if now is None else now)
    return picture.figure


class RunPicture:
    """The parts of the picture that stay still. `draw_moment` adds those that move."""

    def __init__(self, showing: Showing, panels: Sequence[Panel]) -> None:
        self.figure = figure = Picture(11 if len(panels) != 1 else 9, 4.5)
        self.last = len(showing.track.positions) - 1
        write_title(figure, showing.title)
        grid = figure.add_gridspec(2, len(panels) + 1)
        maps = {x: figure.add_subplot(grid[:, column]) for column, x in enumerate(panels)}
        above, below = figure.add_subplot(grid[0, -1]), figure.add_subplot(grid[1, -1])
        self._swarm = swarm = SwarmAxes(showing, maps, above, below)
        swarm.add_legend(figure)
        painting.dress(above, title=swarm.gap_title)
        painting.dress(below, "Iteration", title=f"Spread, {words_for(showing.subject)['spread']}")
        beside = f"Beside the swarm: its {swarm.progress}, and its spread."
        figure.description = f"{showing.title}. {beside}"

    def draw_moment(self, time: float) -> list[Artist]:
        """Draw the swarm at a time, which may lie between two iterations. Return what was drawn."""
        return [write_iteration(self.figure, time, self.last), *self._swarm.draw_moment(time)]


def write_title(figure: Figure, title: str) -> None:
    """Write at the top left, and leave room for the iteration."""
    lines = textwrap.fill(title, round(11 * (figure.get_figwidth() - 2.2)))
    figure.suptitle(lines, x=0.01, ha="left", fontsize=12, color=style.MUTED, parse_math=False)


def write_iteration(figure: Figure, time: float, last: int) -> Artist:
    look: dict[str, Any] = {"ha": "right", "va": "top", "fontsize": 12, "color": style.MUTED}
    words = f"Iteration {math.floor(time)} of {last}"
    return figure.text(0.99, 0.985, words, in_layout=False, **look)


class SwarmAxes:
    """One swarm, drawn on the axes that a picture has for its panels, its gap and its spread."""

    def __init__(
        self, showing: Showing, panels: Mapping[Panel, Axes], gap: Axes, spread: Axes | None = None
    ) -> None:
        track, target, colour = showing.track, showing.target, showing.colour
        self._showing, self._panels, self._words = showing, panels, words_for(showing.subject)
        usual: dict[str, Any] = {"color": colour, "ls": ""}
        self._looks = {name: usual | look for name, look in MARKS.items()}
        self._aim = "optimum" if target.proved else "best known"
        self.progress = f"gap to the {self._aim}" if showing.claims_a_gap else "best value so far"
        self.gap_title = ", ".join(filter(None, [self.progress.capitalize(), self._words["money"]]))
        for panel, axes in panels.items():
            draw_chart(axes, panel.chart)

        heights = track.best_costs
        if showing.claims_a_gap:
            heights = _on_log_scale(gap, heights - target.cost, target.scale.money)
        elif 0 < 1000 * heights[-1] < np.nan_to_num(heights).max():
            gap.set_yscale("log")
        self._curves, last = [(gap, heights)], len(heights) - 1
        if spread:
            self._curves.append((spread, _on_log_scale(spread, track.spreads, target.scale.output)))
        for axes, values in self._curves:
            axes.plot(values, color=colour, lw=2.2)
            axes.set(xlim=(0, last), xticks=round_values(0, last, min(last, 5)))
            axes.minorticks_off()
            axes.grid(axis="y", color=style.FAINT)

    def add_legend(self, figure: Figure) -> None:
        showing, words = self._showing, self._words
        labels = {name: name for name in MARKS}
        labels["target"] = self._aim if len(showing.stars) else ""
        if not showing.demand:
            all_fine = showing.track.feasible.all()
            labels["feasible particle"] = words["feasible"]
            labels["infeasible particle"] = "" if all_fine else words["infeasible"]
        if self._panels:
            keys = [Line2D([], [], label=x, **self._looks[k]) for k, x in labels.items() if x]
            figure.legend(handles=keys, loc="outside lower left", ncols=4, **LEGEND)

    def draw_moment(self, time: float) -> list[Artist]:
        showing, step, ahead = self._showing, math.floor(time), math.ceil(time)
        track = showing.track
        recent = showing.rows(track.positions[max(ahead - TRAIL, 0) : ahead + 1])
        drawn: list[Artist] = []
        feasible = track.feasible[round(time)]
        for panel, axes in self._panels.items():
            trails = panel.points(recent)
            trails[-1] += (ahead - time) * (trails[step - ahead - 1] - trails[-1])
            drawn += axes.plot(*np.moveaxis(trails, -1, 0), color=showing.colour, lw=0.9, alpha=0.3)
            # A particle beyond the panel is shown on its edge.
            points = trails[-1].clip(*np.reshape(panel.chart.frame, (2, 2)).T)
            best = panel.points(showing.rows(track.swarm_best[step]))
            places = points[feasible], points[~feasible], panel.points(showing.stars), best
            for name, at in zip(MARKS, places, strict=True):
                look: dict[str, Any] = {"clip_on": name == "swarm's best", "in_layout": False}
                look = self._looks[name] | look
                drawn += axes.plot(*np.reshape(at, (-1, 2)).T, zorder=4, **look)
        for axes, values in self._curves:
            drawn.append(axes.axvline(time, color=style.MUTED, lw=1, ls=":"))
            drawn += axes.plot(step, values[step], **self._looks["feasible particle"])
        return drawn


def _on_log_scale(axes: Axes, values: Array, factor: float) -> Array:
    """Set a log scale that stops at a millionth of `factor`. Return the values as it shows them."""
    floor, top = style.FLOOR * factor, max(1e4 * factor, 2 * np.nan_to_num(values).max())
    axes.set(yscale="log", ylim=(floor / 3, top))
    ticks = [factor * tick for tick in (1e-6, 1e-3, 1, 1e3)]
    axes.set_yticks(ticks, [fixed(tick, decimals_for(0, tick)) for tick in ticks])
    return np.maximum(values, floor)
