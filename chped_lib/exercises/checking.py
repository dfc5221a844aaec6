"""`check`: judge an answer, and reply at once."""

from dataclasses import dataclass

from chped_lib.display import as_html
from chped_lib.errors import one_of
from chped_lib.exercises import (
    balances,
    cauchy,
    constraints,
    costs,
    evidence,
    harder_plants,
    inertia,
    own_plant,
    prices,
    regions,
    swarm,
)
from chped_lib.exercises.answers import NotAttemptedError, WrongAnswerError
from chped_lib.exercises.judges import Judge

EXERCISES: dict[str, Judge] = {
    **costs.EXERCISES,
    **regions.EXERCISES,
    **balances.EXERCISES,
    **swarm.EXERCISES,
    **inertia.EXERCISES,
    **cauchy.EXERCISES,
    **constraints.EXERCISES,
    **evidence.EXERCISES,
    **prices.EXERCISES,
    **harder_plants.EXERCISES,
    **own_plant.EXERCISES,
}
LOOKS = {  # the words say it all; the colour only repeats them
    "correct": ("Correct.", "#009e73"),
    "wrong": ("Not yet.", "#d55e00"),
    "not attempted": ("Not attempted.", "#8a919e"),
}


@dataclass(frozen=True, repr=False)
class Feedback:
    """`status` is "correct", "wrong" or "not attempted". It is true only if correct.

    >>> bool(check("midpoint", "always"))
    False
    """

    status: str
    message: str

    def __bool__(self) -> bool:
        return self.status == "correct"

    def __repr__(self) -> str:
        return f"{LOOKS[self.status][0]} {self.message}"

    def _repr_html_(self) -> str:
        lead, colour = LOOKS[self.status]
        look = f"border-left:4px solid {colour};background:{colour}1a;padding:6px 10px"
        return f'<div style="{look}"><b>{lead}</b> {as_html(self.message)}</div>'


def check(name: str, answer: object) -> Feedback:
    """Judge the answer to an exercise. A wrong or missing answer never raises.

    >>> check("midpoint", ...)
    Not attempted. Replace the ... with your answer, and run the cell again.
    """
    judge = EXERCISES[one_of(name, "the exercise", EXERCISES)]
    try:
        if _is_blank(answer):
            raise NotAttemptedError
        return Feedback("correct", judge(answer))
    except NotAttemptedError:
        return Feedback(
            "not attempted", "Replace the ... with your answer, and run the cell again."
        )
    except WrongAnswerError as error:
        return Feedback("wrong", str(error))


def _is_blank(answer: object) -> bool:
    if isinstance(answer, dict):
        answer = list(answer.values())
    if isinstance(answer, list | tuple):
        return any(map(_is_blank, answer))
    return answer is ...
