"""The checks on a run's size, for a plant and a function alike."""

import math

from chped_lib.errors import ChpedError, whole_number


def check_budget(seed: int, particles: int, iterations: int, variables: int, kept: int = 0) -> None:
    """Refuse a run that cannot be flown. A history keeps `kept` numbers for each position."""
    whole_number(seed, "seed", low=0)
    particles = whole_number(particles, "particles", low=1)
    steps = whole_number(iterations, "iterations", low=1) + 1
    needed, history = 8 * 30 * variables * particles + 200 * steps, kept > 0  # bytes
    if history:  # each step is held as flown, and then twice over as it is kept
        needed += steps * (8 * particles * (7 * variables + 9 * kept) + 3000)
    if needed > 2e8 and needed > (free := _free_memory()):
        raise ChpedError(
            f"a run of {particles:,} particles and {steps - 1:,} iterations"
            f"{' with its history' * history} would need about {needed / 1e9:,.1f} GB of "
            f"memory, and {free / 1e9:,.1f} GB is free; make one of the two smaller"
            f"{', or keep no history' * history}."
        )


def _free_memory() -> float:
    try:
        from psutil import virtual_memory
    except ImportError:
        return math.inf
    return float(virtual_memory().available)
