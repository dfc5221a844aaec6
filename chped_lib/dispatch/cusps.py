"""A repair that knows about valve points.

A valve unit's cost dips to a sharp cusp wherever its ripple is zero. Between two cusps the curve
arches, so two units that both stand on an arch can nearly always save by trading power until one
reaches a cusp. A good dispatch therefore has every valve unit but one on a cusp or a limit.
"""

import math

import numpy as np

from chped_lib.arrays import Array, Flags
from chped_lib.dispatch.problem import Problem
from chped_lib.model.plant import Plant


def cusp_spacing(plant: Plant) -> Array:
    """Return the MW between the cusps of each unit that makes power, or 0 if it has none."""
    valves = [getattr(unit, "valve", None) for unit in plant.power_makers]
    apart = [math.pi / abs(v.frequency) if v and v.frequency * v.amplitude else 0 for v in valves]
    return np.array(apart, dtype=float).reshape(-1, 1)


def cusps_around(power: Array, low: Array, high: Array, spacing: Array) -> tuple[Array, Array]:
    """Return the cusp or limit at or below each power, and the next one above that.

    >>> cusps_around(np.array([35.0, 95.0]), np.array(10), np.array(100), np.array(40))
    (array([10., 90.]), array([ 50., 100.]))
    """
    apart = np.where(spacing > 0, spacing, high - low + 1)
    below = low + apart * np.floor((power - low) / apart)
    return below, np.minimum(below + apart, high)


def snap_to_cusps(problem: Problem, spacing: Array, position: Array) -> Array:
    """Put each valve unit on its nearest cusp, and let the least settled unit close the balance."""
    power, heat = problem.split(problem.clip(position))
    problem.share_heat(heat)
    low, high = problem.power_range(heat)
    power = power.clip(low, high)
    below, above = cusps_around(power, low, high, spacing)
    nearest = np.where(power - below < above - power, below, above)
    unsettled = abs(power - nearest) / (above - below + 1e-9 * problem.size)
    power = np.where(spacing > 0, nearest, power)
    power = close_power(problem, power, low, high, only(unsettled))
    return np.concatenate([power, heat])


def only(priority: Array) -> Flags:
    """Mark the row with the highest priority in each column, or the rows if they tie."""
    return np.asarray(priority == priority.max(axis=0, initial=-np.inf))


def close_power(problem: Problem, power: Array, low: Array, high: Array, taker: Flags) -> Array:
    """Give the power shortfall to the marked unit, as far as its limits allow."""
    direction = np.where(taker, problem.size, 0.0)
    moved = power + direction * problem.step_to_balance(power, direction)
    return moved.clip(low, high)
