"""`contest`: several methods on one task, with the same budget and the same seeds."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from chped_lib.arrays import Array
from chped_lib.display import ShownAsTable, Table
from chped_lib.errors import ChpedError, instance
from chped_lib.exact.optimum import Optimum, held_against, solve_exact
from chped_lib.exact.target import Target
from chped_lib.functions.objective import Objective
from chped_lib.model.audit import audit
from chped_lib.model.plant import Demand, Dispatch, Plant
from chped_lib.model.scale import scale_of
from chped_lib.study.statistics import (
    NO_OPTIMUM,
    cost_text,
    failure_of,
    median,
    objective_behind,
    target_behind,
)
from chped_lib.study.trials import Trials, figures, run_together, search_of, second_argument
from chped_lib.swarm.settings import SwarmSettings


@dataclass(frozen=True, eq=False, repr=False)
class Contest(ShownAsTable):
    """For each method's name, every trial's dispatch and its audited cost; NaN is infeasible.

    `target` is the proved optimum if `proved`, and otherwise the lowest cost that anything here
    found. No feasible dispatch costs less than `lower_bound`. `trials` has each method's `Trials`,
    to compare or replay, unless the contest was stored.

    A contest on a function has no plant, demand or dispatches. Its `target` is the optimum that
    the function states, or NaN if there is none or a trial refuted it.
    """

    plant: Plant | None
    demand: Demand | None
    dispatches: dict[str, tuple[Dispatch, ...]]
    costs: dict[str, Array]
    target: float
    proved: bool
    lower_bound: float
    conditions: str
    trials: dict[str, Trials] = field(default_factory=dict)

    @property
    def _target(self) -> Target:
        if not (self.plant and self.demand):
            return target_behind([*self.trials.values()], None)
        return Target(self.target, self.proved, scale_of(self.plant, self.demand), self.lower_bound)

    @property
    def _subject(self) -> str:
        objective = objective_behind(*self.trials.values())
        return self.plant.name if self.plant else objective.name if objective else ""

    def _table(self) -> Table:
        target = self._target
        gaps = target.known or bool(self.plant)
        rows = [
            [
                name,
                *[f"{target.reached(costs).sum()} of {len(costs)}"] * gaps,
                *(
                    cost_text(x - self.target if gaps else x, target, 2)
                    for x in (figures(costs)[0], median(costs))
                ),
                str(np.isnan(costs).sum()),
            ]
            for name, costs in self.costs.items()
        ]
        measures = ["Reached", "Best gap", "Median gap"] if gaps else ["Best", "Median"]
        header = ["Method", *measures, failure_of(target).capitalize()]
        title = f"{self._subject}, {self.demand}" if self.demand else self._subject
        return Table(title, header, rows, [_about(target), self.conditions])


def _about(target: Target) -> str:
    cost, bound = (cost_text(x, target, 2) for x in (target.cost, target.lower_bound))
    if not target.unit:
        known = f"Gaps are to the optimum, {cost}. A trial within {target.reach:g} has reached it."
        return known if target.known else target.doubt or NO_OPTIMUM
    if target.proved:
        return f"Gaps are in $/h, to the proved optimum, {cost}."
    floor = f"the lower bound is {bound}" if target.lower_bound > -np.inf else "no bound holds"
    return f"Gaps are in $/h, to the best known cost, {cost}, which is not proved: {floor}."


def contest(
    plant: Plant | Objective,
    demand: Demand | Mapping[str, str | SwarmSettings] | None = None,
    methods: Mapping[str, str | SwarmSettings] | None = None,
    *,
    trials: int = 20,
    seed: int = 0,
    particles: int = 50,
    iterations: int = 200,
    time_limit: float = 60,
) -> Contest:
    """Run each named method, and hold all against the exact solver, which gets `time_limit` s.

    For a function, write `contest(objective, methods)`. Its own optimum is the target.

    >>> from chped_lib import load_plant
    >>> result = contest(load_plant("four-unit"), Demand(200, 115), {"A": "tviw"}, trials=2)
    >>> result.proved, result.costs["A"].round(3)
    (True, array([9257.075, 9257.075]))
    """
    wanted, entrants = second_argument(plant, demand, methods)
    instance(entrants, "methods", dict, '{"The paper": "tviw-cd", "Tuned": "tuned"}')
    if not entrants:
        raise ChpedError("methods is empty; name at least one.")
    searches = [search_of(plant, wanted, x, seed, particles, iterations) for x in entrants.values()]

    def fly() -> dict[str, Trials]:
        results = run_together(searches, trials, curves=False, progress=True)
        return dict(zip(map(str, entrants), results, strict=True))

    if isinstance(plant, Objective):
        budget = f"{particles} particles and {iterations} iterations, from seed {seed}"
        return _on_function(fly(), f"Every swarm has {budget}.")
    optimum, results = solve_exact(plant, wanted, time_limit=time_limit), fly()
    handling = " or ".join(sorted({search.settings.constraints for search in searches}))
    budget = f"{particles} particles, {iterations} iterations and {handling}, from seed {seed}"
    dispatches = {name: each.dispatches for name, each in results.items()}
    result = judged(plant, wanted, dispatches, optimum, f"Every swarm has {budget}.")
    return replace(result, trials=results)


def _on_function(results: dict[str, Trials], conditions: str) -> Contest:
    target = target_behind([*results.values()], None)
    for name, each in results.items():
        if left_out := each._search.method.partition(", without ")[2]:
            conditions += f" {name} flies without {left_out}."
    costs, bound = {name: each.costs for name, each in results.items()}, target.lower_bound
    bound = target.cost if target.known else bound
    return Contest(None, None, {}, costs, target.cost, target.known, bound, conditions, results)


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
