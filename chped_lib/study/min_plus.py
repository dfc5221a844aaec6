"""The cheapest way for several units to make each total, by min-plus convolution on a grid."""

from collections.abc import Sequence

import numpy as np

from chped_lib.arrays import Array
from chped_lib.model.units import ChpUnit, Unit

STEPS = 120


def min_plus(first: Array, second: Array) -> Array:
    """Join two tables of costs: both[k] is the least of first[i] + second[j] with i + j = k.

    A table has a row for each step of power, a column for each step of heat, and infinity where
    that output cannot be made.

    >>> min_plus(np.array([[0, 5, 6]]), np.array([[0, 2, 9]]))
    array([[ 0.,  2.,  6.,  8., 15.]])
    """
    small, large = sorted((first, second), key=np.size)
    rows, columns = large.shape
    both = np.full(np.add(small.shape, large.shape) - 1, np.inf)
    for i, j in np.argwhere(np.isfinite(small)):
        shifted = both[i : i + rows, j : j + columns]
        np.minimum(shifted, small[i, j] + large, out=shifted)
    return both


def cheapest_on_grid(units: Sequence[Unit], power: Array, heat: Array) -> Array:
    """Return about the least cost at which the units make each power (rows) and heat (columns)."""
    least = np.sum([(0, 0), *((u.p_min, u.h_min) for u in units)], axis=0)
    most = np.maximum(np.array([power.max(), heat.max()]) - least, 1e-9)
    step = most / STEPS
    table = np.zeros((1, 1))
    for unit in sorted(units, key=lambda u: u.kind):
        table = min_plus(table, _table(unit, step, most))[: STEPS + 1, : STEPS + 1]
    table = np.where(np.isfinite(table), table, np.nan)
    for wanted, start, size in zip((power, heat), least, step, strict=True):
        places = np.round((wanted - start) / size, 6)
        table = np.array([np.interp(places, np.arange(len(x)), x, np.nan, np.nan) for x in table.T])
    return table


def _table(unit: Unit, step: Array, most: Array) -> Array:
    spans = np.minimum([unit.p_max - unit.p_min, unit.h_max - unit.h_min], most)
    rows, columns = np.round(spans / step) + 1
    power = unit.p_min + step[0] * np.arange(rows)[:, None]
    heat = unit.h_min + step[1] * np.arange(columns)
    costs = unit.fuel_cost(power, heat) + np.zeros((len(power), len(heat)))
    if isinstance(unit, ChpUnit):
        low, high = unit.region.power_range(heat)
        costs[(power < low - step[0] / 2) | (power > high + step[0] / 2)] = np.inf
    return costs
