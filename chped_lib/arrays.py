"""The array types that the equations take, and one way to add rows up."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Amount: TypeAlias = float | Array  # every equation takes one number, or a whole swarm's


def total(rows: Array) -> Array:
    """Add rows one after another.

    numpy's own sum picks its order of additions by the array's shape. That would change the last
    digit, and then the whole flight, of a trial when it is replayed outside its batch.
    """
    if rows.flags.c_contiguous and rows.size > len(rows):
        return np.asarray(np.add.reduce(rows))  # with several columns, it too goes row by row
    return sum(rows, np.zeros(rows.shape[1:]))
