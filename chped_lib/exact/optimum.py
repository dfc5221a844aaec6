"""`solve_exact`: the cheapest dispatch, with a proof."""

import math
import time
from dataclasses import dataclass, replace

from chped_lib.display import ShownAsTable, Table, fixed
from chped_lib.errors import ImpossibleDemandError, number
from chped_lib.exact.formulation import GAP, Formulation
from chped_lib.exact.impossible import refuse_if_impossible
from chped_lib.model.arrays import Array
from chped_lib.model.audit import Report, audit
from chped_lib.model.plant import Demand, Dispatch, Plant
from chped_lib.swarm.problem import Problem
from chped_lib.swarm.repair import repair

PROOF = 0.01  # $/h: an optimum is called proved only this close to the lower bound


@dataclass(frozen=True, repr=False)
class Optimum(ShownAsTable):
    """The cheapest dispatch that SCIP found. No feasible dispatch costs less than `lower_bound`.

    If time ran out, `proved` is False. If no dispatch had been found by then, `report` and
    `dispatch` are None and `cost` is NaN.
    """

    report: Report | None
    lower_bound: float
    proved: bool

    @property
    def cost(self) -> float:
        return self.report.cost if self.report else math.nan

    @property
    def dispatch(self) -> Dispatch | None:
        return self.report.dispatch if self.report else None

    def _table(self) -> Table:
        # Rounding down keeps the sentence true.
        floor = math.floor(self.lower_bound * 100) / 100 if self.lower_bound > -math.inf else None
        notes = ["There is no lower bound yet."]
        if floor is not None:
            notes = [f"No feasible dispatch costs less than {fixed(floor, 2)} $/h."]
        if not self.proved:
            notes.append("A longer time_limit may finish the proof.")
        if not self.report:
            return Table("No dispatch found in the time allowed", [], [], notes)
        what = "Proved optimum" if self.proved else "Best found, not proved,"
        return replace(self.report._table(), title=f"{what} for {self.report.demand}", notes=notes)


def solve_exact(plant: Plant, demand: Demand, *, time_limit: float = 60) -> Optimum:
    """Find the cheapest dispatch with SCIP, in at most about `time_limit` seconds.

    >>> from chped_lib import load_plant
    >>> best = solve_exact(load_plant("four-unit"), Demand(power=200, heat=115))
    >>> round(best.cost, 3), best.proved
    (9257.075, True)
    """
    problem = Problem(plant, demand)
    deadline = time.monotonic() + number(time_limit, "time_limit", low=0)
    formulation = Formulation(plant)
    formulation.require(formulation.power_delivered, demand.power)
    formulation.require(formulation.heat_made, demand.heat)
    formulation.minimise_cost()
    status = formulation.solve(deadline - time.monotonic())
    if status == "gaplimit":
        formulation.sharpen(deadline - time.monotonic())

    found = formulation.position()
    report = _tidied(problem, (problem.low + problem.span / 2)[:, 0] if found is None else found)
    if report is None:
        refuse_if_impossible(plant, demand)
        if status != "timelimit":
            raise ImpossibleDemandError(
                f"{plant.name} cannot serve {demand}: it lies just outside the edge of what the "
                "plant can do. Move the demand a little further in."
            )
        return Optimum(None, formulation.bound(), proved=False)
    bound = -math.inf if status == "infeasible" else min(formulation.bound(), report.cost)
    finished = status in ("optimal", "gaplimit")
    return Optimum(report, bound, proved=finished and report.cost - bound <= PROOF)


def _tidied(problem: Problem, position: Array) -> Report | None:
    """Return the audit of a position, with SCIP's rounding errors repaired, if it passes."""
    repaired, raw = (
        audit(problem.plant, problem.demand, problem.dispatch(candidate))
        for candidate in (repair(problem, position[:, None])[0][:, 0], position)
    )
    # Beside a very steep edge, a tiny error in heat makes the repair take a long step in power.
    if raw.feasible and (not repaired.feasible or repaired.cost > raw.cost + GAP):
        return raw
    return repaired if repaired.feasible else None
