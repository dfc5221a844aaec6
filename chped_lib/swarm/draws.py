"""Random numbers, with a stream of its own for each trial."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from chped_lib.arrays import Array

# Separate streams, so that switching CD on leaves every rd as it was.
MOTION, CAUCHY, TRADES, OWN_RULE = range(4)
AHEAD = 120_000  # numbers drawn at once: each call to a stream has a cost of its own


def generator(seed: int, trial: int, purpose: int) -> np.random.Generator:
    """Return one of a trial's streams."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(trial, purpose)))


class Draws:
    """Uniform draws for a batch of trials. A trial's numbers do not depend on the rest."""

    def __init__(
        self, seed: int, trials: Sequence[int], purpose: int, variables: int, particles: int
    ) -> None:
        # A sweep repeats the same trials under many settings, and draws for each only once.
        distinct, self._stream = np.unique(trials, return_inverse=True)
        self._repeated = distinct.tolist() != list(trials)
        self._generators = [generator(seed, trial, purpose) for trial in distinct.tolist()]
        self._shape, self._ready = (variables, particles), deque[Array]()
        self._ahead = max(1, AHEAD // (len(trials) * variables * particles))

    def next(self, count: int) -> list[Array]:
        """Return `count` fresh arrays, each shaped (variables, trials, particles)."""
        while len(self._ready) < count:
            block = np.empty((len(self._generators), self._ahead, *self._shape))
            for stream, share in zip(self._generators, block, strict=True):
                stream.random(out=share)
            if self._repeated:
                block = block[self._stream]
            self._ready.extend(block.transpose(1, 2, 0, 3))
        return [self._ready.popleft() for _ in range(count)]
