"""Eq. 1 for a whole swarm. Eqs. 2, 4 and 5 are regrouped by variable, so that few steps do all."""

import numpy as np

from chped_lib.arrays import Array, total
from chped_lib.model.plant import Plant
from chped_lib.model.units import PowerUnit


class Bill:
    """The cost of positions. Each coefficient has a row for each variable that it multiplies."""

    def __init__(self, plant: Plant) -> None:
        def rows(values: list[float]) -> Array:
            return np.array(values, dtype=float)[:, None]

        power, heat = plant.power_makers, plant.heat_makers
        self._const = sum(unit.cost.const for unit in plant.units)
        self._linear = rows([u.cost.p for u in power] + [u.cost.h for u in heat])
        self._square = rows([u.cost.p2 for u in power] + [u.cost.h2 for u in heat])
        self._cubic = [(row, u.cost.p3) for row, u in enumerate(power) if u.cost.p3]
        self._cross = [
            (power.index(u), len(power) + heat.index(u), u.cost.ph) for u in plant.chp_units
        ]
        valves = {
            row: (u.valve.amplitude, u.valve.frequency, u.p_min)
            for row, u in enumerate(power)
            if isinstance(u, PowerUnit) and u.valve
        }
        self._rippled = list(valves)
        self._valves = [rows(list(each)) for each in zip(*valves.values(), strict=True)]

    def __call__(self, position: Array) -> Array:
        rate = self._square * position  # becomes each variable's cost for each of its MW
        rate += self._linear
        for power, heat, ph in self._cross:
            rate[heat] += ph * position[power]
        for power, p3 in self._cubic:
            rate[power] += p3 * position[power] ** 2
        rate *= position
        if self._valves:
            amplitude, frequency, p_min = self._valves
            ripple = amplitude * np.sin(frequency * (p_min - position[self._rippled]))
            rate[self._rippled] += abs(ripple)
        return total(rate) + self._const
