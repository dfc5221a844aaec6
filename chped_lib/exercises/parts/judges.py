"""The usual kinds of exercise. A judge returns a sentence of praise, or raises to say why not."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from chped_lib.arrays import Array
from chped_lib.exercises.parts import answers
from chped_lib.exercises.parts.answers import NotAttemptedError, WrongAnswerError, quoted, show

Judge: TypeAlias = Callable[[Any], str]
Case: TypeAlias = tuple[Any, ...]  # a value for each of a function's arguments
SMALL_WORDS = {"at", "in", "is", "it", "the"}


@dataclass(frozen=True)
class Choice:
    """A prediction. `mistakes` maps each hint to the choice that draws it.

    `framing` holds the words that the question puts around a choice, which an answer may repeat.
    """

    right: str
    praise: str
    mistakes: Mapping[str, str]
    framing: str = ""

    def __call__(self, answer: object) -> str:
        given = self._gist(answer) if isinstance(answer, str) else None
        if given == self._gist(self.right):
            return self.praise
        for hint, choice in self.mistakes.items():
            if given == self._gist(choice):
                raise WrongAnswerError(hint)
        choices = ", ".join(f'"{x}"' for x in sorted([self.right, *self.mistakes.values()]))
        raise WrongAnswerError(
            f"You gave {quoted(answer)}. Give one of {choices}, with the quotes."
        )

    def _gist(self, text: str) -> list[str]:
        words = (word.strip("\"'`.,!") for word in text.lower().split())
        return [word for word in words if word not in {"", *SMALL_WORDS, *self.framing.split()}]


@dataclass(frozen=True)
class Quantity:
    """A number to find, `within` what the question states. `mistakes` maps hints to numbers."""

    right: float
    within: float
    praise: str
    mistakes: Mapping[str, float]

    def __call__(self, answer: object) -> str:
        given = float(answers.as_numbers(answer, ()))
        if self._near(given, self.right):
            return self.praise
        for hint, value in self.mistakes.items():
            if self._near(given, value):
                raise WrongAnswerError(hint)
        close = "close, but " if abs(given - self.right) <= 2 * self.within else ""
        side = "high" if given > self.right else "low"
        raise WrongAnswerError(f"{given:g} is {close}too {side}.")

    def _near(self, given: float, value: float) -> bool:
        return abs(given - value) <= self.within + 1e-9  # 26.78 - 26.28 is a hair over 0.5


@dataclass(frozen=True)
class Formula:
    """A function to write, tried on each case. `mistakes` maps hints to wrong functions.

    `arguments` names what the function takes, as in "power, heat". The reader sees the first case
    that fails, so the plainest come first. `misshapen` is the hint for a result of the wrong shape.
    """

    right: Callable[..., Any]
    arguments: str
    cases: Sequence[Case]
    praise: str
    mistakes: Mapping[str, Callable[..., Any]]
    misshapen: str = ""

    def __call__(self, answer: object) -> str:
        for case in self.cases:
            got, right = self._result(answer, case), self.right(*case)
            if not _same(got, right):
                fact = f"With {answers.show_inputs(self._named(case))}, {_contrast(got, right)}"
                raise WrongAnswerError(f"{self._diagnose(answer)} {fact}".strip())
        return f"It is right on all {len(self.cases)} inputs tried. {self.praise}"

    def _named(self, case: Case) -> dict[str, Any]:
        return dict(zip(self.arguments.split(", "), case, strict=True))

    def _result(self, answer: object, case: Case) -> Array:
        return answers.call(answer, self._named(case), np.shape(self.right(*case)), self.misshapen)

    def _diagnose(self, answer: object) -> str:
        """Name the known mistake that gives these very results, or else an argument left unused."""
        try:
            given = [self._result(answer, case) for case in self.cases]
            for hint, wrong in self.mistakes.items():
                with np.errstate(all="ignore"):
                    if all(map(_same, given, (wrong(*case) for case in self.cases))):
                        return hint
            names = enumerate(self.arguments.split(", "))
            unused = [name for place, name in names if self._ignores(answer, place, given)]
        except (NotAttemptedError, WrongAnswerError):
            return ""  # it breaks on some other input, and one fault at a time is enough
        return f"Your result does not depend on {' or '.join(unused)}." if unused else ""

    def _ignores(self, answer: object, place: int, given: Sequence[Array]) -> bool:
        """Say whether moving one argument a little changes none of the results."""
        if isinstance(self.right(*self.cases[0]), bool):
            return False  # a yes or a no is seldom changed by a small move
        moved = ((*case[:place], case[place] + 1, *case[place + 1 :]) for case in self.cases)
        return all(map(_same, given, (self._result(answer, case) for case in moved)))


def seeded(draw: Callable[[np.random.Generator], Case]) -> list[Case]:
    """Return 48 random cases that are the same every time, with the shortest to read first."""
    rng = np.random.default_rng(0)
    return sorted((draw(rng) for _ in range(48)), key=lambda case: len("".join(map(show, case))))


def between(rng: np.random.Generator, low: float, high: float, decimals: int = 1) -> float:
    """Return a random number that is short enough to check by hand."""
    return round(rng.uniform(low, high), decimals)


def _same(a: Any, b: Any) -> bool:
    return bool(np.allclose(a, b, rtol=1e-7, atol=1e-9))


def _contrast(got: Array, right: Any) -> str:
    """Write both results, with enough digits to tell them apart."""
    shown = got.astype(bool) if isinstance(right, bool) and got in (0, 1) else got
    digits = 7 if show(shown) != show(right) else 10
    return f"you return {show(shown, digits)}; it should be {show(right, digits)}."
