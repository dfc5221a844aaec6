"""A reader's own velocity rule, called for one trial at a time."""

import inspect
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from chped_lib.errors import ChpedError
from chped_lib.model.arrays import Array
from chped_lib.swarm.draws import OWN_RULE, generator


class OwnRule:
    """Hands the rule arrays with a row for each particle, as in lesson 04, and checks its reply."""

    def __init__(self, rule: Callable[..., Any], seed: int, trials: Sequence[int]) -> None:
        self._rule, self._streams = rule, [generator(seed, trial, OWN_RULE) for trial in trials]
        self._wants_progress = "progress" in inspect.signature(rule).parameters

    def velocity(self, *state: Array, progress: float) -> Array:
        """`state` is the velocity, the position, the own best and the best that is followed."""
        extra = {"progress": progress} if self._wants_progress else {}
        result = np.empty_like(state[0])
        for trial, rng in enumerate(self._streams):
            arrays = [np.broadcast_to(x, result.shape)[:, trial].T.copy() for x in state]
            result[:, trial] = _checked(self._rule(*arrays, rng, **extra), arrays[0].shape).T
        return result


def _checked(reply: Any, shape: tuple[int, ...]) -> Array:
    velocity = np.asarray(reply)
    if velocity.shape != shape or velocity.dtype.kind not in "fi":
        got = f"an array of shape {velocity.shape}" if velocity.ndim else f"{reply!r:.60}"
        raise ChpedError(
            f"velocity_rule returned {got}; return numbers of shape {shape}, with a row for each "
            "particle and a column for each variable."
        )
    if np.isnan(velocity).any():
        raise ChpedError("velocity_rule returned NaN; look in it for 0 / 0 or a negative root.")
    return velocity
