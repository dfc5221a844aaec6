"""How large a plant's numbers are, so that every tolerance means the same in any units.

The tolerances are chosen for MW and dollars. For a plant in kW, or in rupiah, they are multiplied
by a power of ten.
"""

import math
from dataclasses import dataclass
from statistics import median_low

from chped_lib.errors import ChpedError
from chped_lib.model.plant import Demand, Plant
from chped_lib.model.units import PowerUnit

TOLERANCE = 1e-6  # MW or MWth: the audit forgives a violation this small
REACHED = 0.01  # $/h: a run this close to the optimum has reached it
USUAL_OUTPUT, USUAL_BILL = 100, 2000  # MW and $/h, for one unit of the paper's plant


@dataclass(frozen=True)
class Scale:
    """The powers of ten by which a plant's outputs and costs differ from ordinary ones."""

    output: float
    money: float

    @property
    def tolerance(self) -> float:
        return TOLERANCE * self.output

    @property
    def reach(self) -> float:
        return REACHED * self.money


def scale_of(plant: Plant, demand: Demand) -> Scale:
    """Return the scale of a task. For a plant in MW and dollars, both its factors are 1.

    >>> from chped_lib import load_plant
    >>> scale_of(load_plant("four-unit"), Demand(200, 115))
    Scale(output=1.0, money=1.0)
    """
    return Scale(output_scale(plant), money_scale(rough_bill(plant, demand) / len(plant.units)))


def output_scale(plant: Plant) -> float:
    """Return the factor for outputs. A huge limit often means "no limit", so it counts least."""
    sizes = [x for unit in plant.units for x in (unit.p_max, unit.h_max) if x] or [USUAL_OUTPUT]
    if median_low(sizes) < 1:
        return power_of_ten(median_low(sizes) / USUAL_OUTPUT)
    return power_of_ten(min(sizes) / USUAL_OUTPUT) if 1e4 <= min(sizes) < 1e12 else 1.0


def money_scale(bill: float) -> float:
    """Return the factor for costs, given one unit's share of the bill."""
    return 1.0 if not bill or 10 <= bill < 20_000 else power_of_ten(bill / USUAL_BILL)


def power_of_ten(size: float) -> float:
    """Return the nearest power of ten.

    >>> power_of_ten(0.002), power_of_ten(600)
    (0.001, 1000.0)
    """
    return float(f"1e{round(math.log10(size))}")


def rough_bill(plant: Plant, demand: Demand) -> float:
    """Estimate the cost that a dispatch has a say in, by loading the cheapest units first."""
    power, heat = [], []  # each unit's mean price, its least output and its most
    for unit in plant.units:
        c = unit.cost
        p = max(unit.p_min, min(unit.p_max, demand.power))
        h = max(unit.h_min, min(unit.h_max, demand.heat))
        ripple = unit.valve.amplitude if isinstance(unit, PowerUnit) and unit.valve else 0
        price = abs(c.p) + p * (abs(c.p2) + p * abs(c.p3)) + abs(ripple) / (unit.p_max or 1)
        power.append((price, unit.p_min, p))
        heat.append((abs(c.h) + h * abs(c.h2) + p * abs(c.ph), unit.h_min, h))
    bill = _cheapest_first(power, demand.power) + _cheapest_first(heat, demand.heat)
    if not math.isfinite(bill):
        raise ChpedError(f"the costs at {demand} are too large to compute; use larger units.")
    return bill or sum(price * most for price, _, most in power + heat)


def _cheapest_first(offers: list[tuple[float, float, float]], wanted: float) -> float:
    bill, left = 0.0, wanted - sum(least for _, least, _ in offers)
    for price, least, most in sorted(offers):
        more = min(max(left, 0), most - least)
        bill, left = bill + price * (least + more), left - more
    return bill
