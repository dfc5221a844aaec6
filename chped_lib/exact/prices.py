"""`marginal_prices`: what one more MW, or one more MWth, adds to the cheapest bill.

From the optimum, each unit can set off in a few directions, each at a known cost. A small linear
programme finds the cheapest mix of them that changes one balance and keeps the other.
"""

import math
from dataclasses import dataclass
from itertools import product
from typing import TypeAlias

import numpy as np

from chped_lib.display import ShownAsTable, Table, fixed
from chped_lib.errors import ChpedError, instance
from chped_lib.exact.optimum import Optimum
from chped_lib.model.audit import Report
from chped_lib.model.costs import marginal_costs
from chped_lib.model.plant import outputs
from chped_lib.model.polygon import distance_outside, distance_to_edge, edges_of
from chped_lib.model.units import ChpUnit, PowerUnit, Unit

ON = 1e-4  # MW or MWth: this close to a limit, an edge or a cusp counts as on it
KINK = 0.02  # $/h for each MW or MWth: one-sided prices closer than this count as one price
Step: TypeAlias = tuple[float, float]  # a change of power and of heat, of length 1


@dataclass(frozen=True, repr=False)
class Prices(ShownAsTable):
    """In $/h for each MW or MWth.

    `power` and `heat` are the cost of a little more, and infinite if the plant can make no more.
    `power_below` and `heat_below` are the saving from a little less, and minus infinity if it can
    make no less. The two differ only at a kink. `binding` says what holds each unit that is held.
    """

    power: float
    heat: float
    power_below: float
    heat_below: float
    binding: dict[str, str]
    _optimum: Optimum

    def _table(self) -> Table:
        rows = [
            [
                name,
                *(fixed(x, 2) if math.isfinite(x) else "not possible" for x in (less, more)),
                "a kink" if more - less > KINK else "",
            ]
            for name, less, more in (
                ("Power, per MW", self.power_below, self.power),
                ("Heat, per MWth", self.heat_below, self.heat),
            )
        ]
        notes = [f"{name} is {place}." for name, place in self.binding.items()]
        if not self._optimum.proved:
            notes.append("These hold near the best dispatch found, which is not proved optimal.")
        assert self._optimum.report
        title = f"Prices at {self._optimum.report.demand}, in $/h"
        return Table(title, ["", "A little less saves", "A little more costs", ""], rows, notes)


def marginal_prices(optimum: Optimum) -> Prices:
    """Return the prices at the result of `solve_exact`.

    >>> from chped_lib import Demand, load_plant, solve_exact
    >>> prices = marginal_prices(solve_exact(load_plant("four-unit"), Demand(200, 115)))
    >>> round(prices.power, 2), round(prices.heat, 2), list(prices.binding)
    (26.78, 11.56, ['U1', 'U3', 'U4'])
    """
    instance(optimum, "optimum", Optimum, "solve_exact(plant, demand)")
    if not (report := optimum.report):
        raise ChpedError(
            "the exact solver found no dispatch to price; give it a longer time_limit."
        )
    running = outputs(report.plant, report.dispatch)
    choices = [
        [[(kept * p, h, _slope(*output, p, h)) for p, h in steps] for steps in _steps(*output)]
        for output, kept in zip(running, _delivered_shares(report), strict=True)
    ]
    mixes = [np.array([step for steps in mix for step in steps]) for mix in product(*choices)]
    more_power, more_heat, less_power, less_heat = (
        min(_cheapest(mix.reshape(-1, 3), change) for mix in mixes)
        for change in ((1, 0), (0, 1), (-1, 0), (0, -1))
    )
    binding = {output[0].name: place for output in running if (place := _held(*output))}
    return Prices(more_power, more_heat, -less_power, -less_heat, binding, optimum)


def _steps(unit: Unit, power: float, heat: float) -> list[list[Step]]:
    """Return the ways to set off. At a dent there are two sets, and the unit must pick one."""
    if isinstance(unit, ChpUnit):
        pieces = unit.region.convex_pieces()
        # Seen from inside a sliver, the corners are nearly in line. Four close points help.
        close = [(heat + 9 * ON * h, power + 9 * ON * p) for h, p in product((-1, 1), repeat=2)]
        near = [
            piece + [point for point in close if not distance_outside(point, edges_of(piece))]
            for piece in pieces
            if distance_outside((heat, power), edges_of(piece)) <= ON
        ]
    else:
        near = [[(unit.h_min, unit.p_min), (unit.h_max, unit.p_max)]]
    return [
        [
            ((p - power) / length, (h - heat) / length)
            for h, p in piece
            if (length := math.hypot(h - heat, p - power)) > ON
        ]
        for piece in near
    ]


def _slope(unit: Unit, power: float, heat: float, more_power: float, more_heat: float) -> float:
    of_power, of_heat = marginal_costs(unit.cost, power, heat)
    slope = float(of_power * more_power + of_heat * more_heat)
    if isinstance(unit, PowerUnit) and unit.valve:
        frequency = abs(unit.valve.frequency)
        phase = frequency * (power - unit.p_min) % math.pi
        rise = 1 if _on_cusp(unit, power) else math.cos(phase) * more_power  # up both ways
        slope += abs(unit.valve.amplitude) * frequency * rise
    return slope


def _on_cusp(unit: Unit, power: float) -> bool:
    valve = unit.valve if isinstance(unit, PowerUnit) else None
    if not valve or not valve.frequency * valve.amplitude:
        return False
    return abs(math.remainder(power - unit.p_min, math.pi / valve.frequency)) <= ON


def _delivered_shares(report: Report) -> list[float]:
    """Return, for each unit, the share of its next MW that is not lost on the way (eq. 11)."""
    shares = np.ones(len(report.plant.units))
    if losses := report.plant.losses:
        makers = np.array([unit.kind != "heat" for unit in report.plant.units])
        shares[makers] -= 2 * np.array(losses.B) @ report.dispatch.power[makers] + losses.B0
    return list(shares)


def _cheapest(steps: np.ndarray, change: tuple[int, int]) -> float:
    """Return the least cost of steps, each a row of (power, heat, cost), that make a change."""
    from scipy.optimize import linprog

    # The optimum is rounded, so marginal costs that should be equal differ by a hair, and trading
    # between them would seem to pay for ever. A small toll on every step stops that.
    for toll in 1e-4 * 3.0 ** np.arange(16) if len(steps) else ():
        found = linprog(steps[:, 2] + toll, A_eq=steps[:, :2].T, b_eq=change, bounds=(0, 1 / ON))
        if found.success and found.x.max() < 0.1 / ON:
            return float(steps[:, 2] @ found.x)
    return math.inf


def _held(unit: Unit, power: float, heat: float) -> str:
    if isinstance(unit, ChpUnit):
        corners = list(zip(unit.region.heat, unit.region.power, strict=True))
        if any(math.dist(corner, (heat, power)) <= ON for corner in corners):
            return f"on a corner of its region, at {power:z.1f} MW and {heat:z.1f} MWth"
        on_edge = any(distance_to_edge((heat, power), edge) <= ON for edge in edges_of(corners))
        return "on an edge of its region" if on_edge else ""
    made, low, high = power + heat, unit.p_min + unit.h_min, unit.p_max + unit.h_max
    if min(made - low, high - made) <= ON:
        return "at its minimum" if made - low <= ON else "at its maximum"
    return "on a valve point" if _on_cusp(unit, power) else ""
