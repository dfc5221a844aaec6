"""What a run's still picture and its player agree on, before either draws anything."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chped_lib.arrays import Array
from chped_lib.charts import style
from chped_lib.charts.panels import Anchor
from chped_lib.charts.views import Subject
from chped_lib.dispatch.history import Track
from chped_lib.exact.target import Target
from chped_lib.functions.objective import Objective
from chped_lib.functions.search import FunctionRun
from chped_lib.model.plant import Demand, Plant
from chped_lib.solving import Run, describe
from chped_lib.swarm.settings import nearest_preset

PLANT_WORDS = {
    "money": "$/h",
    "spread": "MW",
    "feasible": "feasible",
    "infeasible": "infeasible",
    "nothing": "NOT FEASIBLE",
    "empty": "nothing feasible",
}
FUNCTION_WORDS = {
    "money": "",
    "spread": "% of the range",
    "feasible": "particle",
    "infeasible": "no value",
    "nothing": "NO VALUE",
    "empty": "no value",
}


def words_for(subject: Subject) -> dict[str, str]:
    return PLANT_WORDS if isinstance(subject, Plant) else FUNCTION_WORDS


@dataclass(frozen=True, eq=False)
class Showing:
    """A swarm's track over a plant at one demand, or over a function, and what it aimed for."""

    subject: Subject
    demand: Demand | None
    track: Track
    target: Target
    title: str
    colour: str

    def rows(self, points: Array) -> Array:
        """Lay each of a track's points out as one row of numbers."""
        return points.reshape(*points.shape[:-2], -1) if self.demand else points

    @property
    def claims_a_gap(self) -> bool:
        return isinstance(self.subject, Plant) or not math.isnan(self.target.cost)

    @property
    def baseline(self) -> float:
        """The cost that the curves are measured from."""
        end = float(np.nan_to_num(self.track.best_costs[-1]))
        return self.target.cost if self.claims_a_gap else end

    @cached_property
    def stars(self) -> Array:
        """The optimum's places. Slices pass through one, so the others are left out."""
        end = self.rows(self.track.swarm_best[-1])
        if not isinstance(self.subject, Objective):
            best = self.target.dispatch
            return np.reshape(np.c_[best.power, best.heat] if best else [], (-1, len(end)))
        minima = self.subject.minima
        if len(end) <= 2 or not len(minima):
            return minima
        return minima[[np.linalg.norm(minima - end, axis=1).argmin()]]

    @property
    def anchor(self) -> Anchor:
        track, target = self.track, self.target
        if isinstance(self.subject, Objective) and len(self.subject.bounds) <= 2:
            return Anchor(tuple(self.subject.bounds[:, 0]), "", target.cost)  # all of it shows
        if len(self.stars):
            name = "the optimum" if target.proved else "the best known"
            return Anchor(tuple(self.stars[0]), name, target.cost)
        end = self.rows(track.best_dispatch[-1])
        return Anchor(tuple(end), "this run's best", track.best_costs[-1])


def showing_of(run: Run | FunctionRun, target: Target) -> Showing:
    """Describe one of the library's runs, which must have a history."""
    assert run.history is not None
    subject, demand = task_of(run)
    title = describe(subject, run.settings)
    title += "" if run.feasible else f": {words_for(subject)['empty'].upper()}"
    colour = style.METHOD_COLOURS[nearest_preset(run.settings)]
    return Showing(subject, demand, run.history, target, title, colour)


def task_of(run: Run | FunctionRun) -> tuple[Subject, Demand | None]:
    return (run.report.plant, run.report.demand) if isinstance(run, Run) else (run.objective, None)
