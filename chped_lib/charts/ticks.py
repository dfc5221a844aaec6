"""Round numbers, for the ticks of an axis and the levels of contours."""

import math
from collections.abc import Sequence
from typing import TypeAlias

Ticks: TypeAlias = Sequence[tuple[float, str]]


def round_values(low: float, high: float, most: int = 7) -> list[float]:
    """Return the multiples of 1, 2 or 5 times a power of ten that cut a range into a few steps.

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


def round_ticks(low: float, high: float, most: int = 7, letters: float = math.inf) -> Ticks:
    """Return round values with their words, fewer if those would take more than so many letters.

    >>> [words for _, words in round_ticks(0, 180_000, letters=12)]
    ['0', '100k']
    """
    size = max(abs(low), abs(high))
    unit, suffix = (
        (1e6, "M") if 1e6 <= size < 1e11 else (1e3, "k") if 1e5 <= size < 1e6 else (1, "")
    )
    values = round_values(low, high, most)
    digits = 6 if high - low > 1e-4 * size else 12
    words = [f"{x / unit:.{digits}g}{suffix}".replace("-", "−") if x else "0" for x in values]
    if len(" ".join(words)) > letters and len(values) > 2:
        return round_ticks(low, high, most - 1, letters)
    return list(zip(values, words, strict=True))
