"""Two swarms, with the same random numbers, that keep the rules differently."""

from collections.abc import Sequence
from functools import partial

from chped_lib.labs.parts.chart_lab import ChartLab, Values
from chped_lib.labs.parts.controls import dropdown, put, slider, steps
from chped_lib.labs.parts.lab import Lab
from chped_lib.labs.parts.papers_plant import COLOURS, PLANT, U2
from chped_lib.labs.parts.run_view import RunView
from chped_lib.labs.parts.setups import Setup
from chped_lib.labs.parts.swarm_controls import PENALTIES
from chped_lib.plots.charts import ChartRow, dots, region_chart
from chped_lib.solving import describe
from chped_lib.study.best_known import target_for
from chped_lib.swarm.settings import PAPER_NAMES, SwarmSettings

PARTICLES, ITERATIONS = 50, 200
HANDLING = {
    "penalty": {"constraints": "penalty"},
    "slack: P2 and H2": {"constraints": "slack"},
    "slack: P2 and H4": {"constraints": "slack", "slack_heat": "U4"},
    "slack: P1 and H4": {"constraints": "slack", "slack_power": "U1", "slack_heat": "U4"},
    "repair": {"constraints": "repair"},
}
SIDES = ("Left", "Right")


def constraints_lab() -> Lab:
    """Return two players side by side, each with its own method and constraint handling."""
    controls, cards = {"seed": slider("Seed", 0, 20, 1)}, {}
    for side, handling, penalty in zip(SIDES, (0, 1), (10.0, 1e4), strict=True):
        own = {
            f"{side} handling": dropdown("Handling", list(HANDLING), handling),
            f"{side} method": dropdown("Method", [(b, a) for a, b in PAPER_NAMES.items()], 1),
            f"{side} penalty": steps("Penalty", PENALTIES),
        }
        put(own[f"{side} penalty"], penalty)
        controls |= own
        cards[f"{side} swarm"] = list(own)
    screens = [RunView(PLANT, layout="half") for _ in SIDES]
    draw, still = partial(_draw, screens=screens), partial(_still, screens)
    return ChartLab(
        controls, draw, bar=["seed"], cards=cards, screens=screens, height=0, lines=0, still=still
    )


def _draw(values: Values, screens: Sequence[RunView]) -> ChartRow:
    for side, screen in zip(SIDES, screens, strict=True):
        changes = HANDLING[values[f"{side} handling"]] | {"penalty": values[f"{side} penalty"]}
        settings = SwarmSettings.preset(values[f"{side} method"]).replace(**changes)
        screen.fly(Setup(PLANT.demands[0], settings, values["seed"], PARTICLES, ITERATIONS))
    return ChartRow([], [])


def _still(screens: Sequence[RunView], iteration: int = 6) -> ChartRow:
    sheet = ChartRow([], [])
    for side, screen in zip(SIDES, screens, strict=True):
        run, chart = screen.run, region_chart(U2, COLOURS["U2"], costs=False)
        assert run and run.history
        points, fine = run.history.positions[iteration, :, 1, ::-1], run.history.feasible[iteration]
        best = target_for(PLANT, run.report.demand).dispatch
        assert best
        chart.title = f"{side}: {run.settings.constraints}, in U2 at iteration {iteration}"
        chart.marks += [dots(points[fine], "ink"), dots(points[~fine], "wrong", "x")]
        chart.marks.append(dots([best.heat[1], best.power[1]], "optimum", "*", 11))
        sheet.charts.append(chart)
        sheet.lines.append(
            f"{side}: {describe(PLANT, run.settings)}. {screen.player.message['text']}"
        )
    return sheet
