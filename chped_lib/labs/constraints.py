"""Two swarms, with the same random numbers, that keep the rules differently."""

from collections.abc import Sequence
from functools import partial

from chped_lib.labs.parts.chart_lab import ChartLab
from chped_lib.labs.parts.controls import Values, dropdown, put, slider, steps
from chped_lib.labs.parts.papers_plant import CASE_1, COLOURS, PLANT, U2
from chped_lib.labs.parts.run_view import RunView
from chped_lib.labs.parts.setups import Setup
from chped_lib.labs.parts.swarm_controls import METHODS, PENALTIES
from chped_lib.plots.charts import ChartRow, dots, region_chart
from chped_lib.solving import describe
from chped_lib.study.best_known import target_for
from chped_lib.swarm.settings import SwarmSettings

PARTICLES, ITERATIONS = 50, 200
HANDLING = {
    "penalty": {"constraints": "penalty"},
    "slack: P2 and H2": {"constraints": "slack"},
    "slack: P2 and H4": {"constraints": "slack", "slack_heat": "U4"},
    "slack: P1 and H4": {"constraints": "slack", "slack_power": "U1", "slack_heat": "U4"},
    "repair": {"constraints": "repair"},
}
SIDES = ("Left", "Right")


def constraints_lab() -> ChartLab:
    """Return two players side by side, each with its own method and constraint handling."""
    cards = {}
    for side, handling, penalty in zip(SIDES, (0, 1), (10.0, 1e4), strict=True):
        cards[f"{side} swarm"] = card = {
            f"{side} handling": dropdown("Handling", list(HANDLING), handling),
            f"{side} method": dropdown("Method", METHODS, 1),
            f"{side} penalty": steps("Penalty", PENALTIES),
        }
        put(card[f"{side} penalty"], penalty)
    bar, views = {"seed": slider("Seed", 0, 20, 1)}, [RunView(PLANT, layout="half") for _ in SIDES]
    draw, still = partial(_draw, views), partial(_still, views)
    return ChartLab(draw, bar, cards=cards, views=views, height=0, lines=0, still=still)


def _draw(views: Sequence[RunView], values: Values) -> ChartRow:
    for side, view in zip(SIDES, views, strict=True):
        changes = HANDLING[values[f"{side} handling"]] | {"penalty": values[f"{side} penalty"]}
        settings = SwarmSettings.preset(values[f"{side} method"]).replace(**changes)
        view.fly(Setup(CASE_1, settings, values["seed"], PARTICLES, ITERATIONS))
    return ChartRow([], [])


def _still(views: Sequence[RunView], iteration: int = 6) -> ChartRow:
    row = ChartRow([], [])
    for side, view in zip(SIDES, views, strict=True):
        run, chart = view.run, region_chart(U2, COLOURS["U2"], costs=False)
        assert run and run.history
        points, fine = run.history.positions[iteration, :, 1, ::-1], run.history.feasible[iteration]
        best = target_for(PLANT, CASE_1).dispatch
        assert best
        chart.title = f"{side}: {run.settings.constraints}, in U2 at iteration {iteration}"
        chart.marks += [dots(points[fine], "ink"), dots(points[~fine], "wrong", "x")]
        chart.marks.append(dots([best.heat[1], best.power[1]], "optimum", "*", 11))
        row.charts.append(chart)
        row.lines.append(f"{side}: {describe(PLANT, run.settings)}. {view.player.message['text']}")
    return row
