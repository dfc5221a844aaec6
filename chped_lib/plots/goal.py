"""What a run's pictures are drawn against: a cost, its dispatch, and the size of the numbers."""

import math
from dataclasses import dataclass, replace

from chped_lib.exact.optimum import Optimum, held_against
from chped_lib.exact.target import Target, target_of
from chped_lib.model.audit import Report
from chped_lib.model.plant import Dispatch
from chped_lib.model.scale import Scale, scale_of


@dataclass(frozen=True)
class Goal:
    """`dispatch` is None if only the cost is known. The cost is NaN if nothing feasible is."""

    target: Target
    dispatch: Dispatch | None
    scale: Scale


def goal_of(optimum: Optimum | float, report: Report) -> Goal:
    """Return the goal for a run that ended with this report."""
    scale = scale_of(report.plant, report.demand)
    if not isinstance(optimum, Optimum):
        return Goal(target_of(optimum, scale=scale), None, scale)
    optimum = unless_refuted(optimum, report)
    if not optimum.report:
        return Goal(replace(target_of(0, scale=scale), cost=math.nan, proved=False), None, scale)
    return Goal(target_of(optimum), optimum.dispatch, scale)


def unless_refuted(optimum: Optimum, report: Report) -> Optimum:
    """Return the optimum, or this report unproved if it is feasible and was thought impossible."""
    if report.feasible and (not optimum.report or target_of(optimum).impossible(report.cost)):
        return held_against(replace(optimum, proved=False), [report])
    return optimum
