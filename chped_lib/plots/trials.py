"""Every trial as a dot, at its gap to the optimum."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from chped_lib.errors import instance, number
from chped_lib.model.arrays import Array
from chped_lib.plots import style
from chped_lib.plots.sketch import LOG_TICKS, Chart, Sheet, box, dots, on_log_scale, text
from chped_lib.plots.sketch_figure import sheet_figure
from chped_lib.study.contest import Contest
from chped_lib.study.statistics import costs_of
from chped_lib.study.trials import REACHED, Trials

INFEASIBLE = 5.2  # where on the log scale the infeasible trials stand


def plot_trials(
    results: Mapping[str, Trials | ArrayLike], optimum: float, *, title: str = ""
) -> Figure:
    """Draw a row of dots for each named set of trials, or list of costs."""
    instance(results, "results", dict, '{"PSO": trials}')
    costs = {str(name): costs_of(trials) for name, trials in results.items()}
    return _figure(costs, number(optimum, "optimum"), title or "Each dot is one trial", "optimum")


def plot_contest(contest: Contest) -> Figure:
    """Draw a row of dots for each method in a contest."""
    instance(contest, "contest", Contest, "contest(plant, demand, methods)")
    title = f"{style.shorten(contest.plant.name, 50)}, at {contest.demand}"
    target = "optimum" if contest.proved else "best known cost"
    return _figure(contest.costs, contest.target, title, target)


def _figure(costs: Mapping[str, Array], optimum: float, title: str, target: str) -> Figure:
    chart = trials_chart(costs, optimum)
    chart.title, chart.across = title, chart.across.replace("optimum", target)
    figure = sheet_figure(Sheet([chart], []), height=1.1 + 0.62 * len(costs))
    figure.description += " " + "; ".join(
        _score(name, each, optimum) for name, each in costs.items()
    )
    return figure


def dot_positions(costs: Sequence[Array], optimum: float) -> list[Array]:
    """Return each row's dots. Within a row, trials go down the page in order, so none hides."""
    return [
        np.c_[
            np.nan_to_num(np.minimum(on_log_scale(each - optimum), 4.5), nan=INFEASIBLE),
            -row + np.linspace(0.36, -0.36, len(each)),
        ]
        for row, each in enumerate(costs)
    ]


def trials_chart(costs: Mapping[str, Array], optimum: float) -> Chart:
    marks, left = [], -9.6
    rows = zip(costs.items(), dot_positions(list(costs.values()), optimum), strict=True)
    for row, ((name, each), points) in enumerate(rows):
        colour, shape, _ = style.series_look(name, row)
        marks += [
            box(-6.25, np.log10(REACHED), -row - 0.45, -row + 0.45, "pull-2", 0.1),
            dots(points[~np.isnan(each)], colour, shape, 3.2, alpha=0.75),
            dots(points[np.isnan(each)], "wrong", "x", 3.2),
            text((left, -row), style.shorten(name, 30), colour, (6, 7), "left"),
            text((left, -row), _score("", each, optimum), "muted", (6, -9), "left"),
        ]
    ticks = [*LOG_TICKS, (INFEASIBLE, "infeasible")]
    across = f"Gap to the optimum, $/h; the shaded part is within {REACHED}"
    return Chart("", across, "", (left, 5.9, 0.5 - len(costs), 0.5), marks, ticks, y_ticks=[])


def _score(name: str, costs: Array, optimum: float) -> str:
    return f"{name} {(costs <= optimum + REACHED).sum()} of {len(costs)} reached".strip()
