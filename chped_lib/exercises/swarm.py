"""The exercises of lesson 04."""

from typing import Any

from chped_lib.exercises.answers import WrongAnswerError, as_numbers
from chped_lib.exercises.judges import Choice, Judge
from chped_lib.exercises.papers_plant import PLAIN, successes
from chped_lib.exercises.velocity import judge_velocity


def _speed_limit(answer: Any) -> str:
    limit = float(as_numbers(answer, (), "Your answer is"))
    if not 0 < limit <= 1:
        raise WrongAnswerError(
            f"You gave {limit:g}. Give a share of the range, above 0 and up to 1: 15% is 0.15."
        )
    settings = PLAIN.replace(velocity_limit=max(limit, 1e-9))  # the least that a swarm may have
    reached = successes(settings, particles=50, iterations=200)
    result = f"With a limit of {100 * limit:g}%, {reached} of 20 trials reach the optimum."
    if reached >= 19:
        return f"{result} A lower limit searches more finely, but takes longer to arrive."
    if limit < 0.01:
        raise WrongAnswerError(f"{result} The particles are too slow to arrive: raise the limit.")
    raise WrongAnswerError(f"{result} The steps are too coarse: lower the limit.")


EXERCISES: dict[str, Judge] = {
    "on-the-best": Choice(
        "flies on",
        "Both pulls are zero, so the old velocity carries it straight past the best place.",
        {
            "The pulls are zero there, but eq. 17 has a third term. What is left?": "stops",
            "It will turn back later. On this step, how long are the two pulls?": "turns back",
        },
        framing="particle",
    ),
    "new-velocity": judge_velocity,
    "speed-limit": _speed_limit,
}
