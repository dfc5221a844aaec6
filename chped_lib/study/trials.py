"""`run_trials`: the same swarm many times over, each with random numbers of its own."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TypeAlias

import numpy as np

from chped_lib.arrays import Array, Flags
from chped_lib.dispatch.problem import Problem
from chped_lib.display import ShownAsTable, Table, decimals_for, fixed
from chped_lib.errors import whole_number
from chped_lib.exact.impossible import refuse_if_impossible
from chped_lib.model.plant import Demand, Dispatch, Plant
from chped_lib.model.scale import scale_of
from chped_lib.solving import Run, Search, describe
from chped_lib.study.progress import progress_bar
from chped_lib.swarm.settings import SwarmSettings, settings_of, structure

BATCH = 30_000  # numbers in one array of positions: small enough to stay in the processor's cache
BUFFER = 2048  # numbers: numpy copies rows that are shorter than its buffer, which is slow
Job: TypeAlias = tuple[SwarmSettings, int]  # settings, and the number of a trial


@dataclass(frozen=True, eq=False, repr=False)
class Trials(ShownAsTable):
    """The audited answers of many swarms, with one entry for each trial.

    costs         $/h; NaN where the trial found nothing feasible
    feasible      the audit's verdict
    dispatches    each trial's answer
    best_costs    with `curves=True`, each trial's best feasible cost at every iteration
    spreads       with `curves=True`, each trial's spread at every iteration, in MW
    """

    costs: Array
    feasible: Flags
    dispatches: tuple[Dispatch, ...]
    best_costs: Array | None
    spreads: Array | None
    _search: Search

    def replay(self, trial: int) -> Run:
        """Fly one trial again, exactly as before, and keep its history. Trials count from 0."""
        return self._search.run(whole_number(trial, "trial", 0, len(self.costs) - 1), history=True)

    def _table(self) -> Table:
        search, count = self._search, len(self.costs)
        decimals = decimals_for(4, scale_of(search.problem.plant, search.problem.demand).money)
        costs = (fixed(x, decimals) for x in figures(self.costs))
        row = [f"{self.feasible.sum()} of {count}", *costs]
        note = (
            f"{describe(search.problem.plant, search.settings)}; {search.particles} particles, "
            f"{search.iterations} iterations, seed {search.seed}. Costs are of feasible trials."
        )
        header = ["Feasible", "Min, $/h", "Mean, $/h", "Max, $/h", "Std, $/h"]
        return Table(f"Trials for {search.problem.demand}", header, [row], [note])


def run_trials(
    plant: Plant,
    demand: Demand,
    *,
    method: str | SwarmSettings = "tuned",
    trials: int = 50,
    seed: int = 0,
    particles: int = 50,
    iterations: int = 200,
    curves: bool = False,
    progress: bool = True,
) -> Trials:
    """Run independent swarms. Trial 0 is the run that `solve` gives for the same seed.

    >>> from chped_lib import load_plant
    >>> trials = run_trials(load_plant("four-unit"), Demand(200, 115), trials=5, iterations=20)
    >>> trials.replay(3).cost == float(trials.costs[3])
    True
    """
    search = Search(Problem(plant, demand), settings_of(method), seed, particles, iterations)
    return run_together([search], trials, curves=curves, progress=progress)[0]


def run_together(
    searches: Sequence[Search], trials: int, *, curves: bool, progress: bool
) -> list[Trials]:
    """Run the same trials for searches that differ only in their settings, in shared batches."""
    first, count = searches[0], whole_number(trials, "trials", low=1)
    problem = first.problem
    jobs = [(search.settings, trial) for search in searches for trial in range(count)]
    reports, tracks = [], []
    with progress_bar(len(jobs) * (first.iterations + 1), shown=progress) as advance, np.errstate():
        np.setbufsize(BUFFER)  # until the end of this block
        for batch in _batches(jobs, batch_size(first)):
            track = []
            for swarm in first.fly(*zip(*batch, strict=True)):
                if curves:
                    track.append([problem.best_cost(swarm), swarm.spread()])
                advance(len(batch))
            reports += first.reports(swarm)
            tracks.append(np.array(track))

    feasible = np.array([report.feasible for report in reports])
    if not feasible.any():
        refuse_if_impossible(problem.plant, problem.demand)
    costs = np.where(feasible, [report.cost for report in reports], np.nan)
    both = np.concatenate(tracks, 2).transpose(1, 2, 0) if curves else None
    results = []
    for place, search in enumerate(searches):
        own = slice(place * count, (place + 1) * count)
        dispatches = tuple(report.dispatch for report in reports[own])
        best_costs, spreads = (None, None) if both is None else both[:, own]
        results.append(Trials(costs[own], feasible[own], dispatches, best_costs, spreads, search))
    return results


def batch_size(search: Search) -> int:
    """Return how many trials fly together."""
    return max(1, BATCH // (search.particles * len(search.problem.span)))


def _batches(jobs: Sequence[Job], size: int) -> Iterator[list[Job]]:
    """Split jobs into batches whose settings differ only in their numbers."""
    for _, group in groupby(jobs, lambda job: structure(job[0])):
        alike = list(group)
        yield from (alike[start : start + size] for start in range(0, len(alike), size))


def figures(costs: Array) -> tuple[float, float, float, float]:
    """Return the paper's four figures: minimum, mean, maximum and sample standard deviation.

    >>> figures(np.array([1.0, 2.0, np.nan, 3.0]))
    (1.0, 2.0, 3.0, 1.0)
    """
    found = costs[~np.isnan(costs)]
    if not len(found):
        return math.nan, math.nan, math.nan, math.nan
    deviation = float(found.std(ddof=1)) if len(found) > 1 else math.nan
    return float(found.min()), float(found.mean()), float(found.max()), deviation
