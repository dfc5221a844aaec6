"""What a loop carries from one iteration to the next.

Arrays of positions are shaped (variables, trials, particles), and arrays of scores (trials,
particles).
"""

from typing import NamedTuple

import numpy as np

from chped_lib.arrays import Amount, Array, Flags
from chped_lib.dispatch.problem import Problem
from chped_lib.swarm.equations import Pulls


class Points(NamedTuple):
    """Positions, each with its score: the cost plus the penalty for any violation."""

    position: Array
    score: Array

    def improved_by(self, other: "Points") -> "Points":
        """Keep the better of each pair."""
        better = other.score < self.score
        position = np.where(better, other.position, self.position)
        return Points(position, np.where(better, other.score, self.score))

    def best(self, among: Flags | None = None) -> "Points":
        """Return each trial's best point, on a particle axis of length 1."""
        score = self.score if among is None else np.where(among, self.score, np.inf)
        trial, particle = np.arange(len(score)), score.argmin(axis=1)
        return Points(self.position[:, trial, particle, None], score[trial, particle, None])


class Swarm(NamedTuple):
    """A batch of swarms after one iteration."""

    position: Array
    velocity: Array
    pulls: Pulls  # the three terms of the move that led here
    feasible: Flags
    own_best: Points
    swarm_best: Points
    best_feasible: Points  # its score is infinite until a feasible point has been seen


def scored(
    problem: Problem, kept: tuple[Array, Array], shape: tuple[int, ...], penalty: Amount
) -> tuple[Points, Flags]:
    """Score what a constraint handler returns, and say which of the positions are feasible."""
    position, violation = kept[0], kept[1].reshape(shape[1:])
    score = problem.cost(position).reshape(shape[1:]) + penalty * violation
    return Points(position.reshape(shape), score), violation <= problem.tolerance / 2
