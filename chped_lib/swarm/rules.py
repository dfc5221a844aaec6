"""What a reader's own velocity rule asks for."""

import inspect
from collections.abc import Callable
from typing import Any


def takes_progress(rule: Callable[..., Any]) -> bool:
    """Say whether a rule has the optional argument `progress`.

    >>> takes_progress(lambda velocity, position, own_best, swarm_best, rng, progress: velocity)
    True
    """
    return "progress" in inspect.signature(rule).parameters
