"""Decide whether a plant can serve a demand at all, and say in numbers why not."""

from functools import lru_cache

import numpy as np

from chped_lib.errors import ImpossibleDemandError
from chped_lib.exact.formulation import Formulation
from chped_lib.model.arrays import Array, Flags
from chped_lib.model.audit import TOLERANCE
from chped_lib.model.envelope import outline, powers_at
from chped_lib.model.plant import Demand, Plant

BRIEFLY = 1.0  # seconds for each question put to SCIP


def refuse_if_impossible(plant: Plant, demand: Demand) -> None:
    """Raise ImpossibleDemandError if that can be shown quickly. Undecided counts as possible."""
    if why := why_impossible(plant, demand):
        raise ImpossibleDemandError(f"{plant.name} cannot serve {demand}: {why}.")


def surely_impossible(plant: Plant, power: Array, heat: Array) -> Flags:
    """Mark the demands that can be ruled out without asking SCIP."""
    least, most = sum(u.h_min for u in plant.units), sum(u.h_max for u in plant.units)
    shape = outline(plant)
    low, high = powers_at(*shape, heat) if shape else (-np.inf, np.inf)
    return np.asarray(np.max([least - heat, heat - most, low - power, power - high], 0) > TOLERANCE)


def why_impossible(plant: Plant, demand: Demand) -> str:
    """Return the reason, or nothing if none can be shown."""
    heat_limits = sum(u.h_min for u in plant.units), sum(u.h_max for u in plant.units)
    reasons = _beyond("power", demand.power, "MW", *power_limits(plant, heat=None))
    reasons += _beyond("heat", demand.heat, "MWth", *heat_limits)
    if not reasons:
        # At one total of heat the reachable powers have no gaps, so the two ends settle it.
        low, high = power_limits(plant, heat=demand.heat)
        if (miss := max(low - demand.power, demand.power - high)) > TOLERANCE:
            side = "little" if demand.power < low else "much"
            reasons = [
                f"each is within reach alone, but not both together. While it makes "
                f"{demand.heat:.10g} MWth the plant delivers {_tidy(low)} to {_tidy(high)} MW, so "
                f"this is {miss:.4g} MW too {side}"
            ]
    return "; ".join(reasons)


def _beyond(product: str, wanted: float, measure: str, low: float, high: float) -> list[str]:
    if wanted > high + TOLERANCE:
        return [
            f"that is {wanted - high:.6g} {measure} too much {product}, as the plant delivers at "
            f"most {_tidy(high)} {measure}"
        ]
    if wanted < low - TOLERANCE:
        return [
            f"that is {low - wanted:.6g} {measure} too little {product}, as every unit stays on "
            f"and together they deliver at least {_tidy(low)} {measure}"
        ]
    return []


@lru_cache(maxsize=64)
def power_limits(plant: Plant, heat: float | None) -> tuple[float, float]:
    """Return proved bounds on the power that reaches customers, at one heat or at any."""
    if not plant.losses and (heat is None or not plant.chp_units):
        return sum(u.p_min for u in plant.units), sum(u.p_max for u in plant.units)
    if shape := outline(plant):
        low, high = powers_at(*shape, np.array([heat]))
        return float(low[0]), float(high[0])
    bounds = []
    for sense in ("minimize", "maximize"):
        formulation = Formulation(plant)
        if heat is not None and plant.heat_makers:
            least, most = sum(u.h_min for u in plant.units), sum(u.h_max for u in plant.units)
            formulation.require(formulation.heat_made, min(max(heat, least), most))
        formulation.model.setObjective(formulation.power_delivered, sense)
        formulation.solve(BRIEFLY)
        bounds.append(formulation.bound())
    return bounds[0], bounds[1]


def _tidy(value: float) -> str:
    return f"{round(value, 3):z.10g}"
