"""Feasible dispatches to set beside SCIP's bound: its own answer, and one found without it."""

import numpy as np

from chped_lib.arrays import Array
from chped_lib.dispatch.problem import Problem
from chped_lib.dispatch.repair import repair
from chped_lib.model.audit import Report, audit
from chped_lib.model.units import ChpUnit

TRIES = 32  # random positions
ROUNDING = 1e-6  # as a share of the heat demand: SCIP's answers can be this far out


def best_at_random(problem: Problem) -> Report | None:
    """Return the cheapest of some repaired random positions, if it is feasible."""
    scatter = np.random.default_rng(0).random((len(problem.span), TRIES))
    positions, imbalance = repair(problem, problem.low + problem.span * scatter)
    costs = np.where(problem.feasible(imbalance), problem.cost(positions), np.inf)
    report = _audited(problem, positions[:, costs.argmin()])
    return report if report.feasible else None


def tidied(problem: Problem, position: Array, gap: float) -> Report | None:
    """Return SCIP's answer with its rounding errors repaired, if it then passes the audit.

    Beside a steep edge, a tiny error in heat makes the repair take a long step in power. So if
    that costs more than `gap`, the answer is tried with its heats on corners, and as it is.
    """
    repaired, _ = repair(problem, np.c_[position, _on_corners(problem, position)])
    reports = [r for x in (*repaired.T, position) if (r := _audited(problem, x)).feasible]
    return next((r for r in reports if r.cost <= min(x.cost for x in reports) + gap), None)


def _on_corners(problem: Problem, position: Array) -> Array:
    """Put each heat that is nearly a corner's right on it, and let the freest unit make up."""
    power, heat = problem.split(position.copy())
    apart = []
    for row, unit in enumerate(problem.plant.heat_makers):
        levels = unit.region.heat if isinstance(unit, ChpUnit) else (unit.h_min, unit.h_max)
        nearest = levels[abs(np.array(levels) - heat[row]).argmin()]
        apart.append(abs(nearest - heat[row]))
        if apart[-1] <= ROUNDING * problem.demand.heat:
            heat[row] = nearest
    if apart:
        heat[np.argmax(apart)] += problem.demand.heat - heat.sum()
    return np.concatenate([power, heat])


def _audited(problem: Problem, position: Array) -> Report:
    return audit(problem.plant, problem.demand, problem.dispatch(position))
