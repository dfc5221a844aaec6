"""One plain sentence on what a run did, or on why there is none."""

import numpy as np

from chped_lib.errors import ChpedError
from chped_lib.exact.optimum import Optimum
from chped_lib.solving import DIVERGED, NOTHING_FEASIBLE, Run
from chped_lib.study.trials import REACHED
from chped_lib.swarm.history import Track

A_DOT = 1.0  # MW: a swarm with less spread than this looks like one point
FROZEN = 0.001  # MW: and with less than this it has stopped searching


def explain(error: BaseException) -> str:
    """Turn an error in a callback into a sentence. JupyterLab would hide it in a log."""
    if isinstance(error, ChpedError):
        return str(error)
    if isinstance(error, KeyboardInterrupt):
        return "Stopped, so nothing is drawn. Move any control to carry on."
    return f"The lab hit a fault, so nothing is drawn: {type(error).__name__}: {error}"


def target_name(optimum: Optimum) -> str:
    return "optimum" if optimum.proved else "best known cost"


def comment(run: Run, history: Track, optimum: Optimum) -> str:
    """Say how one of the library's runs ended, and why."""
    if run.feasible:
        return DIVERGED if run.diverged else comment_on_track(history, run.cost, optimum)
    broken = max(run.report.violations, key=lambda violation: violation.amount)
    saving, lead = optimum.cost - run.cost, NOTHING_FEASIBLE
    if saving > REACHED:
        lead = f"It claims {run.cost:.2f} $/h, {saving:.2f} below the {target_name(optimum)}."
    return f"{DIVERGED if run.diverged else lead} It fails the audit: {broken}"


def comment_on_track(history: Track, cost: float, optimum: Optimum) -> str:
    """Say how a swarm that found something feasible ended."""
    gap, spread, target = cost - optimum.cost, history.spreads[-1], target_name(optimum)
    if gap <= REACHED:
        when = np.argmax(history.best_costs - optimum.cost <= REACHED)
        moving = (
            f", though its spread is still {_three_figures(spread)} MW" if spread > A_DOT else ""
        )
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
