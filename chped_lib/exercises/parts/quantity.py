"""`Quantity`: an exercise whose answer is a number."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field

from chped_lib.errors import ChpedError, located, number, store
from chped_lib.exercises.parts.answers import WrongAnswerError, as_numbers
from chped_lib.exercises.parts.wording import hints, joined, require_text


@dataclass(frozen=True, repr=False, eq=False)
class Quantity:
    """An exercise with one `right` number, which an answer must come `within` so much of.

    `wrong` maps the numbers that you expect by mistake to their hints. `hint` is for any other
    number, and `explanation` follows a right answer.

    >>> Quantity(right=26.78, within=0.01)
    A quantity, to within 0.01
    """

    right: float
    within: float
    _: KW_ONLY
    wrong: Mapping[float, str] = field(default_factory=dict)
    hint: str = ""
    explanation: str = ""

    def __post_init__(self) -> None:
        with located("Quantity"):
            require_text(self, "hint", "explanation")
            store(self, right=number(self.right, "right"), within=number(self.within, "within", 0))
            listed = hints(self.wrong, "11.56").items()
            store(self, wrong={number(value, "a wrong answer"): hint for value, hint in listed})
            for value in self.wrong:
                if self._near(value, self.right):
                    raise ChpedError(
                        f"the wrong answer {value:.10g} would be accepted; remove it, or make "
                        f"within less than {self.within:g}."
                    )

    def __repr__(self) -> str:
        return f"A quantity, to within {self.within:g}"

    def __call__(self, answer: object) -> str:
        given = float(as_numbers(answer, ()))
        if self._near(given, self.right):
            return self.explanation
        nearest = min(self.wrong, key=lambda value: abs(given - value), default=None)
        if nearest is not None and self._near(given, nearest) and self.wrong[nearest]:
            raise WrongAnswerError(self.wrong[nearest])
        close = "close, but " if abs(given - self.right) <= 2 * self.within else ""
        side = "high" if given > self.right else "low"
        raise WrongAnswerError(joined(f"{given:.10g} is {close}too {side}.", self.hint))

    def _near(self, given: float, value: float) -> bool:
        # 26.78 - 26.28 is a hair over 0.5. The hair shrinks for tiny numbers, and grows for huge.
        size = max(abs(value), self.within)
        return abs(given - value) <= self.within + 1e-9 * min(size, 1) + 4 * math.ulp(size)
