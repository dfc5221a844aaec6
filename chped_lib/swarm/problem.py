"""A plant and a demand, as the swarm sees them.

A position lists the power of each unit that makes power, then the heat of each unit that makes
heat: (P1, P2, P3, H2, H3, H4) in the paper's plant. Arrays of positions have one row for each of
those variables and one column for each particle.
"""

import numpy as np

from chped_lib.model.arrays import Array, total
from chped_lib.model.plant import Demand, Dispatch, Plant, check_task


class Problem:
    """The box in which a swarm searches, and the cost and violation of any position."""

    def __init__(self, plant: Plant, demand: Demand) -> None:
        check_task(plant, demand)
        self.plant, self.demand = plant, demand
        # For each unit's name, its row among the powers and its row among the heats.
        self.power_row = {unit.name: row for row, unit in enumerate(plant.power_makers)}
        self.heat_row = {unit.name: row for row, unit in enumerate(plant.heat_makers)}

        limits = [(unit.p_min, unit.p_max) for unit in plant.power_makers]
        limits += [(unit.h_min, unit.h_max) for unit in plant.heat_makers]
        self.low: Array = np.array(limits)[:, :1]
        self.high: Array = np.array(limits)[:, 1:]
        # No unit can usefully make more than the demand. Without this cap the boiler's 2695 MWth
        # would scatter the paper's swarm over a range twenty times too wide.
        caps = [demand.power + self._largest_loss()] * len(self.power_row)
        caps += [demand.heat] * len(self.heat_row)
        self.top: Array = np.clip(np.array(caps)[:, None], self.low, self.high)
        self.span: Array = self.top - self.low

    def split(self, position: Array) -> tuple[Array, Array]:
        """Return the power rows and the heat rows."""
        return position[: len(self.power_row)], position[len(self.power_row) :]

    def clip(self, position: Array) -> Array:
        """Return the nearest position inside the search box."""
        return np.minimum(np.maximum(position, self.low), self.top)

    def power_range(self, heat: Array) -> tuple[Array, Array]:
        """Return each unit's lowest and highest power at the given heats (eqs. 6 and 7)."""
        low, high = (np.repeat(self.split(x)[0], heat.shape[1], 1) for x in (self.low, self.high))
        for unit in self.plant.chp_units:
            row = self.power_row[unit.name]
            low[row], high[row] = unit.region.power_range(heat[self.heat_row[unit.name]])
        return low, high

    def power_shortfall(self, power: Array) -> Array:
        """Return demand + loss − power made, which eq. 10 wants to be zero."""
        shortfall = self.demand.power - total(power)
        return shortfall + self.plant.losses.loss(power) if self.plant.losses else shortfall

    def heat_shortfall(self, heat: Array) -> Array:
        """Return demand − heat made, which eq. 12 wants to be zero."""
        return self.demand.heat - total(heat)

    def step_to_balance(self, power: Array, direction: Array) -> Array:
        """Return the t for which power + t·direction meets eq. 10, or comes closest to it."""
        shortfall, gain = self.power_shortfall(power), total(direction)
        if self.plant.losses:
            # Along a line the loss is a parabola in t, and three points fix a parabola.
            behind, here, ahead = (
                self.plant.losses.loss(power + t * direction) for t in (-1, 0, 1)
            )
            gain, bend = gain - (ahead - behind) / 2, (ahead + behind) / 2 - here
            gain = (gain + np.sqrt(np.maximum(gain**2 - 4 * bend * shortfall, 0))) / 2
        return ratio(shortfall, gain)

    def cost(self, position: Array) -> Array:
        """Return the fuel cost in $/h (eq. 1)."""
        return total(
            np.asarray(unit.fuel_cost(*self.output(position, unit.name)))
            for unit in self.plant.units
        )

    def violation(self, position: Array) -> Array:
        """Return the MW and MWth by which limits and balances are broken, all added up."""
        power, heat = self.split(position)
        low, high = self.power_range(heat)
        h_min, h_max = self.split(self.low)[1], self.split(self.high)[1]
        return (
            total(np.maximum(np.maximum(low - power, power - high), 0))
            + total(np.maximum(np.maximum(h_min - heat, heat - h_max), 0))
            + abs(self.power_shortfall(power))
            + abs(self.heat_shortfall(heat))
        )

    def output(self, position: Array, name: str) -> tuple[Array, Array]:
        """Return one unit's power and heat, with zeros for what it does not make."""
        power, heat = self.split(position)
        return (
            power[self.power_row[name]] if name in self.power_row else np.zeros_like(position[0]),
            heat[self.heat_row[name]] if name in self.heat_row else np.zeros_like(position[0]),
        )

    def by_unit(self, position: Array) -> Array:
        """Rearrange positions so that the last two axes are the unit and (power, heat)."""
        pairs = np.array([self.output(position, unit.name) for unit in self.plant.units])
        return np.moveaxis(pairs, (0, 1), (-2, -1))

    def dispatch(self, position: Array) -> Dispatch:
        """Return the dispatch that one position stands for."""
        return Dispatch(*self.by_unit(position).T)

    def _largest_loss(self) -> float:
        if not (losses := self.plant.losses):
            return 0.0
        full = np.array([unit.p_max for unit in self.plant.power_makers])
        return float(full @ np.abs(losses.B) @ full + np.abs(losses.B0) @ full + abs(losses.B00))


def ratio(top: Array, bottom: Array) -> Array:
    """Return top / bottom, or 0 where the bottom is too small to divide by."""
    result: Array = np.divide(top, bottom, out=np.zeros_like(top), where=abs(bottom) > 1e-12)
    return result
