"""The usual kinds of exercise. A judge returns a sentence of praise, or raises to say why not."""

import copy
import inspect
import math
import traceback
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from chped_lib.model.arrays import Array

Judge: TypeAlias = Callable[[Any], str]


class NotAttemptedError(Exception):
    """The answer still holds its `...`."""


class WrongAnswerError(Exception):
    """The message says what is wrong, and if possible why."""


@dataclass(frozen=True)
class Choice:
    """A prediction. `mistakes` maps each hint to the choice that draws it."""

    right: str
    praise: str
    mistakes: Mapping[str, str]

    def __call__(self, answer: object) -> str:
        given = answer.strip().lower() if isinstance(answer, str) else None
        if given == self.right.lower():
            return self.praise
        for hint, choice in self.mistakes.items():
            if given == choice.lower():
                raise WrongAnswerError(hint)
        choices = ", ".join(f'"{x}"' for x in sorted([self.right, *self.mistakes.values()]))
        raise WrongAnswerError(f"You gave {answer!r:.60}. Give one of {choices}, with the quotes.")


@dataclass(frozen=True)
class Quantity:
    """A number to find. `mistakes` maps each hint to the number that draws it."""

    right: float
    within: float
    praise: str
    mistakes: Mapping[str, float]

    def __call__(self, answer: object) -> str:
        given = float(as_numbers(answer, (), "Your answer is"))
        if abs(given - self.right) <= self.within:
            return self.praise
        for hint, value in self.mistakes.items():
            if abs(given - value) <= self.within:
                raise WrongAnswerError(hint)
        raise WrongAnswerError(f"{given:g} is too {'high' if given > self.right else 'low'}.")


@dataclass(frozen=True)
class Formula:
    """A function to write, tried on each case. `mistakes` maps hints to wrong functions."""

    right: Callable[..., Any]
    cases: Sequence[Mapping[str, Any]]
    praise: str
    mistakes: Mapping[str, Callable[..., Any]]

    def __call__(self, answer: object) -> str:
        wanted = [self.right(*case.values()) for case in self.cases]
        given = [
            call(answer, case, np.shape(x)) for case, x in zip(self.cases, wanted, strict=True)
        ]
        for case, got, right in zip(self.cases, given, wanted, strict=True):
            if not _same(got, right):
                shown = got.astype(bool) if isinstance(right, bool) and got in (0, 1) else got
                fact = (
                    f"With {_inputs(case)}, you return {_show(shown)}; it should be {_show(right)}."
                )
                raise WrongAnswerError(f"{self._diagnose(given)} {fact}".strip())
        return f"It is right on all {len(self.cases)} inputs tried. {self.praise}"

    def _diagnose(self, given: Sequence[Array]) -> str:
        """Return the hint of the known mistake that gives these very results, if one does."""
        for hint, wrong in self.mistakes.items():
            results = (wrong(*case.values()) for case in self.cases)
            if all(map(_same, given, results)):
                return hint
        return ""


def call(function: Any, inputs: Mapping[str, Any], shape: tuple[int, ...]) -> Array:
    """Run the reader's function on copies of the inputs, and return numbers of the given shape."""
    if not callable(function):
        raise WrongAnswerError(
            f"You gave {function!r:.60}. Give the function itself: its name, with no brackets."
        )
    try:
        inspect.signature(function).bind(*inputs.values())
    except TypeError:
        raise WrongAnswerError(f"Your function should take ({', '.join(inputs)}).") from None
    except ValueError:
        pass  # a built-in with no signature; calling it will tell
    try:
        with np.errstate(all="ignore"):
            result = function(*copy.deepcopy(list(inputs.values())))
    except Exception as error:
        if "ellipsis" in str(error):  # arithmetic on a gap that is still `...`
            raise NotAttemptedError from None
        frames = traceback.extract_tb(error.__traceback__)
        where = f" at the line `{frames[1].line}`" if len(frames) > 1 and frames[1].line else ""
        what = f"{type(error).__name__}{where}: {error}"
        what += ". In Python, a power is written ** and not ^." if "for ^" in str(error) else ""
        raise WrongAnswerError(f"With {_inputs(inputs)}, your function raised {what}") from None
    if result is ... or (isinstance(result, tuple) and any(part is ... for part in result)):
        raise NotAttemptedError
    if result is None:
        raise WrongAnswerError("Your function returns None. Is the word `return` missing?")
    return as_numbers(result, shape, f"With {_inputs(inputs)}, your function returns")


def as_numbers(value: Any, shape: tuple[int, ...], lead: str) -> Array:
    """Return finite numbers of the given shape, or say exactly how the value differs."""
    wanted = f"an array of shape {shape}" if len(shape) > 1 else f"{math.prod(shape)} numbers"
    wanted = wanted if shape else "one number"
    try:
        items = np.array(value, dtype=object)
        numeric = all(isinstance(item, Real | np.bool_) for item in items.flat)
        array = items.astype(float) if numeric else None
    except (ValueError, OverflowError):
        array = None
    if array is None:
        raise WrongAnswerError(f"{lead} {value!r:.60}; it should be {wanted}.")
    if array.shape != shape:
        got = f"an array of shape {array.shape}" if array.shape else "one number"
        raise WrongAnswerError(f"{lead} {got}; it should be {wanted}.")
    if not np.isfinite(array).all():
        raise WrongAnswerError(
            f"{lead} {_show(array)}; every number should be finite. Was a nan let in?"
        )
    return array


def _same(a: Any, b: Any) -> bool:
    return bool(np.allclose(a, b, rtol=1e-7, atol=1e-9))


def _inputs(case: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={_show(value)}" for name, value in case.items())


def _show(value: Any) -> str:
    array = np.asarray(value)
    if array.dtype == object:
        return f"a {type(value).__name__}"
    if array.size > 9:
        return f"an array of shape {array.shape}"
    if array.ndim:
        return f"[{', '.join(map(_show, array))}]"
    return str(bool(array)) if array.dtype == bool else f"{float(array):z.7g}"
