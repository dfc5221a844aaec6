"""Decide whether a plant can serve a demand at all, and say in numbers why not."""

import math
from functools import lru_cache

import numpy as np

from chped_lib.arrays import Array, Flags
from chped_lib.display import decimals_for
from chped_lib.errors import ImpossibleDemandError, SolverError
from chped_lib.exact.formulation import Formulation, plain_failures
from chped_lib.exact.ordinary import Ordinary
from chped_lib.model.envelope import outline, powers_at
from chped_lib.model.plant import Demand, Plant
from chped_lib.model.scale import TOLERANCE, output_scale

BRIEFLY = 1.0  # seconds for each question put to SCIP


def refuse_if_impossible(plant: Plant, demand: Demand, seconds: float = BRIEFLY) -> None:
    """Raise ImpossibleDemandError if that can be shown quickly. Undecided counts as possible."""
    if why := why_impossible(plant, demand, seconds):
        raise ImpossibleDemandError(f"{plant.name} cannot serve {demand}: {why}.")


def refuse_if_beyond_limits(plant: Plant, demand: Demand) -> None:
    """Do the same, but only where adding up the units' limits shows it."""
    power = (-math.inf, math.inf) if plant.losses else power_limits(plant, heat=None)
    if _beyond_limits(plant, demand, power):
        refuse_if_impossible(plant, demand)


def surely_impossible(plant: Plant, power: Array, heat: Array) -> Flags:
    """Mark the demands that can be ruled out without asking SCIP."""
    (least, most), shape, size = heat_limits(plant), outline(plant), output_scale(plant)
    low, high = powers_at(*shape, heat, size) if shape else (-np.inf, np.inf)
    beyond = np.max([least - heat, heat - most, low - power, power - high], 0)
    return np.asarray(beyond > TOLERANCE * size)


def why_impossible(plant: Plant, demand: Demand, seconds: float = BRIEFLY) -> str:
    """Return the reason, or nothing if none can be shown."""
    try:
        if why := _beyond_limits(plant, demand, power_limits(plant, None, seconds)):
            return why
        # At one total of heat the reachable powers have no gaps, so the two ends settle it.
        low, high = power_limits(plant, demand.heat, seconds)
    except SolverError:
        return _beyond_limits(plant, demand, (-math.inf, math.inf))
    size = output_scale(plant)
    if (miss := max(low - demand.power, demand.power - high)) <= TOLERANCE * size:
        return ""
    side = "little" if demand.power < low else "much"
    return (
        f"each is within reach alone, but not both together. While it makes "
        f"{demand.heat:.10g} MWth the plant delivers {_tidy(low, size)} to {_tidy(high, size)} MW, "
        f"so this is {miss:.4g} MW too {side}"
    )


def _beyond_limits(plant: Plant, demand: Demand, power: tuple[float, float]) -> str:
    reasons, size = [], output_scale(plant)
    for product, wanted, measure, (low, high) in (
        ("power", demand.power, "MW", power),
        ("heat", demand.heat, "MWth", heat_limits(plant)),
    ):
        if wanted > high + TOLERANCE * size:
            reasons.append(
                f"that is {wanted - high:.6g} {measure} too much {product}, as the plant delivers "
                f"at most {_tidy(high, size)} {measure}"
            )
        elif wanted < low - TOLERANCE * size:
            reasons.append(
                f"that is {low - wanted:.6g} {measure} too little {product}, as every unit stays "
                f"on and together they deliver at least {_tidy(low, size)} {measure}"
            )
    return "; ".join(reasons)


def heat_limits(plant: Plant) -> tuple[float, float]:
    """Return the least and the most heat that a plant makes."""
    return sum(u.h_min for u in plant.units), sum(u.h_max for u in plant.units)


@lru_cache(maxsize=64)
def power_limits(plant: Plant, heat: float | None, seconds: float = BRIEFLY) -> tuple[float, float]:
    """Return proved bounds on the power that reaches customers, at one heat or at any."""
    if not plant.losses and (heat is None or not plant.chp_units):
        return sum(u.p_min for u in plant.units), sum(u.p_max for u in plant.units)
    if shape := outline(plant):
        low, high = powers_at(*shape, np.array([heat]), output_scale(plant))
        return float(low[0]), float(high[0])
    least, most = heat_limits(plant)
    wanted = min(max(heat or 0, least), most)
    units, bounds = Ordinary.of_outputs(plant, math.inf, wanted), []
    for sense in ("minimize", "maximize"):
        with plain_failures():
            formulation = Formulation(units.plant(plant))
            if heat is not None and plant.heat_makers:
                formulation.require(formulation.heat_made, wanted / units.heat)
            formulation.model.setObjective(formulation.power_delivered, sense)
            formulation.solve(seconds)
            bounds.append(formulation.bound() * units.power)
    return bounds[0], bounds[1]


def _tidy(value: float, size: float) -> str:
    return f"{round(value, decimals_for(3, size)):z.10g}"
