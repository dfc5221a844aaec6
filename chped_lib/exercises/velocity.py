"""Judge a reader's eq. 17. It is random, so each term is probed alone on a large swarm."""

from typing import Any

import numpy as np

from chped_lib.exercises.judges import WrongAnswerError, call
from chped_lib.model.arrays import Array

SHAPE, PULL = (2000, 2), 2.05


def judge_velocity(answer: Any) -> str:
    rng = np.random.default_rng(0)
    position, velocity, apart = rng.uniform(10, 50, (3, *SHAPE))

    def update(velocity: Array, own: float, swarm: float, seed: int = 1) -> Array:
        """Call it with the two bests `own` and `swarm` times `apart` from each particle."""
        # The swarm's best is one point, so the particles are placed around it.
        here = position[0] - swarm * apart
        inputs = {
            "velocity": velocity,
            "position": here,
            "own_best": here + own * apart,
            "swarm_best": position[0],
            "rng": np.random.default_rng(seed),
        }
        return call(answer, inputs, SHAPE)

    if not np.allclose(update(velocity, 0, 0), velocity):
        raise WrongAnswerError(
            "A particle that stands on both bests should keep its velocity exactly, and yours "
            "does not. Start from the old velocity, and make each pull (best - position)."
        )
    for name, own, swarm in (("own best", 1, 0), ("swarm's best", 0, 1)):
        first, second = (
            (update(velocity, own, swarm, seed) - velocity) / (PULL * apart) for seed in (1, 2)
        )
        _judge_draws(first, second, f"the pull to the {name}")
    both = (update(velocity, 1, 1) - velocity) / (PULL * apart)
    if abs(both.mean() - 1) > 0.05:
        raise WrongAnswerError("Each pull works alone, but not the two together. Add them.")
    if both.var() > 0.25:  # 1/6 for two independent draws, and 1/3 for one draw used twice
        raise WrongAnswerError("Both pulls use the same random numbers. Draw afresh for each.")
    return "Each pull has its own random number, for every particle and every coordinate."


def _judge_draws(draws: Array, other_seed: Array, pull: str) -> None:
    """Judge the values of rd that a pull implies."""
    if np.allclose(draws, 0):
        problem = f"You have left out {pull}."
    elif (draws <= 1e-9).all():
        problem = f"The sign of {pull} is reversed, so it pushes away. Use (best - position)."
    elif np.allclose(draws, draws[0, 0]) and np.allclose(draws, other_seed):
        problem = f"Nothing is random in {pull}. Multiply it by numbers drawn from rng."
    elif np.allclose(draws, draws[0]):
        problem = (
            f"In {pull}, one random number is shared by all particles, so they would move in "
            "step. Draw an array with rng.random(position.shape)."
        )
    elif np.allclose(draws[:, 0], draws[:, 1]):
        problem = f"In {pull}, power and heat share a random number. Draw one for each coordinate."
    elif np.allclose(draws, other_seed):
        problem = f"In {pull}, the same numbers come at every call. Use the rng that is passed in."
    elif not (-1e-9 <= draws.min() < 0.02 and 0.98 < draws.max() <= 1 + 1e-9):
        low, high = PULL * draws.min(), PULL * draws.max()
        problem = (
            f"The factor on {pull} runs from {low:z.2f} to {high:.2f}. It should be {PULL} times "
            "a uniform number from 0 to 1."
        )
    else:
        return
    raise WrongAnswerError(problem)
