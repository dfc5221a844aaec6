"""Hold the tuned swarm to its targets, and print Markdown tables.

Its constants were chosen on seeds 1000 and 1001, and on random plants from number 10,000 up.
"""

from collections import Counter

import numpy as np
from random_plants import SHAPES, shaped_case

from chped_lib import load_plant, run_trials, solve, solve_exact, stored_contest
from chped_lib.exact.target import target_of

# Iterations, and trials of each case.
PLANTS = {
    "four-unit": (200, 500),
    "five-unit": (400, 200),
    "seven-unit": (1000, 200),
    "seven-unit-lossy": (1000, 200),
    "24-unit": (2000, 20),
    "48-unit": (4000, 20),
}


def bundled_plants() -> None:
    print("| Plant | MW / MWth | Iterations | Within 0.01 $/h | Best gap | Median gap |")
    print("|---" * 6 + "|")
    for name, (iterations, trials) in PLANTS.items():
        plant = load_plant(name)
        for demand in plant.demands:
            large = len(plant.units) > 7
            target = stored_contest(name).target if large else solve_exact(plant, demand).cost
            result = run_trials(plant, demand, method="tuned", trials=trials, iterations=iterations)
            gaps = np.nan_to_num(result.costs, nan=np.inf) - target
            print(
                f"| {name} | {demand.power:g} / {demand.heat:g} | {iterations} "
                f"| {target_of(target).reached(result.costs).sum()} of {trials} "
                f"| {gaps.min():z.2f} | {np.median(gaps):z.2f} |"
            )


def random_plants(count: int = 200) -> None:
    tally: Counter[tuple[str, str]] = Counter()
    for number in range(count):
        shape, plant, demand = shaped_case(number)
        best, run = (
            solve_exact(plant, demand),
            solve(plant, demand, method="tuned", iterations=1000),
        )
        close = run.feasible and best.proved and run.cost <= best.cost * 1.0001
        for what, so in (("plants", True), ("feasible", run.feasible), ("close", close)):
            tally[shape, what] += so
    print("\n| Random plants | Plants | Feasible | Within 0.01% of the proved optimum |")
    print("|---" * 4 + "|")
    for shape in SHAPES:
        counts = (str(tally[shape, what]) for what in ("plants", "feasible", "close"))
        print(f"| {shape} | {' | '.join(counts)} |")


if __name__ == "__main__":
    bundled_plants()
    random_plants()
