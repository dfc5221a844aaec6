"""The inputs on which a function is tried: drawing them, and checking an author's."""

import copy
import inspect
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np

from chped_lib.errors import ChpedError, listed, shown
from chped_lib.exercises.parts.answers import as_floats, show, show_inputs

Case: TypeAlias = tuple[Any, ...]  # a value for each of a function's arguments
Function: TypeAlias = Callable[..., Any]


def seeded(draw: Callable[[np.random.Generator], Case]) -> list[Case]:
    """Return 48 random cases that are the same every time, with the shortest to read first."""
    rng = np.random.default_rng(0)
    return sorted((draw(rng) for _ in range(48)), key=lambda case: len("".join(map(show, case))))


def between(rng: np.random.Generator, low: float, high: float, decimals: int = 1) -> float:
    """Return a random number that is short enough to check by hand."""
    return round(rng.uniform(low, high), decimals)


def read_cases(right: Function, cases: object, arguments: str) -> tuple[list[str], list[Case]]:
    """Return the names of the arguments, and a copy of the cases with each one a tuple."""
    parameters = _signature(right, "right").parameters.values()
    named = [x for x in parameters if x.kind in (x.POSITIONAL_ONLY, x.POSITIONAL_OR_KEYWORD)]
    given = arguments.replace(",", " ").split()
    several = (len(given) or sum(x.default is x.empty for x in named)) > 1
    tuples = [_as_case(case, several) for case in copy.deepcopy(listed(cases, "cases"))]
    if not tuples:
        raise ChpedError("cases is empty; give some inputs to try, as in [(100, 20), (160, 40)].")
    names = given or [x.name for x in named][: len(tuples[0])]
    require_function(right, "right", len(tuples[0]))
    if len(set(names)) != len(tuples[0]):
        raise ChpedError(
            f"case 1 has {_values(len(tuples[0]))}; give each a name of its own, as in "
            'arguments="power, heat".'
        )
    for place, case in enumerate(tuples, start=1):
        if len(case) != len(names):
            raise ChpedError(f"case {place} has {_values(len(case))}; give ({', '.join(names)}).")
    return names, tuples


def require_function(function: Function, what: str, count: int) -> None:
    """Refuse anything but a function that can be called with so many values."""
    signature = _signature(function, what)
    try:
        signature.bind(*range(count))
    except TypeError:
        takes = ", ".join(signature.parameters)
        raise ChpedError(f"{what} takes ({takes}), but case 1 has {_values(count)}.") from None


def result_of(right: Function, inputs: Mapping[str, Any]) -> Any:
    """Return what the right function gives, if that is something to compare an answer with."""
    try:
        with np.errstate(all="ignore"):
            result = right(*copy.deepcopy(list(inputs.values())))
    except Exception as error:
        what = f"{type(error).__name__}: {error}"
        raise ChpedError(f"with {show_inputs(inputs)}, right raised {what}") from None
    if (numbers := as_floats(result)) is None or not np.isfinite(numbers).all():
        raise ChpedError(
            f"with {show_inputs(inputs)}, right returns {show(result)}; it should return a finite "
            "number, an array or tuple of them, or True or False."
        )
    return copy.deepcopy(result)


def _signature(function: Function, what: str) -> inspect.Signature:
    try:
        return inspect.signature(function)
    except TypeError:
        advice = "give a function: its name, with no brackets"
    except ValueError:
        advice = "Python cannot tell what it takes, so call it from a function of your own"
    raise ChpedError(f"{what} is {shown(function)}; {advice}.")


def _as_case(case: Any, several: bool) -> Case:
    """A list is one argument, unless the function needs several."""
    row = isinstance(case, list) or (isinstance(case, np.ndarray) and case.ndim > 0)
    return tuple(case) if isinstance(case, tuple) or (several and row) else (case,)


def _values(count: int) -> str:
    return "1 value" if count == 1 else f"{count} values"
