"""The numbers in the velocity update, for a batch whose trials may differ in their settings."""

from collections.abc import Sequence

import numpy as np

from chped_lib.arrays import Amount
from chped_lib.swarm.draws import Draws
from chped_lib.swarm.equations import cauchy_term
from chped_lib.swarm.settings import SwarmSettings

RUNAWAY = 1e6  # with no velocity limit, this many ranges a step keeps a diverging swarm finite


class Coefficients:
    """Each is one number if the trials agree, and otherwise a column with a row for each trial."""

    def __init__(self, batch: Sequence[SwarmSettings], iterations: int) -> None:
        distinct = batch[:1] if len(set(batch)) == 1 else batch
        self._distinct, self._iterations = distinct, iterations
        weights = np.array([settings.inertia_weights(iterations) for settings in distinct])
        self.inertia = [column(row) for row in weights.T.tolist()]
        self.constriction = column([s.constriction_factor() for s in distinct])
        self.cognitive = column([s.cognitive for s in distinct])
        self.social = column([s.social for s in distinct])
        self.velocity_limit = column([s.velocity_limit or RUNAWAY for s in distinct])
        self.penalty = column([s.penalty for s in distinct])
        # An angle of 0 makes the random part vanish, which leaves a constant, or 1 for no CD.
        angles, constants = zip(*map(_angle_and_constant, distinct), strict=True)
        self._angle, self._constant = column(angles), column(constants)
        self._random = any(angles)

    def pull_strengths(self) -> tuple[list[Amount], list[Amount]]:
        """Return n1 and n2 for each iteration, for a loop in which they may change."""
        both = np.array([settings.pull_strengths(self._iterations) for settings in self._distinct])
        cognitive, social = ([column(x) for x in each] for each in both.transpose(1, 2, 0).tolist())
        return cognitive, social

    def cauchy(self, draws: Draws) -> Amount:
        """Return this iteration's CD."""
        if not self._random:
            return self._constant
        return self._constant + cauchy_term(draws.next(1)[0], self._angle)


def column(values: Sequence[float]) -> Amount:
    return values[0] if len(set(values)) == 1 else np.array(values)[:, None]


def _angle_and_constant(settings: SwarmSettings) -> tuple[float, float]:
    if settings.cauchy_constant is not None:
        return 0.0, settings.cauchy_constant
    return (0.0, 1.0) if settings.cauchy_angle is None else (settings.cauchy_angle, 0.0)
