"""Move any position to a feasible one nearby, and leave a feasible one where it is.

1. Clip each heat to its limits, and share the heat shortfall among the units.
2. If the units cannot then balance the power, trade heat between them until they can.
3. Clip each power to its range at that heat, and share the power shortfall.

Each unit's share is in proportion to the room that it has left, so none is pushed past a limit.
"""

from functools import lru_cache
from itertools import permutations

import numpy as np

from chped_lib.model.arrays import Array, total
from chped_lib.model.units import ChpUnit
from chped_lib.swarm.problem import Problem, ratio

BALANCED = 1e-10  # MW or MWth


def repair(problem: Problem, position: Array) -> Array:
    """Return the repaired positions. One that no repair can save keeps some imbalance."""
    power, heat = problem.split(problem.clip(position))
    heat = share_heat(problem, heat)
    low, high = problem.power_range(heat)
    for side, limit in ((+1, high), (-1, low)):
        stuck = side * problem.power_shortfall(limit) > BALANCED
        if stuck.any() and problem.plant.chp_units:
            heat[:, stuck] = _trade_heat(problem, heat[:, stuck], side)
            low[:, stuck], high[:, stuck] = problem.power_range(heat[:, stuck])
    return np.concatenate([_share_power(problem, power, low, high), heat])


def share_heat(problem: Problem, heat: Array) -> Array:
    low, high = problem.split(problem.low)[1], problem.split(problem.top)[1]
    shortfall = problem.heat_shortfall(heat)
    room = np.where(shortfall > 0, high - heat, heat - low)
    share: Array = np.clip(ratio(shortfall, total(room)), -1, 1)
    return heat + share * room


def _share_power(problem: Problem, power: Array, low: Array, high: Array) -> Array:
    power = np.minimum(np.maximum(power, low), high)
    room = np.where(problem.power_shortfall(power) > 0, high - power, power - low)
    share: Array = np.clip(problem.step_to_balance(power, room), -1, 1)
    return power + share * room


def _miss(problem: Problem, heat: Array, side: int) -> Array:
    """Return the MW by which the demand is above the most power (side +1) or below the least."""
    low, high = problem.power_range(heat)
    return side * problem.power_shortfall(high if side > 0 else low)


def _trade_heat(problem: Problem, heat: Array, side: int) -> Array:
    """Slide towards the split of heat that allows the most power (side +1) or the least (-1).

    Both ends of the slide meet the heat balance, so every point between them does too. The
    method of false position finds where the power balance comes within reach.
    """
    near, far = heat, _extreme_split(problem, side)
    near_miss, far_miss = _miss(problem, near, side), _miss(problem, far, side)
    if far_miss[0] > BALANCED:
        return heat  # out of this repair's reach: the penalty guides the swarm from here
    found = np.zeros(heat.shape[1], dtype=bool)
    for _ in range(100):
        share = np.clip(ratio(near_miss, near_miss - far_miss), 0, 1)
        heat = np.where(found, heat, near + share * (far - near))
        miss = _miss(problem, heat, side)
        found = np.maximum(miss, _miss(problem, heat, -side)) <= BALANCED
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
    """
    units = problem.plant.heat_makers
    low, top = problem.split(problem.low)[1], problem.split(problem.top)[1]
    singled_out = np.eye(len(units), dtype=bool)
    heat = share_heat(problem, np.where(np.hstack([singled_out, ~singled_out]), top, low))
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
    return heat[:, [int(miss.argmin())]]
