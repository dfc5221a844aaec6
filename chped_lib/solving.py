"""`solve`: run one swarm, audit its answer, and explain a failure."""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from chped_lib.dispatch.constraints import slack_units
from chped_lib.dispatch.flight import flight
from chped_lib.dispatch.history import History, history_of
from chped_lib.dispatch.problem import Problem
from chped_lib.display import ShownAsTable, Table
from chped_lib.errors import ChpedError, whole_number
from chped_lib.exact.impossible import refuse_if_impossible
from chped_lib.model.audit import Report, audit
from chped_lib.model.plant import Demand, Dispatch, Plant
from chped_lib.swarm.batch import Batch
from chped_lib.swarm.points import Swarm
from chped_lib.swarm.settings import (
    METHOD_NAMES,
    SwarmSettings,
    nearest_preset,
    settings_of,
)

DIVERGED = (
    "The swarm diverged: its velocities outgrew the whole search range, and only the units' "
    "limits hold it. Lower the inertia or the pulls, or set a velocity limit."
)
NOTHING_FEASIBLE = (
    "This swarm found nothing feasible, so its cost is not a real price. Try repair, or more "
    "iterations. A penalty must also be above the price of a MW, though not far above."
)


@dataclass(frozen=True, repr=False)
class Run(ShownAsTable):
    """One swarm's answer: the cheapest feasible dispatch that any particle visited.

    If none was feasible it is the swarm's best, and `report.violations` says what that breaks.
    `cost` is always the true cost of `dispatch`, with no penalty in it.
    """

    report: Report
    settings: SwarmSettings
    seed: int
    trial: int
    particles: int
    iterations: int
    diverged: bool
    history: History | None

    @property
    def cost(self) -> float:
        return self.report.cost

    @property
    def feasible(self) -> bool:
        return self.report.feasible

    @property
    def dispatch(self) -> Dispatch:
        return self.report.dispatch

    def _table(self) -> Table:
        table = self.report._table()
        trial = f", trial {self.trial}" if self.trial else ""
        notes = [
            f"{describe(self.report.plant, self.settings)}; {self.particles} particles, "
            f"{self.iterations} iterations, seed {self.seed}{trial}.",
            *table.notes,
            *([] if self.feasible else [NOTHING_FEASIBLE]),
            *([DIVERGED] if self.diverged else []),
        ]
        return replace(table, notes=notes)


@dataclass(frozen=True)
class Search:
    """Everything that fixes a set of trials, so that any one of them can be flown again."""

    problem: Problem
    settings: SwarmSettings
    seed: int
    particles: int
    iterations: int

    def __post_init__(self) -> None:
        whole_number(self.seed, "seed", low=0)
        whole_number(self.particles, "particles", low=1)
        whole_number(self.iterations, "iterations", low=1)
        self._refuse_if_too_large(history=False)

    def _refuse_if_too_large(self, history: bool) -> None:
        particles, steps = int(self.particles), int(self.iterations) + 1
        variables, units = len(self.problem.span), len(self.problem.plant.units)
        needed = 8 * 30 * variables * particles + 200 * steps  # bytes
        if history:  # each step is held as flown, and then twice over by unit
            needed += steps * (8 * particles * (7 * variables + 18 * units) + 3000)
        if needed > 2e8 and needed > (free := _free_memory()):
            raise ChpedError(
                f"a run of {particles:,} particles and {steps - 1:,} iterations"
                f"{' with its history' * history} would need about {needed / 1e9:,.1f} GB of "
                f"memory, and {free / 1e9:,.1f} GB is free; make one of the two smaller"
                f"{', or keep no history' * history}."
            )

    def fly(self, settings: Sequence[SwarmSettings], trials: Sequence[int]) -> Iterator[Swarm]:
        return flight(
            self.problem, Batch(settings, trials, self.seed, self.particles, self.iterations)
        )

    def reports(self, swarm: Swarm) -> list[Report]:
        """Audit the answer of each trial in a batch."""
        plant, demand = self.problem.plant, self.problem.demand
        return [audit(plant, demand, self.problem.dispatch(x)) for x in swarm.answer().T]

    def run(self, trial: int, history: bool) -> Run:
        self._refuse_if_too_large(history)
        swarms = deque(self.fly([self.settings], [trial]), maxlen=None if history else 1)
        return Run(
            report=self.reports(swarms[-1])[0],
            settings=self.settings,
            seed=self.seed,
            trial=trial,
            particles=self.particles,
            iterations=self.iterations,
            diverged=bool(swarms[-1].diverged(self.problem.span[:, None])[0]),
            history=history_of(self.problem, self.settings, swarms) if history else None,
        )


def _free_memory() -> float:
    try:
        from psutil import virtual_memory
    except ImportError:
        return math.inf
    return float(virtual_memory().available)


def solve(
    plant: Plant,
    demand: Demand,
    *,
    method: str | SwarmSettings = "tuned",
    seed: int = 0,
    particles: int = 50,
    iterations: int = 200,
    history: bool = False,
) -> Run:
    """Dispatch a plant with one swarm. `history=True` keeps every step in `run.history`.

    >>> from chped_lib import load_plant
    >>> run = solve(load_plant("four-unit"), Demand(power=200, heat=115), method="tviw")
    >>> round(run.cost, 3), run.feasible
    (9257.075, True)
    """
    search = Search(Problem(plant, demand), settings_of(method), seed, particles, iterations)
    run = search.run(trial=0, history=history)
    if not run.feasible:
        refuse_if_impossible(plant, demand)
    return run


def with_history(run: Run) -> Run:
    """Return a run with its history, flying it again if that was not kept."""
    if run.history is not None:
        return run
    problem = Problem(run.report.plant, run.report.demand)
    return Search(problem, run.settings, run.seed, run.particles, run.iterations).run(
        run.trial, True
    )


def describe(plant: Plant, settings: SwarmSettings) -> str:
    """Name the method and its constraint handling, as every table and lab must."""
    preset = nearest_preset(settings)
    handling = ("constraints", "slack_power", "slack_heat", "penalty")
    stock = SwarmSettings.preset(preset).replace(**{x: getattr(settings, x) for x in handling})
    name = METHOD_NAMES[preset] + ("" if settings == stock else " (adjusted)")
    name = "Your own velocity rule" if settings.velocity_rule else name
    if settings.constraints == "slack":
        units = zip(slack_units(plant, settings), ("power", "heat"), strict=True)
        return f"{name} with slack in " + " and ".join(f"{u}'s {x}" for u, x in units if u)
    if settings.constraints == "penalty":
        return f"{name} with a penalty of {settings.penalty:g} $/h per MW or MWth"
    return f"{name} with repair"
