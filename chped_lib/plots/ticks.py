"""Round numbers, for the ticks of an axis and the levels of contours."""

import math


def round_values(low: float, high: float, most: int = 7) -> list[float]:
    """Return the multiples of 1, 2 or 5 times a power of ten that cut a range into `most` steps.

    >>> round_values(-21, 205)
    [0.0, 50.0, 100.0, 150.0, 200.0]
    >>> round_values(0, 0.33, most=4)
    [0.0, 0.1, 0.2, 0.3]
    """
    if not low < high:
        return []
    least = (high - low) / most
    decade = 10.0 ** math.floor(math.log10(least))
    step = next(k * decade for k in (1, 2, 5, 10) if k * decade >= least * (1 - 1e-9))
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return [float(f"{k * step:.12g}") for k in range(first, last + 1)]
