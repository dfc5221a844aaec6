"""The trials lab: every trial as a dot, and any one of them replayed."""

from functools import lru_cache, partial
from itertools import pairwise
from typing import Any

import numpy as np

from chped_lib.arrays import Array
from chped_lib.exact.target import Target
from chped_lib.labs.parts.chart_lab import ChartLab, Values
from chped_lib.labs.parts.controls import dropdown, slider
from chped_lib.labs.parts.lab import Lab
from chped_lib.labs.parts.papers_plant import PLANT
from chped_lib.labs.parts.run_view import RunView
from chped_lib.plots.charts import ChartRow, dots
from chped_lib.plots.trials import dot_positions, trials_chart
from chped_lib.study.best_known import target_for
from chped_lib.study.trials import Trials, figures, run_trials
from chped_lib.swarm.settings import PAPER_NAMES, SwarmSettings

TRIALS, DEMAND = 50, PLANT.demands[0]
# For each setting: what it changes, its particles and iterations, and what to tell the reader.
SETTINGS: dict[str, tuple[dict[str, Any], int, int, str]] = {
    "some stick": (
        {"constraints": "slack", "slack_heat": "U4", "velocity_limit": 1.0},
        50,
        200,
        "Chosen so that some trials stick: slack P2 and H4, with the velocity limit at 100%.",
    ),
    "small swarm": (
        {"constraints": "slack"},
        10,
        60,
        "Chosen so that luck matters: slack P2 and H2, with 10 particles and 60 iterations.",
    ),
    "our assumptions": (
        {"constraints": "slack"},
        50,
        200,
        "Slack P2 and H2, at the paper's budget.",
    ),
    "repair": ({}, 50, 200, "Repair, at the paper's budget."),
}


def trials_lab() -> Lab:
    """Return 50 trials of each of the paper's methods. A click on a dot replays that trial."""
    controls = {
        "setting": dropdown("Setting", list(SETTINGS)),
        "method": dropdown("Replay", [(name, key) for key, name in PAPER_NAMES.items()], 2),
        "trial": slider("Trial", 0, TRIALS - 1, 1),
        "seed": slider("Seed", 0, 999, 1),
    }
    screen = RunView(PLANT, layout="short")

    def worst(values: Values) -> Values:
        costs = _trials(values["setting"], values["seed"])[values["method"]].costs
        return {"trial": int(np.nan_to_num(costs, nan=np.inf).argmax())}

    buttons = {"Worst trial": worst, "Redraw the seeds": lambda v: {"seed": v["seed"] + 1}}
    draw, click = partial(_draw, screen=screen), _click
    bar = ["setting", "method", "trial"]
    return ChartLab(
        controls, draw, bar=bar, buttons=buttons, click=click, screens=[screen], height=215, lines=2
    )


@lru_cache(maxsize=8)
def _trials(setting: str, seed: int) -> dict[str, Trials]:
    changes, particles, iterations, _ = SETTINGS[setting]
    return {
        preset: run_trials(
            PLANT,
            DEMAND,
            method=SwarmSettings.preset(preset).replace(**changes),
            trials=TRIALS,
            seed=seed,
            particles=particles,
            iterations=iterations,
            progress=False,
        )
        for preset in PAPER_NAMES
    }


def _draw(values: Values, screen: RunView) -> ChartRow:
    results, method, trial = (
        _trials(values["setting"], values["seed"]),
        values["method"],
        values["trial"],
    )
    target = target_for(PLANT, DEMAND)
    costs = {PAPER_NAMES[preset]: trials.costs for preset, trials in results.items()}
    chart = trials_chart(costs, target)
    chart.name, chart.title = (
        "trials",
        f"{TRIALS} trials of case 1 for each method, from seed {values['seed']}. Click a dot.",
    )
    chosen = dot_positions(list(costs.values()), target)[list(results).index(method)][trial]
    chart.marks.append(dots(chosen, "ink", "ring", 8))
    screen.show(
        results[method].replay(trial), f"Trial {trial} of {PAPER_NAMES[method]}.", rewind=True
    )
    return ChartRow([chart], [SETTINGS[values["setting"]][3], _ranking(costs, target)])


def _ranking(costs: dict[str, Array], target: Target) -> str:
    if all(target.reached(each).all() for each in costs.values()):
        count = len(costs) * TRIALS
        return f"All {count} trials reach the {target.name}, so there is nothing to rank."
    means = sorted((figures(each)[1] - target.cost, name) for name, each in costs.items())
    words = f"By mean gap of the feasible trials, in $/h: {means[0][1]} ({means[0][0]:z.2f})"
    for (ahead, _), (mean, name) in pairwise(means):
        level = round(mean, 2) == round(ahead, 2)
        words += f", {'level with' if level else 'then'} {name} ({mean:z.2f})"
    return f"{words}."


def _click(values: Values, _chart: str, x: float, y: float) -> Values:
    costs = [trials.costs for trials in _trials(values["setting"], values["seed"]).values()]
    points = np.array(dot_positions(costs, target_for(PLANT, DEMAND)))
    distance = np.hypot(
        *np.moveaxis((points - (x, y)) * (1.0, 0.75), -1, 0)
    )  # roughly as on screen
    row, trial = np.unravel_index(distance.argmin(), distance.shape)
    return {"method": list(PAPER_NAMES)[row], "trial": int(trial)}
