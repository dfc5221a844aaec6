"""Every trial as a dot, at its gap to the optimum."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from chped_lib.arrays import Array, Flags
from chped_lib.errors import ChpedError, instance
from chped_lib.exact.optimum import Optimum
from chped_lib.exact.target import Target, target_of
from chped_lib.model.scale import REACHED
from chped_lib.plots import style
from chped_lib.plots.charts import LOG_TICKS, Chart, ChartRow, box, dots, on_log_scale, text
from chped_lib.study.contest import Contest
from chped_lib.study.statistics import costs_of, scale_behind
from chped_lib.study.trials import Trials

if TYPE_CHECKING:
    from matplotlib.figure import Figure

INFEASIBLE = 5.2  # where on the log scale the infeasible trials stand, and any impossible costs


def plot_trials(
    results: Mapping[str, Trials | ArrayLike], optimum: Optimum | float, *, title: str = ""
) -> "Figure":
    """Draw a row of dots for each named set of trials, or list of costs."""
    instance(results, "results", dict, '{"PSO": trials}')
    if not results:
        raise ChpedError("results is empty; name at least one set of trials.")
    costs = {str(name): costs_of(trials) for name, trials in results.items()}
    target = target_of(optimum, scale=scale_behind(*results.values()))
    return _figure(costs, target, title or "Each dot is one trial")


def plot_contest(contest: Contest) -> "Figure":
    """Draw a row of dots for each method in a contest."""
    instance(contest, "contest", Contest, "contest(plant, demand, methods)")
    title = f"{style.shorten(contest.plant.name, 50)}, at {contest.demand}"
    return _figure(contest.costs, contest._target, title)


def _figure(costs: Mapping[str, Array], target: Target, title: str) -> "Figure":
    from chped_lib.plots.chart_figure import row_figure  # the labs use this file too

    chart = trials_chart(costs, target)
    chart.title = title
    impossible = sum(int(target.impossible(each).sum()) for each in costs.values())
    row = ChartRow([chart], [target.warning(impossible)] if impossible else [], "warning")
    scores = "; ".join(_score(name, each, target) for name, each in costs.items())
    return row_figure(row, 1.1 + 0.62 * len(costs), scores)


def dot_positions(costs: Sequence[Array], target: Target) -> list[Array]:
    """Return each row's dots. Within a row, trials go down the page in order, so none hides."""
    rows = []
    for row, each in enumerate(costs):
        gaps = np.minimum(on_log_scale((each - target.cost) / target.scale.money), 4.5)
        across = np.where(_no_answer(each, target), INFEASIBLE, gaps)
        rows.append(np.c_[across, -row + np.linspace(0.36, -0.36, len(each))])
    return rows


def trials_chart(costs: Mapping[str, Array], target: Target) -> Chart:
    marks, left = [], -9.6
    rows = zip(costs.items(), dot_positions(list(costs.values()), target), strict=True)
    for row, ((name, each), points) in enumerate(rows):
        colour, shape, _ = style.series_look(name, row)
        marks += [
            box(-6.25, np.log10(REACHED), -row - 0.45, -row + 0.45, "pull-2", 0.1),
            dots(points[~_no_answer(each, target)], colour, shape, 3.2, alpha=0.75),
            dots(points[_no_answer(each, target)], "wrong", "x", 3.2),
            text((left, -row), style.shorten(name, 30), colour, (6, 7), "left"),
            text((left, -row), _score("", each, target), "muted", (6, -9), "left"),
        ]
    shift = round(np.log10(target.scale.money))  # the axis follows the plant's money
    ticks = [(at, _power_of_ten(at + shift)) for at, _ in LOG_TICKS] + [(INFEASIBLE, "infeasible")]
    across = f"Gap to the {target.name}, $/h; the shaded part is within {target.reach:g}"
    return Chart("", across, "", (left, 5.9, 0.5 - len(costs), 0.5), marks, ticks, y_ticks=[])


def _no_answer(costs: Array, target: Target) -> Flags:
    return np.isnan(costs) | target.impossible(costs)


def _power_of_ten(exponent: int) -> str:
    raised = str(exponent).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"{10.0**exponent:g}" if abs(exponent) <= 3 else f"10{raised}"


def _score(name: str, costs: Array, target: Target) -> str:
    words = f"{name} {target.reached(costs).sum()} of {len(costs)} reached".strip()
    return f"{words}, {count} impossible" if (count := target.impossible(costs).sum()) else words
