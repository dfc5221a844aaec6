"""Every speed and memory figure, as Markdown tables. It needs the `test` extra.

python benchmarks/speed.py [solvers] [scaling] [loads] [series] [workers] [browser]

Whatever is compared is timed in turns within one run, as a median of repeats. The long jobs whose
memory is weighed run once each.
"""

import os

# One core each. This must come before numpy.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from statistics import median
from typing import Any

import numpy as np
import peers
import psutil

from chped_lib import (
    Demand,
    ImpossibleDemandError,
    Plant,
    SwarmSettings,
    load_demands,
    load_plant,
    run_trials,
    solve,
    solve_exact,
    solve_series,
)
from chped_lib.exact.impossible import power_limits
from chped_lib.exact.target import target_of
from chped_lib.files.bundled import DATA
from chped_lib.model.envelope import outline
from chped_lib.swarm.batch import MOTION, Batch

PLANT, OPTIMUM = load_plant("four-unit"), 9257.075
TASK = PLANT, PLANT.demands[0]
SLACK = SwarmSettings.preset("tviw").replace(constraints="slack")


def in_turns(jobs: Mapping[str, Callable[[], Any]], repeats: int) -> dict[str, tuple[float, Any]]:
    """Return each job's median seconds, and its result. A first round warms everything up."""
    results, seconds = {name: job() for name, job in jobs.items()}, dict[str, list[float]]()
    for _ in range(repeats):
        for name, job in jobs.items():
            start = time.perf_counter()
            job()
            seconds.setdefault(name, []).append(time.perf_counter() - start)
    return {name: (median(seconds[name]), results[name]) for name in jobs}


def table(*rows: str) -> None:
    rule = "|---" * (rows[0].count("|") + 1) + "|"
    print("", f"| {rows[0]} |", rule, *(f"| {row} |" for row in rows[1:]), sep="\n", flush=True)


def draws_alone() -> None:
    draws = Batch([SLACK] * 50, range(50), seed=0, particles=50, iterations=200).draws(MOTION, 6)
    for _ in range(2 * 201):
        next(draws)


def solvers() -> None:
    def ours(method: str | SwarmSettings) -> Any:
        return run_trials(*TASK, method=method, progress=False).costs

    def row(name: str, seconds: float, costs: Any, base: float) -> str:
        reached = "" if costs is None else target_of(OPTIMUM).reached(np.array(costs)).sum()
        return f"{name} | {seconds * 1e3:.0f} | {base / seconds:.3g} | {reached}"

    base: dict[str, Callable[[], Any]] = {"pyswarms": partial(peers.pyswarms_runs, 50)}
    fast: dict[str, Callable[[], Any]] = {
        "TVIW_PSO, slack units": partial(ours, SLACK),
        "TVIW_PSO, repair": partial(ours, "tviw"),
        "Tuned": partial(ours, "tuned"),
        "Our random draws alone": draws_alone,
    }
    slow: dict[str, Callable[[], Any]] = {
        "pymoo's PSO": partial(peers.pymoo_runs, 50),
        "SciPy's differential evolution": partial(peers.scipy_runs, 50),
        "SCIP, with proof": lambda: [solve_exact(*TASK).cost for _ in range(50)],
    }
    first, second = in_turns(base | fast, repeats=15), in_turns(base | slow, repeats=3)
    rows = [row(name, *first[name], first["pyswarms"][0]) for name in first]
    rows += [row(name, *second[name], second["pyswarms"][0]) for name in slow]
    table("50 runs of case 1 | ms | Times as fast as pyswarms | Reached", *rows)

    one = in_turns(
        {
            "pyswarms": partial(peers.pyswarms_runs, 1),
            "TVIW_PSO, slack units": partial(solve, *TASK, method=SLACK, history=True),
            "TVIW_PSO, repair": partial(solve, *TASK, method="tviw", history=True),
        },
        repeats=41,
    )
    rows = [
        f"{name} | {t * 1e3:.1f} | {t / one['pyswarms'][0]:.2f}" for name, (t, _) in one.items()
    ]
    table("One run, with history | ms | Times as long as pyswarms", *rows)


def copies(count: int) -> tuple[Plant, Demand]:
    units = [replace(u, name=f"{u.name}.{n}") for n in range(count) for u in PLANT.units]
    return Plant(units=units), Demand(200 * count, 115 * count)


def scaling() -> None:
    rows = []
    for method in ("tviw", "tuned"):
        run = partial(run_trials, method=method, progress=False)
        times = in_turns(
            {
                "base": partial(run, *TASK),
                "trials": partial(run, *TASK, trials=500),
                "iterations": partial(run, *TASK, iterations=2000),
                "units": partial(run, *copies(10)),
            },
            repeats=5,
        )
        base = times.pop("base")[0]
        rows.append(" | ".join([method, *(f"{t / base:.1f}" for t, _ in times.values())]))
    table(
        "Times as long as 50 trials of case 1 | 10 × trials | 10 × iterations | 10 × units", *rows
    )
    trials = "run_trials(plant, plant.demands[0], method='tviw', trials=10_000)"
    table("Work | Seconds | Peak MB", "10,000 trials | {:.1f} | {:.0f}".format(*alone(trials)))


def loads() -> None:
    """A swarm on 100 units. At the lowest loads, nearly every particle must trade heat."""
    plant, middle = copies(25)
    powers, rows = (8000, 5000, 3500, 3150), []
    for method in ("tviw", "tuned"):
        jobs = {
            str(power): partial(solve, plant, Demand(power, middle.heat), method=method)
            for power in powers
        }
        times = in_turns(jobs, repeats=5)
        assert all(run.feasible for _, run in times.values())
        base = times[str(powers[0])][0]
        rows.append(" | ".join([method, *(f"{t:.2f} ({t / base:.1f})" for t, _ in times.values())]))
    heading = " | ".join(f"{power:,} MW" for power in powers)
    table(f"Seconds on 100 units (times as long as at mid load) | {heading}", *rows)

    def ask(demand: Demand) -> None:
        power_limits.cache_clear()
        outline.cache_clear()
        with suppress(ImpossibleDemandError):
            solve_exact(plant, demand, time_limit=1)

    cases = {
        "Below the minima": Demand(2800, middle.heat),
        "Impossible only with its heat": Demand(3100, 500),
        "Near the least power": Demand(3150, middle.heat),
        "Mid load": Demand(8000, middle.heat),
    }
    times = in_turns({name: partial(ask, demand) for name, demand in cases.items()}, repeats=3)
    rows = [f"{name} | {seconds:.2f}" for name, (seconds, _) in times.items()]
    table("`solve_exact` on 100 units, with `time_limit=1` | Seconds", *rows)


def series() -> None:
    year = "year = load_demands(DATA / 'templates/made-up-year.csv')"
    plant = "load_plant(DATA / 'templates/plant.toml')"
    rows = []
    for times in (1, 10):
        demands = f"year[np.arange({times} * 8760) % 8760]"
        seconds, memory = alone(f"{year}; solve_series({plant}, {demands})")
        rows.append(f"{times * 8760:,} | {seconds:.1f} | {memory:.0f}")
    table("Hours of the made-up year | Seconds | Peak MB", *rows)


def workers() -> None:
    """A year of hours, once each. The time that two workers take to start is counted."""
    plant = load_plant(DATA / "templates/plant.toml")
    year = load_demands(DATA / "templates/made-up-year.csv")
    solve_series(plant, year[:24])  # warm up
    seconds, costs = {}, {}
    for count in (1, 2):
        start = time.perf_counter()
        costs[count] = solve_series(plant, year, progress=False, workers=count).costs
        seconds[count] = time.perf_counter() - start
    np.testing.assert_array_equal(costs[2], costs[1])
    rows = [f"{count} | {t:.1f} | {seconds[1] / t:.2f}" for count, t in seconds.items()]
    table(f"Workers for {len(year):,} hours | Seconds | Times as fast", *rows)


def alone(work: str) -> tuple[float, float]:
    """Run code once in a fresh Python. Return its seconds, and the most MB seen in its memory."""
    start = "import numpy as np; from chped_lib import *; from chped_lib.files.bundled import DATA"
    code, peak = f"{start}; plant = load_plant('four-unit'); {work}", 0
    began = time.perf_counter()
    with subprocess.Popen([sys.executable, "-c", code]) as child:
        process = psutil.Process(child.pid)
        while child.poll() is None:
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.02)
    assert child.returncode == 0
    return time.perf_counter() - began, peak / 1e6


def browser() -> None:
    from in_jupyterlab import measure

    table(*measure())


if __name__ == "__main__":
    parts = {part.__name__: part for part in (solvers, scaling, loads, series, workers, browser)}
    for name in sys.argv[1:] or parts:
        parts[name]()
