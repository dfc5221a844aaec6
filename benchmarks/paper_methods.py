"""Count how often each of the paper's methods reaches the optimum, and print a Markdown table."""

import numpy as np

from chped_lib import SwarmSettings, load_plant, run_trials, solve_exact
from chped_lib.exact.target import target_of

TRIALS = 500


def main() -> None:
    plant = load_plant("four-unit")
    optima = [solve_exact(plant, demand).cost for demand in plant.demands]
    print("| Handling | Method | Case 1 | Case 2 | Case 3 | Feasible | Best of 50, $/h above |")
    print("|---" * 7 + "|")
    for constraints in ("repair", "slack", "penalty"):
        for preset in ("pso", "tviw", "tviw-cd"):
            method = SwarmSettings.preset(preset).replace(constraints=constraints)
            costs = [
                run_trials(plant, d, method=method, trials=TRIALS).costs for d in plant.demands
            ]
            gaps = np.array(costs) - np.array(optima)[:, None]
            cases = zip(map(target_of, optima), costs, strict=True)
            reached = " | ".join(str(target.reached(each).sum()) for target, each in cases)
            worst = np.fmin.reduce(gaps[:, :50], axis=1).max()
            best = "none feasible" if np.isnan(worst) else f"{worst:z.4f}"
            print(f"| {constraints} | {preset} | {reached} | {np.isfinite(gaps).sum()} | {best} |")


if __name__ == "__main__":
    main()
