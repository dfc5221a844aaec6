"""One plain sentence on what a run did, or on why there is none."""

import numpy as np

from chped_lib.dispatch.history import Track
from chped_lib.display import decimals_for, fixed
from chped_lib.errors import ChpedError
from chped_lib.exact.target import Target
from chped_lib.solving import DIVERGED, Run

# In MW, for a plant of ordinary size.
A_DOT = 1.0  # a swarm with less spread than this looks like one point
FROZEN = 0.001  # and with less than this it has stopped searching
NEAR_MISS = 0.01  # a violation this small is a want of precision


def explain(error: BaseException) -> str:
    """Turn an error in a callback into a sentence. JupyterLab would hide it in a log."""
    if isinstance(error, ChpedError):
        return str(error)
    if isinstance(error, ModuleNotFoundError):
        return f"This needs the package {error.name}, which is not installed."
    if isinstance(error, KeyboardInterrupt):
        return "Stopped, so nothing is drawn. Move any control to carry on."
    return f"The lab hit a fault, so nothing is drawn: {type(error).__name__}: {error}"


def comment(run: Run, history: Track, target: Target) -> str:
    """Say how one of the library's runs ended, and why."""
    if run.feasible:
        return DIVERGED if run.diverged else comment_on_track(history, run.cost, target)
    broken = max(run.report.violations, key=lambda violation: violation.amount)
    saving, lead = target.cost - run.cost, "This swarm found nothing feasible."
    if saving > target.reach:
        cost, less = (fixed(x, decimals_for(2, target.scale.money)) for x in (run.cost, saving))
        lead = f"It claims {cost} $/h, {less} below the {target.name}."
    elif broken.amount < NEAR_MISS * target.scale.output:
        lead = "This swarm ended just short of a feasible dispatch."
    return f"{DIVERGED if run.diverged else lead} It fails the audit: {broken}"


def comment_on_track(history: Track, cost: float, target: Target) -> str:
    """Say how a swarm that found something feasible ended."""
    spread, a_dot = history.spreads[-1], A_DOT * target.scale.output
    gap, wide = cost - target.cost, f"{_three_figures(spread)} MW"
    if not target.proved and gap <= 0:
        return "No cheaper dispatch than this run's is known, though one may exist."
    if target.reached(cost):
        when = np.argmax(target.reached(history.best_costs))
        moving = f", though its spread is still {wide}" if spread > a_dot else ""
        near = f"within {_three_figures(target.reach)} $/h of the {target.name}"
        return f"This run came {near} at iteration {when}{moving}."
    short = f"{_three_figures(gap)} $/h above the {target.name}"
    if spread < FROZEN * target.scale.output:
        when = np.argmax(history.spreads < a_dot)
        return f"The swarm froze: it shrank to a dot by iteration {when}, and stopped {short}."
    if spread > a_dot:
        return f"The swarm did not gather: its spread ends at {wide}, and its best is {short}."
    return f"The swarm has gathered, but ends {short}."


def _three_figures(value: float) -> str:
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if 1e4 <= rounded < 1e12 else f"{rounded:g}"
