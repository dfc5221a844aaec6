"""`sweep`: the same trials at every point of a grid of one or two settings."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from chped_lib.arrays import Array
from chped_lib.dispatch.problem import Problem
from chped_lib.display import ShownAsTable, Table, fixed
from chped_lib.errors import ChpedError, listed, shown, whole_number
from chped_lib.exact.optimum import Optimum
from chped_lib.exact.target import target_of
from chped_lib.model.plant import Demand, Plant
from chped_lib.solving import Search, describe
from chped_lib.study.statistics import median, scale_behind
from chped_lib.study.trials import Trials, run_together
from chped_lib.swarm.settings import SwarmSettings, settings_of


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(ShownAsTable):
    """`costs` has an axis for each swept setting, then one for the trials. NaN is infeasible."""

    names: tuple[str, ...]
    values: tuple[tuple[Any, ...], ...]
    costs: Array
    _cells: tuple[Trials, ...]

    def reached(self, optimum: Optimum | float, *, tolerance: float | None = None) -> Array:
        """Return, for each point of the grid, the share of trials that reached the optimum."""
        target = target_of(optimum, tolerance, scale_behind(self._cells[0]))
        return np.asarray(target.reached(self.costs).mean(axis=-1))

    def at(self, *place: int) -> Trials:
        """Return the trials at one point of the grid, given its index on each axis."""
        shape = self.costs.shape[:-1]
        if len(place) != len(shape):
            raise ChpedError(f"give one index for each of: {'; '.join(self.names)}.")
        for index, name, size in zip(place, self.names, shape, strict=True):
            whole_number(index, f"the index for {name}", 0, size - 1)
        return self._cells[np.ravel_multi_index(place, shape)]

    def _table(self) -> Table:
        rows = [
            [
                *(f"{x:g}" if isinstance(x, float) else str(x) for x in point),
                f"{cell.feasible.sum()} of {len(cell.costs)}",
                fixed(median(cell.costs), 4),
            ]
            for point, cell in zip(product(*self.values), self._cells, strict=True)
        ]
        search = self._cells[0]._search
        note = f"The first row is {describe(search.problem.plant, search.settings)}."
        header = [*self.names, "Feasible", "Median, $/h"]
        return Table(f"Sweep for {search.problem.demand}", header, rows, [note], len(self.names))


def sweep(
    plant: Plant,
    demand: Demand,
    over: Mapping[Any, Iterable[Any]],
    *,
    method: str | SwarmSettings = "tuned",
    trials: int = 20,
    seed: int = 0,
    particles: int = 50,
    iterations: int = 200,
    progress: bool = True,
) -> Sweep:
    """Run trials for each combination of values. A tuple of names moves those settings together.

    >>> from chped_lib import load_plant
    >>> over = {"inertia": [0.4, 0.7, 1.0], ("cognitive", "social"): [2.05, 2.5]}
    >>> sweep(load_plant("four-unit"), Demand(200, 115), over, trials=4, iterations=5).costs.shape
    (3, 2, 4)
    """
    if not isinstance(over, Mapping) or len(over) not in (1, 2):
        raise ChpedError(
            f'over is {shown(over)}; give one or two settings, as {{"inertia": [0.5, 1]}}.'
        )
    groups = [key if isinstance(key, tuple) else (key,) for key in over]
    names = tuple(" and ".join(map(str, group)) for group in groups)
    values = tuple(listed(x, name) for x, name in zip(over.values(), names, strict=True))
    if not all(values) or len({x for g in groups for x in g}) < sum(map(len, groups)):
        raise ChpedError("name each swept setting once, and give it at least one value.")
    problem, base = Problem(plant, demand), settings_of(method)
    searches = []
    for point in product(*values):
        changes = {str(name): x for group, x in zip(groups, point, strict=True) for name in group}
        searches.append(Search(problem, base.replace(**changes), seed, particles, iterations))
    cells = run_together(searches, trials, curves=False, progress=progress)
    costs = np.array([cell.costs for cell in cells]).reshape(*map(len, values), trials)
    return Sweep(names, values, costs, tuple(cells))
