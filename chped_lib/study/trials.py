"""`run_trials`: the same swarm many times over, each with random numbers of its own."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, TypeAlias

import numpy as np

from chped_lib.arrays import Array, Flags
from chped_lib.dispatch.problem import Problem
from chped_lib.display import ShownAsTable, Table, decimals_for, fixed, significant
from chped_lib.errors import ChpedError, shown, whole_number
from chped_lib.exact.impossible import refuse_if_impossible
from chped_lib.exact.target import stated_target
from chped_lib.functions.objective import Objective
from chped_lib.functions.search import FunctionSearch
from chped_lib.model.plant import Demand, Dispatch, Plant
from chped_lib.progress import progress_bar
from chped_lib.solving import Search
from chped_lib.swarm.settings import SwarmSettings, settings_of, structure

BATCH = 30_000  # numbers in one array of positions: small enough to stay in the processor's cache
BUFFER = 2048  # numbers: numpy copies rows that are shorter than its buffer, which is slow
AnySearch: TypeAlias = Search | FunctionSearch
Job: TypeAlias = tuple[AnySearch, int]  # a search, and the number of a trial


class Usual(str):
    """A method that nobody asked for, so a function may have the one that `minimise` uses."""


USUAL = Usual("tuned")


@dataclass(frozen=True, eq=False, repr=False)
class Trials(ShownAsTable):
    """The answers of many swarms, with one entry for each trial. A plant's are audited.

    costs         $/h, or a function's value; NaN where the trial found nothing feasible
    feasible      the audit's verdict, or whether the function had a value
    dispatches    each trial's answer for a plant
    positions     each trial's answer for a function, as a row
    best_costs    with `curves=True`, each trial's best feasible cost at every iteration
    spreads       with `curves=True`, each trial's spread at every iteration, as in its history
    """

    costs: Array
    feasible: Flags
    dispatches: tuple[Dispatch, ...]
    best_costs: Array | None
    spreads: Array | None
    _search: AnySearch
    positions: Array | None = None

    def replay(self, trial: int) -> Any:
        """Fly one trial again, exactly as before, and keep its history. Trials count from 0.

        The result is of the kind that `solve` returns, or for a function, `minimise`.
        """
        return self._search.run(whole_number(trial, "trial", 0, len(self.costs) - 1), history=True)

    def _table(self) -> Table:
        search, columns = self._search, ["Min", "Mean", "Max", "Std"]
        flown = (
            f"{search.method}; {search.particles} particles, {search.iterations} iterations, "
            f"seed {search.seed}."
        )
        if isinstance(search, FunctionSearch):
            header, costs = ["Found a value", *columns], map(significant, figures(self.costs))
            doubt = stated_target(search.objective.optimum, search.scale, self.costs).doubt
            notes = [flown, doubt] if doubt else [flown]
        else:
            header = ["Feasible", *(f"{column}, $/h" for column in columns)]
            decimals = decimals_for(4, search.scale.money)
            costs = map(fixed, figures(self.costs), [decimals] * 4)
            notes = [f"{flown} Costs are of feasible trials."]
        row = [f"{self.feasible.sum()} of {len(self.costs)}", *costs]
        return Table(f"Trials for {search.subject}", header, [row], notes)


def run_trials(
    plant: Plant | Objective,
    demand: Demand | None = None,
    *,
    method: str | SwarmSettings = USUAL,
    trials: int = 50,
    seed: int = 0,
    particles: int = 50,
    iterations: int = 200,
    curves: bool = False,
    progress: bool = True,
) -> Trials:
    """Run independent swarms on a plant and a demand, or on an `Objective` alone.

    Trial 0 is the run that `solve` or `minimise` gives for the same seed. As there, the method is
    "tuned" for a plant and "tviw" for a function, unless you name one.

    >>> from chped_lib import load_plant
    >>> trials = run_trials(load_plant("four-unit"), Demand(200, 115), trials=5, iterations=20)
    >>> trials.replay(3).cost == float(trials.costs[3])
    True
    """
    search = search_of(plant, demand, method, seed, particles, iterations)
    return run_together([search], trials, curves=curves, progress=progress)[0]


def search_of(plant: Any, demand: Any, method: str | SwarmSettings, *budget: int) -> AnySearch:
    """Read the first arguments of a study. The budget is the seed, particles and iterations."""
    if not isinstance(plant, Objective):
        if callable(plant):
            raise ChpedError("a function needs bounds; give Objective(function, bounds).")
        return Search(Problem(plant, demand), settings_of(method), *budget)
    if demand is not None:
        raise ChpedError(
            f"an Objective is followed by {shown(demand)}, but it has no demand; leave that out, "
            'or name the argument, as in method="pso".'
        )
    return FunctionSearch(plant, settings_of("tviw" if method is USUAL else method), *budget)


def second_argument(plant: object, demand: Any, last: Any) -> tuple[Any, Any]:
    """Return a study's demand and its last argument, which comes second after an Objective."""
    return (None, demand) if callable(plant) and last is None else (demand, last)


def run_together(
    searches: Sequence[AnySearch], trials: int, *, curves: bool, progress: bool
) -> list[Trials]:
    """Run the same trials for several searches of one plant or function, in shared batches."""
    count = whole_number(trials, "trials", low=1)
    jobs = [(search, trial) for search in searches for trial in range(count)]
    scores = count * sum(int(x.particles) * (int(x.iterations) + 1) for x in searches)
    answers: list[tuple[float, Any]] = []
    tracks: list[Array] = []
    with progress_bar(scores, shown=progress) as done, np.errstate():
        np.setbufsize(BUFFER)  # until the end of this block
        for batch in _batches(jobs):
            search, track = batch[0][0], []
            for swarm in search.fly([x.settings for x, _ in batch], [x for _, x in batch], done):
                if curves:
                    track.append(search.curves(swarm))
            answers += search.answers(swarm)
            tracks += list(np.transpose(track, (2, 1, 0))) if curves else []

    if isinstance(search, Search) and all(math.isnan(cost) for cost, _ in answers):
        refuse_if_impossible(search.problem.plant, search.problem.demand)
    shares = (slice(start, start + count) for start in range(0, len(jobs), count))
    return [_trials(x, answers[own], tracks[own]) for x, own in zip(searches, shares, strict=True)]


def _trials(search: AnySearch, answers: list[tuple[float, Any]], tracks: list[Array]) -> Trials:
    costs, places = np.array([cost for cost, _ in answers]), tuple(x for _, x in answers)
    best_costs, spreads = np.stack(tracks, axis=1) if tracks else (None, None)
    dispatches, positions = (places, None) if isinstance(search, Search) else ((), np.array(places))
    return Trials(costs, ~np.isnan(costs), dispatches, best_costs, spreads, search, positions)


def batch_size(search: AnySearch) -> int:
    """Return how many trials fly together."""
    return max(1, BATCH // (search.particles * search.variables))


def _batches(jobs: Sequence[Job]) -> Iterator[list[Job]]:
    """Split jobs into batches of one budget, whose settings differ only in their numbers."""

    def kind(job: Job) -> tuple[Any, ...]:
        return job[0].particles, job[0].iterations, structure(job[0].settings)

    for _, group in groupby(jobs, kind):
        alike = list(group)
        size = batch_size(alike[0][0])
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
