"""How often the interval of `compare` holds the true effect, on made-up costs.

python benchmarks/intervals.py
"""

from collections.abc import Callable
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from chped_lib import compare

REPEATS, TRIALS = 300, (5, 20, 50)
RNG = np.random.default_rng(0)


def normal(mean: float) -> Callable[[int], ArrayLike]:
    return lambda trials: RNG.normal(mean, 1, trials)


def stuck(share: float) -> Callable[[int], ArrayLike]:
    return lambda trials: 1.0 * (RNG.random(trials) < share)


CASES = {  # two sources of costs, and the true effect
    "Normal, alike": (normal(0), normal(0), 0.0),
    "Normal, one deviation apart": (normal(0), normal(1), 2 * NormalDist().cdf(0.5**0.5) - 1),
    "Stuck in 0% and 5% of runs": (stuck(0), stuck(0.05), 0.05),
    "Stuck in 10% and 40%": (stuck(0.1), stuck(0.4), 0.3),
    "Stuck in 0% and 60%": (stuck(0), stuck(0.6), 0.6),
}

if __name__ == "__main__":
    print("| Costs |", " | ".join(f"{trials} trials each" for trials in TRIALS), "|")
    print("|---" * (len(TRIALS) + 1) + "|")
    for name, (first, second, effect) in CASES.items():
        shares = []
        for trials in TRIALS:
            results = (compare(first(trials), second(trials), tolerance=0) for _ in range(REPEATS))
            shares.append(np.mean([x.interval[0] <= effect <= x.interval[1] for x in results]))
        print(f"| {name} |", " | ".join(f"{share:.0%}" for share in shares), "|", flush=True)
