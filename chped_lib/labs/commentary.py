"""One plain sentence on what a run did."""

import numpy as np

from chped_lib.exact.optimum import Optimum
from chped_lib.solving import DIVERGED, NOTHING_FEASIBLE, Run
from chped_lib.study.trials import REACHED
from chped_lib.swarm.history import History

A_DOT = 1.0  # MW: a swarm with less spread than this looks like one point
FROZEN = 0.001  # MW: and with less than this it has stopped searching


def target_name(optimum: Optimum) -> str:
    return "optimum" if optimum.proved else "best known cost"


def comment(run: Run, history: History, optimum: Optimum) -> str:
    """Say how the run ended, and why."""
    gap, spread, target = run.cost - optimum.cost, history.spreads[-1], target_name(optimum)
    if not run.feasible:
        broken = max(run.report.violations, key=lambda violation: violation.amount)
        return f"{DIVERGED if run.diverged else NOTHING_FEASIBLE} Not feasible: {broken}"
    if run.diverged:
        return DIVERGED
    if gap <= REACHED:
        when = np.argmax(history.best_costs - optimum.cost <= REACHED)
        moving = f", though its spread is still {spread:.0f} MW" if spread > A_DOT else ""
        return f"This run came within {REACHED} $/h of the {target} at iteration {when}{moving}."
    short = f"{_three_figures(gap)} $/h above the {target}"
    if spread < FROZEN:
        when = np.argmax(history.spreads < A_DOT)
        return f"The swarm froze: it shrank to a dot by iteration {when}, and stopped {short}."
    if spread > A_DOT:
        wide = f"{_three_figures(spread)} MW"
        return f"The swarm did not gather: its spread ends at {wide}, and its best is {short}."
    return f"The swarm has gathered, but ends {short}."


def _three_figures(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}"
