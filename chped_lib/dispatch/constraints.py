"""Three ways to deal with a particle that lands on an infeasible position.

penalty   keep it inside the search box, and charge for everything else
slack     clip it to the limits, and let one unit close each balance, even past its own limits
repair    share the imbalance among all the units

Whichever is chosen, the new point replaces the particle's position, and any violation that is
left is charged at `settings.penalty`.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from chped_lib.arrays import Amount, Array, total
from chped_lib.dispatch.problem import Problem
from chped_lib.dispatch.repair import repair
from chped_lib.errors import one_of
from chped_lib.model.plant import Plant
from chped_lib.model.units import ChpUnit, Unit
from chped_lib.swarm.settings import SwarmSettings


def handler(problem: Problem, settings: SwarmSettings) -> Callable[[Array], tuple[Array, Array]]:
    """Return the function that takes positions as flown to those kept, and to their violations.

    A violation is the MW and MWth by which limits and balances are still broken, all added up.
    """
    if settings.constraints == "repair":
        return partial(repair, problem)
    if settings.constraints == "slack":
        return partial(use_slack, problem, *slack_units(problem.plant, settings))
    return partial(use_penalty, problem)


def use_penalty(problem: Problem, position: Array) -> tuple[Array, Array]:
    """Clip each variable to its range, and do nothing more."""
    position = problem.clip(position)
    power, heat = problem.split(position)
    outside = total(_beyond(power, *problem.power_range(heat)))
    return position, outside + problem.imbalance(power, heat)


def use_slack(
    problem: Problem, for_power: str | None, for_heat: str | None, position: Array
) -> tuple[Array, Array]:
    """Clip the other units to their limits, and give the named ones whatever is left over."""
    position, outside = problem.clip(position), np.zeros(1)
    power, heat = problem.split(position)  # views: a change to these changes the position
    if for_heat is not None:
        row = len(power) + problem.heat_row[for_heat]
        position[row] += problem.heat_shortfall(heat)
        outside = _beyond(position[row], problem.low[row], problem.high[row])
    low, high = problem.power_range(heat)
    power.clip(low, high, out=power)
    if for_power is not None:
        row = problem.power_row[for_power]
        if problem.plant.losses:  # the extra power has losses of its own
            alone = problem.size * (np.arange(len(power)) == row)[:, None]
            power[row] += problem.size * problem.step_to_balance(power, alone)
        else:
            power[row] += problem.power_shortfall(power)
        outside = outside + _beyond(power[row], low[row], high[row])
    return position, outside + problem.imbalance(power, heat)


def _beyond(values: Array, low: Amount, high: Amount) -> Array:
    return np.abs(values - np.clip(values, low, high))


def slack_units(plant: Plant, settings: SwarmSettings) -> tuple[str | None, str | None]:
    """Return the names of the units that close the power balance and the heat balance.

    Unless the settings name them, each is the widest cogeneration unit that is free to move, or
    failing that the widest of the others. In the paper's plant both are U2.
    """

    def power_room(unit: Unit) -> float:
        tied_to_heat = (
            isinstance(unit, ChpUnit) and len(set(unit.region.heat)) == len(unit.region.heat) == 2
        )
        return 0.0 if tied_to_heat else unit.p_max - unit.p_min

    def choose(
        name: str | None, what: str, units: tuple[Unit, ...], room: Callable[[Unit], float]
    ) -> str | None:
        if name is not None:
            return one_of(name, what, (unit.name for unit in units))
        widest = max(units, key=lambda u: (room(u) > 0, u.kind == "chp", room(u)), default=None)
        return widest.name if widest else None

    return (
        choose(settings.slack_power, "slack_power", plant.power_makers, power_room),
        choose(settings.slack_heat, "slack_heat", plant.heat_makers, lambda u: u.h_max - u.h_min),
    )
