"""`contest`: several methods on one task, with the same budget and the same seeds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from chped_lib.arrays import Array
from chped_lib.display import ShownAsTable, Table, decimals_for, fixed
from chped_lib.errors import ChpedError, instance
from chped_lib.exact.optimum import Optimum, held_against, solve_exact
from chped_lib.exact.target import Target
from chped_lib.model.audit import audit
from chped_lib.model.plant import Demand, Dispatch, Plant
from chped_lib.model.scale import scale_of
from chped_lib.study.statistics import median
from chped_lib.study.trials import figures, run_trials
from chped_lib.swarm.settings import SwarmSettings, settings_of


@dataclass(frozen=True, eq=False, repr=False)
class Contest(ShownAsTable):
    """For each method's name, every trial's dispatch and its audited cost; NaN is infeasible.

    `target` is the proved optimum if `proved`, and otherwise the lowest cost that anything here
    found. No feasible dispatch costs less than `lower_bound`.
    """

    plant: Plant
    demand: Demand
    dispatches: dict[str, tuple[Dispatch, ...]]
    costs: dict[str, Array]
    target: float
    proved: bool
    lower_bound: float
    conditions: str

    @property
    def _target(self) -> Target:
        return Target(self.target, self.proved, scale_of(self.plant, self.demand), self.lower_bound)

    def _table(self) -> Table:
        target, decimals = self._target, decimals_for(2, scale_of(self.plant, self.demand).money)
        rows = [
            [
                name,
                f"{target.reached(costs).sum()} of {len(costs)}",
                *(fixed(x - self.target, decimals) for x in (figures(costs)[0], median(costs))),
                str(np.isnan(costs).sum()),
            ]
            for name, costs in self.costs.items()
        ]
        cost, bound = fixed(self.target, decimals), fixed(self.lower_bound, decimals)
        what = f"the proved optimum, {cost}"
        if not self.proved:
            floor = (
                f"the lower bound is {bound}" if self.lower_bound > -np.inf else "no bound holds"
            )
            what = f"the best known cost, {cost}, which is not proved: {floor}"
        header = ["Method", "Reached", "Best gap", "Median gap", "Infeasible"]
        notes = [f"Gaps are in $/h, to {what}.", self.conditions]
        return Table(f"{self.plant.name}, {self.demand}", header, rows, notes)


def contest(
    plant: Plant,
    demand: Demand,
    methods: Mapping[str, str | SwarmSettings],
    *,
    trials: int = 20,
    seed: int = 0,
    particles: int = 50,
    iterations: int = 200,
    time_limit: float = 60,
) -> Contest:
    """Run each named method, and hold all against the exact solver, which gets `time_limit` s.

    >>> from chped_lib import load_plant
    >>> result = contest(load_plant("four-unit"), Demand(200, 115), {"A": "tviw"}, trials=2)
    >>> result.proved, result.costs["A"].round(3)
    (True, array([9257.075, 9257.075]))
    """
    instance(methods, "methods", dict, '{"The paper": "tviw-cd", "Tuned": "tuned"}')
    if not methods:
        raise ChpedError("methods is empty; name at least one.")
    entrants = {str(name): settings_of(method) for name, method in methods.items()}
    optimum = solve_exact(plant, demand, time_limit=time_limit)
    dispatches = {
        name: run_trials(
            plant,
            demand,
            method=settings,
            trials=trials,
            seed=seed,
            particles=particles,
            iterations=iterations,
        ).dispatches
        for name, settings in entrants.items()
    }
    handling = " or ".join(sorted({settings.constraints for settings in entrants.values()}))
    budget = f"{particles} particles, {iterations} iterations and {handling}, from seed {seed}"
    return judged(plant, demand, dispatches, optimum, f"Every swarm has {budget}.")


def judged(
    plant: Plant,
    demand: Demand,
    dispatches: Mapping[str, Sequence[Dispatch]],
    optimum: Optimum,
    conditions: str,
) -> Contest:
    """Audit every dispatch, whoever found it, and set the target."""
    costs = {}
    for name, answers in dispatches.items():
        reports = [audit(plant, demand, dispatch) for dispatch in answers]
        costs[name] = np.array([report.cost if report.feasible else np.nan for report in reports])
        optimum = held_against(optimum, reports)
    kept = {name: tuple(answers) for name, answers in dispatches.items()}
    return Contest(
        plant, demand, kept, costs, optimum.cost, optimum.proved, optimum.lower_bound, conditions
    )
