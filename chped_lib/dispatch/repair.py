"""Move any position to a feasible one nearby, and leave a feasible one where it is.

1. Clip each heat to its limits, and share the heat shortfall among the units.
2. Clip each power to its range at that heat, and share the power shortfall.
3. If the units run out of room, trade heat between them until they can balance the power.

Each unit's share is in proportion to the room that it has left, so none is pushed past a limit.
"""

import numpy as np

from chped_lib.arrays import Array
from chped_lib.dispatch.problem import Problem, ratio, room_left
from chped_lib.dispatch.splits import extreme_split


def repair(problem: Problem, position: Array) -> tuple[Array, Array]:
    """Return the repaired positions, and the imbalance left in any that no repair can save."""
    position = problem.clip(position)
    power, heat = problem.split(position)  # views: a change to these changes the position
    problem.share_heat(heat)
    low, high = problem.power_range(heat)
    _share_power(problem, power, low, high)
    imbalance = problem.imbalance(power, heat)
    if imbalance.max() > problem.balanced and problem.plant.chp_units:
        for side, limit in ((+1, high), (-1, low)):
            miss = side * problem.power_shortfall(limit)
            if (stuck := miss > problem.balanced).any():
                few, some = problem.columns(stuck), power[:, stuck]
                traded, floor, roof = _trade_heat(few, heat[:, stuck], miss[stuck], side)
                _share_power(few, some, floor, roof)
                power[:, stuck], heat[:, stuck] = some, traded
                low[:, stuck], high[:, stuck] = floor, roof
        imbalance = problem.imbalance(power, heat)
    return position, imbalance


def _share_power(problem: Problem, power: Array, low: Array, high: Array) -> None:
    """Balance the power in place, as far as it goes."""
    power.clip(low, high, out=power)
    shortfall = problem.power_shortfall(power)
    room = room_left(power, low, high, shortfall)
    power += room * problem.step_to_balance(power, room, shortfall).clip(0, 1)


def _trade_heat(
    problem: Problem, heat: Array, miss: Array, side: int
) -> tuple[Array, Array, Array]:
    """Slide towards the split of heat that allows the most power (side +1) or the least (-1).

    Both ends of the slide meet the heat balance, so every point between them does too. The
    method of false position finds where the power balance comes within reach. Return that heat,
    and each unit's lowest and highest power there.
    """
    near, near_miss = heat, miss
    far, far_miss = (x[..., problem.which] for x in extreme_split(problem.distinct, side))
    # What is out of this repair's reach is left as it is: the penalty guides the swarm from there.
    found = np.broadcast_to(far_miss > problem.balanced, near_miss.shape)
    for _ in range(100):
        share = np.clip(ratio(near_miss, near_miss - far_miss), 0, 1)
        heat = np.where(found, heat, near + share * (far - near))
        low, high = problem.power_range(heat)
        under, over = -problem.power_shortfall(low), problem.power_shortfall(high)
        found = found | (np.maximum(under, over) <= problem.balanced)
        if found.all():
            break
        # Discounting the end that stays put stops the search from creeping up on one side.
        short = (now := over if side > 0 else under) > 0
        near, near_miss = np.where(short, heat, near), np.where(short, now, near_miss * 0.7)
        far, far_miss = np.where(short, far, heat), np.where(short, far_miss * 0.7, now)
    return heat, low, high
