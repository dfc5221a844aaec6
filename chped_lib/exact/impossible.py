"""Decide whether a plant can serve a demand at all, and say in numbers why not."""

from chped_lib.errors import ImpossibleDemandError
from chped_lib.exact.formulation import Formulation
from chped_lib.model.audit import TOLERANCE
from chped_lib.model.plant import Demand, Plant

BRIEFLY = 1.0  # seconds for each question put to SCIP


def refuse_if_impossible(plant: Plant, demand: Demand) -> None:
    """Raise ImpossibleDemandError if that can be shown quickly. Undecided counts as possible."""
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
    if reasons:
        raise ImpossibleDemandError(f"{plant.name} cannot serve {demand}: {'; '.join(reasons)}.")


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


def power_limits(plant: Plant, heat: float | None) -> tuple[float, float]:
    """Return proved bounds on the power that reaches customers, at one heat or at any."""
    if not plant.losses and (heat is None or not plant.chp_units):
        return sum(u.p_min for u in plant.units), sum(u.p_max for u in plant.units)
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
