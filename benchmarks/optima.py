"""Time `solve_exact` on every bundled plant, and print a Markdown table."""

import time

from chped_lib import load_plant, solve_exact

PLANTS = ("four-unit", "five-unit", "seven-unit", "seven-unit-lossy", "24-unit", "48-unit")


def main() -> None:
    print("| Plant | MW / MWth | Cost, $/h | Lower bound | Proved | Seconds |\n" + "|---" * 6 + "|")
    for name in PLANTS:
        plant = load_plant(name)
        for demand in plant.demands:
            start = time.perf_counter()
            best = solve_exact(plant, demand, time_limit=60)
            print(
                f"| {name} | {demand.power:g} / {demand.heat:g} | {best.cost:.4f} "
                f"| {best.lower_bound:.4f} | {'yes' if best.proved else 'no'} "
                f"| {time.perf_counter() - start:.2f} |"
            )


if __name__ == "__main__":
    main()
