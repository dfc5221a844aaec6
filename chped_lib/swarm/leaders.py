"""Whose best a particle follows. News that travels slowly keeps several searches alive."""

import numpy as np
from numpy.typing import NDArray

from chped_lib.arrays import Array
from chped_lib.swarm.points import Points


def swarm_best(own_best: Points) -> Array:
    """Return the best place known to any particle, as in the paper."""
    return own_best.best().position


def ring_best(own_best: Points) -> Array:
    """Return, for each particle, the best place known to it or to the particle on either side.

    >>> places, scores = np.arange(5.0).reshape(1, 1, 5), np.array([[3, 9, 9, 9, 1]])
    >>> ring_best(Points(places, scores))
    array([[[4., 0., 2., 4., 4.]]])
    """
    count = own_best.score.shape[1]
    return _best_of(own_best, (np.arange(count)[:, None] + [0, -1, 1]) % count)


def team_best(own_best: Points, size: int) -> Array:
    """Split the particles into teams of one size, and return each one's team's best place."""
    count = own_best.score.shape[1]
    teams = np.minimum(np.arange(0, count, size)[:, None] + np.arange(size), count - 1)
    return np.repeat(_best_of(own_best, teams), size, axis=2)[..., :count]


def _best_of(points: Points, groups: NDArray[np.int64]) -> Array:
    winners = groups[np.arange(len(groups)), points.score[:, groups].argmin(axis=2)]
    return points.position[:, np.arange(len(winners))[:, None], winners]
