"""The paper's Figs. 2 to 4, with our results beside its own."""

import numpy as np
from matplotlib.figure import Figure

from chped_lib.charts import style
from chped_lib.charts.chart import LOG_TICKS, Chart, ChartRow, dots, line, on_log_scale, text
from chped_lib.errors import instance
from chped_lib.plots.chart_figure import row_figure
from chped_lib.study.paper import Reproduction
from chped_lib.study.trials import figures


def plot_reproduction(reproduction: Reproduction) -> Figure:
    """Draw each method's minimum and standard deviation for one case: the paper's, and ours."""
    instance(reproduction, "reproduction", Reproduction, "reproduce(1)")
    number, names = reproduction.case + 1, list(reproduction.trials)
    pairs = [
        (reproduction.published[name], figures(reproduction.trials[name].costs)) for name in names
    ]
    optimum = reproduction.optimum
    panels = {
        f"Fig. {number}: minimum, above the optimum": [
            (a.min - optimum, b[0] - optimum) for a, b in pairs
        ],
        "and standard deviation": [(a.std, b[3]) for a, b in pairs],
    }
    charts = []
    for title, values in panels.items():
        marks = []
        for place, (name, heights) in enumerate(zip(names, on_log_scale(values), strict=True)):
            colour = style.series_look(name, place)[0]
            for x, height, who in zip(
                place + np.array([-0.2, 0.2]), heights, ("paper", "ours"), strict=True
            ):
                marks += [
                    line([(x, -7), (x, height)], colour, 1.5, dashed=who == "paper"),
                    dots([x, height], colour, "ring" if who == "paper" else "o", 7),
                    text((x, height), who, colour, (0, 17)),
                ]
        ticks = list(enumerate(names))
        charts.append(Chart(title, "", "$/h", (-0.6, 2.6, -6.6, 3.6), marks, ticks, LOG_TICKS[:-1]))
    return row_figure(ChartRow(charts, []), height=3.1)
