"""Random numbers, with a stream of its own for each trial."""

from collections.abc import Sequence

import numpy as np

from chped_lib.model.arrays import Array

MOTION, CAUCHY = 0, 1  # separate streams, so that switching CD on leaves every rd as it was


class Draws:
    """Uniform draws for a batch of trials. A trial's numbers do not depend on the rest."""

    def __init__(
        self, seed: int, trials: Sequence[int], purpose: int, variables: int, particles: int
    ) -> None:
        # A sweep repeats the same trials under many settings, and draws for each only once.
        distinct, self._stream = np.unique(trials, return_inverse=True)
        seeds = (np.random.SeedSequence(seed, spawn_key=(k, purpose)) for k in distinct.tolist())
        self._generators = [np.random.default_rng(seed) for seed in seeds]
        self._shape = (variables, particles)

    def next(self, count: int) -> Array:
        """Return `count` fresh arrays, each shaped (variables, trials, particles)."""
        block = np.empty((len(self._generators), count, *self._shape))
        for generator, share in zip(self._generators, block, strict=True):
            generator.random(out=share)
        return block.transpose(1, 2, 0, 3).take(self._stream, axis=2)
