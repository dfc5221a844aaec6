"""`servable_demands`: every demand that a plant can serve, as one shape."""

import math
from dataclasses import dataclass, replace

import numpy as np

from chped_lib.display import ShownAsTable, Table, fixed
from chped_lib.errors import instance, number
from chped_lib.exact.impossible import power_limits
from chped_lib.model.arrays import Array
from chped_lib.model.audit import TOLERANCE
from chped_lib.model.envelope import outline
from chped_lib.model.plant import Demand, Plant, check_task
from chped_lib.model.polygon import Edge, edges_of, nearest_on_edge

SAMPLES = 24  # heats, besides those of the corners, at which an outline with losses is found


@dataclass(frozen=True, eq=False, repr=False)
class Servable(ShownAsTable):
    """The corners of the shape, in order, in MW and MWth.

    With no losses the outline is exact. With losses, which curve its edges, or with over
    300 corners in all the regions, these corners are samples of the true outline.
    """

    plant: Plant
    power: Array
    heat: Array

    def power_range(self, heat: float) -> tuple[float, float]:
        """Return the least and most power at one heat. Heat beyond the shape counts as its end."""
        return power_limits(self.plant, number(heat, "heat"))

    def contains(self, demand: Demand) -> bool:
        """Say whether some dispatch serves this demand."""
        check_task(self.plant, demand)
        if not self.heat.min() - TOLERANCE / 10 <= demand.heat <= self.heat.max() + TOLERANCE / 10:
            return False
        low, high = self.power_range(demand.heat)
        return low - TOLERANCE / 10 <= demand.power <= high + TOLERANCE / 10

    def nearest(self, demand: Demand) -> Demand:
        """Return the closest demand that can be served, counting MW and MWth alike."""
        if self.contains(demand):
            return demand
        point = demand.heat, demand.power
        feet = (nearest_on_edge(point, edge) for edge in self._edges())
        heat, power = min(feet, key=lambda foot: math.dist(foot, point))
        if not outline(self.plant):
            low, high = self.power_range(heat)
            margin = min(10 * TOLERANCE, (high - low) / 2)  # SCIP's limits are rounded
            power = min(max(power, low + margin), high - margin)
        return Demand(max(power, 0), max(heat, 0))

    def _edges(self) -> list[Edge]:
        return edges_of(list(zip(self.heat.tolist(), self.power.tolist(), strict=True)))

    def _table(self) -> Table:
        rows = [[fixed(p, 3), fixed(h, 3)] for p, h in zip(self.power, self.heat, strict=True)]
        title = f"Corners of the demands that {self.plant.name} can serve"
        return Table(title, ["Power, MW", "Heat, MWth"], rows, labels=0)


def servable_demands(plant: Plant) -> Servable:
    """Return the set of demands that a plant can serve.

    >>> from chped_lib import load_plant
    >>> shape = servable_demands(load_plant("four-unit"))
    >>> shape.contains(Demand(130, 20)), shape.nearest(Demand(600, 0))
    (False, Demand(power=522.8, heat=0.0, name=''))
    """
    instance(plant, "plant", Plant, 'load_plant("four-unit")')
    # Losses move the corners up and down, but hardly sideways.
    lossless = outline(replace(plant, losses=None))
    ends = [sum(u.h_min for u in plant.units), sum(u.h_max for u in plant.units)]
    if lossless and not plant.losses:
        floor, roof = (chain.reshape(-1, 2) for chain in lossless)
    else:
        corners = np.concatenate(lossless)[..., 0].ravel() if lossless else ends
        heats = np.unique([*corners, *np.quantile(corners, np.linspace(0, 1, SAMPLES))])
        low, high = np.array([power_limits(plant, heat) for heat in heats]).T
        floor, roof = np.c_[heats, low], np.c_[heats, high]
    ring = np.concatenate([floor, roof[::-1]])
    apart = abs(ring - np.roll(ring, -1, axis=0)).max(axis=1) > 1e-8
    heat, power = (ring[apart] if apart.any() else ring[:1]).T
    return Servable(plant, power, heat)
