"""Move any position to a feasible one nearby, and leave a feasible one where it is.

1. Clip each heat to its limits, and share the heat shortfall among the units.
2. Clip each power to its range at that heat, and share the power shortfall.
3. If the units run out of room, trade heat between them until they can balance the power.

Each unit's share is in proportion to the room that it has left, so none is pushed past a limit.
"""

from functools import lru_cache
from itertools import permutations

import numpy as np

from chped_lib.model.arrays import Array, total, within
from chped_lib.model.units import ChpUnit
from chped_lib.swarm.problem import Problem, ratio

BALANCED = 1e-10  # MW or MWth


def repair(problem: Problem, position: Array) -> tuple[Array, Array]:
    """Return the repaired positions, and the imbalance left in any that no repair can save."""
    position = problem.clip(position)
    power, heat = problem.split(position)  # views: a change to these changes the position
    share_heat(problem, heat)
    low, high = problem.power_range(heat)
    _share_power(problem, power, low, high)
    imbalance = problem.imbalance(power, heat)
    if imbalance.max() > BALANCED and problem.plant.chp_units:
        for side, limit in ((+1, high), (-1, low)):
            if (stuck := side * problem.power_shortfall(limit) > BALANCED).any():
                heat[:, stuck] = _trade_heat(problem.columns(stuck), heat[:, stuck], side)
                low[:, stuck], high[:, stuck] = problem.power_range(heat[:, stuck])
                some = power[:, stuck]
                _share_power(problem.columns(stuck), some, low[:, stuck], high[:, stuck])
                power[:, stuck] = some
        imbalance = problem.imbalance(power, heat)
    return position, imbalance


def share_heat(problem: Problem, heat: Array) -> None:
    """Balance the heat, in place."""
    rows, shortfall = len(problem.power_row), problem.heat_shortfall(heat)
    room = _room(heat, problem.low[rows:], problem.span[rows:], shortfall)
    room *= ratio(shortfall, total(room)).clip(0, 1)
    heat += room


def _share_power(problem: Problem, power: Array, low: Array, high: Array) -> None:
    """Balance the power in place, as far as it goes."""
    within(power, low, high, out=power)
    shortfall = problem.power_shortfall(power)
    room = _room(power, low, high - low, shortfall)
    share = problem.step_to_balance(power, room, shortfall)
    room *= share.clip(0, 1)
    power += room


def _room(made: Array, low: Array, span: Array, shortfall: Array) -> Array:
    """Return the way from each output to its upper limit if more is needed, or else its lower."""
    room = low - made
    room += span * (shortfall > 0).astype(float)
    return room


def _miss(problem: Problem, heat: Array, side: int) -> Array:
    """Return the MW by which the demand is above the most power (side +1) or below the least."""
    low, high = problem.power_range(heat)
    return side * problem.power_shortfall(high if side > 0 else low)


def _trade_heat(problem: Problem, heat: Array, side: int) -> Array:
    """Slide towards the split of heat that allows the most power (side +1) or the least (-1).

    Both ends of the slide meet the heat balance, so every point between them does too. The
    method of false position finds where the power balance comes within reach.
    """
    near, far = heat, _extreme_split(problem.distinct, side)[:, problem.which]
    near_miss, far_miss = _miss(problem, near, side), _miss(problem, far, side)
    # What is out of this repair's reach is left as it is: the penalty guides the swarm from there.
    found = np.broadcast_to(far_miss > BALANCED, near_miss.shape)
    for _ in range(100):
        share = np.clip(ratio(near_miss, near_miss - far_miss), 0, 1)
        heat = np.where(found, heat, near + share * (far - near))
        miss = _miss(problem, heat, side)
        found = found | (np.maximum(miss, _miss(problem, heat, -side)) <= BALANCED)
        if found.all():
            break
        # Discounting the end that stays put stops the search from creeping up on one side.
        short = miss > 0
        near, near_miss = np.where(short, heat, near), np.where(short, miss, near_miss * 0.7)
        far, far_miss = np.where(short, far, heat), np.where(short, far_miss * 0.7, miss)
    return heat


@lru_cache(maxsize=4)
def _extreme_split(problem: Problem, side: int) -> Array:
    """Search for the split of heat that allows the most power (side +1) or the least (-1).

    One unit moves to the heat of one of its corners while another makes up the difference, for
    as long as that helps. Dented regions can trap such a search, so it has several starts.
    The result has a column for each of the problem's demands.
    """
    units, demands = problem.plant.heat_makers, problem.top.shape[1]
    starts = 2 * len(units)
    problem = problem.columns(np.repeat(np.arange(demands), starts))
    low, top = problem.split(problem.low)[1], problem.split(problem.top)[1]
    singled_out = np.eye(len(units), dtype=bool)
    heat = np.where(np.tile(np.c_[singled_out, ~singled_out], demands), top, low)
    share_heat(problem, heat)
    miss, improving = _miss(problem, heat, side), True
    while improving:
        improving = False
        for (i, unit), (j, _) in permutations(enumerate(units), 2):
            for level in unit.region.heat if isinstance(unit, ChpUnit) else (low[i], top[i]):
                traded = heat.copy()
                traded[j] = np.clip(heat[j] + heat[i] - level, low[j], top[j])
                traded[i] -= traded[j] - heat[j]
                better = (traded_miss := _miss(problem, traded, side)) < miss - BALANCED
                heat, miss = np.where(better, traded, heat), np.where(better, traded_miss, miss)
                improving |= bool(better.any())
    return heat[:, starts * np.arange(demands) + miss.reshape(demands, starts).argmin(axis=1)]
