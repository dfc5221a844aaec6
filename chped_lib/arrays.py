"""The array types that the equations take, and one way to add rows up."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Amount: TypeAlias = float | Array  # every equation takes one number, or a whole swarm's


def total(rows: Array | Iterable[Array]) -> Array:
    """Add rows one after another.

    numpy's own sum picks its order of additions by the array's shape. That would change the last
    digit, and then the whole flight, of a trial when it is replayed outside its batch.
    """
    if not isinstance(rows, np.ndarray):
        return np.asarray(sum(rows))
    result: Array
    if len(rows) == 1:
        result = rows[0]
    elif len(rows) == 2:
        result = rows[0] + rows[1]
    elif rows.flags.c_contiguous and rows.size > len(rows):
        result = np.add.reduce(rows)  # with several columns, numpy goes row by row too
    else:
        result = sum(rows, np.zeros(rows.shape[1:]))
    return result


def within(values: Array, low: Amount, high: Amount, out: Array | None = None) -> Array:
    """Return `np.clip(values, low, high)`, which is slow when the limits are arrays."""
    result: Array = np.maximum(values, low, out=out)
    return np.minimum(result, high, out=result)
