"""`cost_map`: what the whole plant costs at best, with one unit held at each point in turn."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from chped_lib.arrays import Array
from chped_lib.exact.impossible import refuse_if_impossible
from chped_lib.model.plant import Demand, Plant, check_task
from chped_lib.model.scale import TOLERANCE, output_scale
from chped_lib.model.units import Unit, can_run
from chped_lib.study.min_plus import cheapest_on_grid

POINTS = 121


@dataclass(frozen=True, eq=False)
class CostMap:
    """`costs[i, j]` is the plant's cheapest total with one unit at `power[i]` and `heat[j]`."""

    power: Array
    heat: Array
    costs: Array
    note: str = ""


def cost_map(plant: Plant, demand: Demand, unit_name: str) -> CostMap:
    """Return the plant's cheapest total cost with one unit held at each point of its region."""
    check_task(plant, demand)
    unit = plant.unit(unit_name)
    refuse_if_impossible(plant, demand)
    found = _surface(plant, demand, unit)
    inside = can_run(unit, found.power[:, None], found.heat, TOLERANCE * output_scale(plant))
    return replace(found, costs=np.where(inside, found.costs, np.nan))


@lru_cache(maxsize=64)
def plant_surface(plant: Plant, demand: Demand, unit: Unit) -> CostMap | None:
    """Return the map on even axes, and beyond the unit's region too, or None if that is slow."""
    return _surface(plant, demand, unit) if len(plant.units) <= 30 else None


def _surface(plant: Plant, demand: Demand, unit: Unit) -> CostMap:
    power = np.unique(np.linspace(unit.p_min, unit.p_max, POINTS))
    heat = np.unique(np.linspace(unit.h_min, unit.h_max, POINTS))
    others = [other for other in plant.units if other != unit]
    rest = cheapest_on_grid(others, demand.power - power, demand.heat - heat)
    note = "approximate: losses left out" if plant.losses else ""
    return CostMap(power, heat, unit.fuel_cost(power[:, None], heat) + rest, note)
