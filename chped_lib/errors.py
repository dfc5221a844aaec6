"""The errors that bad input raises, and the small checks that raise them."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any


class ChpedError(ValueError):
    """Bad input. The message names the place, the value and the mend."""


class ImpossibleDemandError(ChpedError):
    """No dispatch of the plant can serve the demand."""


class SolverError(ChpedError):
    """SCIP gave up on a problem, for a reason of its own."""


def shown(value: object) -> str:
    """Quote a value for a message, or name its class if it would not fit on one short line.

    >>> shown("U1"), shown(list(range(100)))
    ("'U1'", 'a list')
    """
    text = repr(value)
    return text if len(text) <= 60 and "\n" not in text else _one(type(value))


def _one(kind: type) -> str:
    return f"{'an' if kind.__name__[0] in 'AEIOUaeiou' else 'a'} {kind.__name__}"


def number(value: object, what: str, low: float = -math.inf, high: float = math.inf) -> float:
    """Return the value as a float, if it is a finite number from low to high."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ChpedError(f"{what} is {shown(value)}; give a number, without quotes or a unit.")
    try:
        result = float(value)
    except OverflowError:
        result = math.inf
    if not math.isfinite(result):
        raise ChpedError(f"{what} is {result}; give a finite number.")
    if not low <= result <= high:
        allowed = f"of {low:g} or more" if high == math.inf else f"from {low:g} to {high:g}"
        raise ChpedError(f"{what} is {result:g}; give a number {allowed}.")
    return result


def whole_number(value: object, what: str, low: int, high: float = math.inf) -> int:
    """Return the value as an int, if it is a whole number from low to high."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        allowed = f"of {low} or more" if high == math.inf else f"from {low} to {high}"
        raise ChpedError(f"{what} is {shown(value)}; give a whole number {allowed}.")
    return int(value)


def listed(values: Any, what: str) -> tuple[Any, ...]:
    """Return the entries of a list, tuple or array."""
    if not isinstance(values, str | bytes | Mapping):
        try:
            return tuple(values)
        except TypeError:
            pass
    raise ChpedError(f"{what} is {shown(values)}; give a list, in square brackets.")


def numbers(values: object, what: str, low: float = -math.inf) -> tuple[float, ...]:
    """Return a list of finite numbers as a tuple of floats."""
    entries = enumerate(listed(values, what), start=1)
    return tuple(number(value, f"{what}, entry {place},", low) for place, value in entries)


def one_of(value: object, what: str, choices: Iterable[str]) -> str:
    """Return the value if it is one of the choices, or point to the nearest."""
    names = list(choices)
    if isinstance(value, str) and value in names:
        return value
    lowered = {name.lower(): name for name in names}
    near = get_close_matches(str(value).strip().lower(), lowered, n=1)
    hint = f" Did you mean {lowered[near[0]]!r}?" if near else ""
    quoted = repr(value) if isinstance(value, str) else shown(value)
    raise ChpedError(f"{what} {quoted} is not one of: {', '.join(names) or '(none)'}.{hint}")


def instance(value: object, what: str, kind: type, example: str) -> None:
    """Refuse a value that is not of the given class."""
    if not isinstance(value, kind):
        raise ChpedError(f"{what} is {shown(value)}; give {_one(kind)}, such as {example}.")


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put a place, such as a file or a unit, in front of any error raised inside."""
    try:
        yield
    except ChpedError as error:
        raise type(error)(f"{place}: {error}") from None


def store(frozen: object, **values: object) -> None:
    """Set the checked values of a frozen dataclass, from its __post_init__."""
    for name, value in values.items():
        object.__setattr__(frozen, name, value)
