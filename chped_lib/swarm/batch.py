"""Trials that fly together. Each has its own settings, and its own random numbers."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from chped_lib.arrays import Array
from chped_lib.swarm.settings import SwarmSettings

# Separate streams, so that switching CD on leaves every rd as it was.
MOTION, CAUCHY, TRADES, OWN_RULE = range(4)
AHEAD = 120_000  # numbers drawn at once: each call to a stream has a cost of its own


@dataclass(frozen=True)
class Batch:
    """`settings` and `trials` have an entry for each trial. The settings share a `structure`."""

    settings: Sequence[SwarmSettings]
    trials: Sequence[int]
    seed: int
    particles: int
    iterations: int

    def column(self, read: Callable[[SwarmSettings], ArrayLike]) -> Array:
        """Read a coefficient off each trial's settings, with a row for each if they differ."""
        if len(set(self.settings)) == 1:
            return np.array(read(self.settings[0])).T
        return np.array([read(settings) for settings in self.settings]).T[..., None]

    def streams(self, purpose: int) -> list[np.random.Generator]:
        """Return a generator for each trial, whose numbers do not depend on the rest."""
        seeds = (np.random.SeedSequence(self.seed, spawn_key=(n, purpose)) for n in self.trials)
        return [np.random.default_rng(seed) for seed in seeds]

    def draws(self, purpose: int, rows: int) -> Iterator[Array]:
        """Yield uniform draws without end, each shaped (rows, trials, particles)."""
        streams = self.streams(purpose)
        ahead = max(1, AHEAD // (rows * len(streams) * self.particles))
        while True:
            block = np.empty((len(streams), ahead, rows, self.particles))
            for stream, share in zip(streams, block, strict=True):
                stream.random(out=share)
            yield from block.transpose(1, 2, 0, 3)
