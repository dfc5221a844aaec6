"""What each shortcut for speed saves, on a job that it is there for. It needs the `test` extra.

python benchmarks/shortcuts.py
"""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import Any
from unittest.mock import patch

from speed import in_turns, table  # first, since it holds numpy to one core

# isort: split
import numpy as np

from chped_lib import load_plant, run_trials, solve, sweep
from chped_lib.arrays import Array
from chped_lib.swarm.batch import Batch


def drawn_for_each(
    batch: Batch, purpose: int, rows: int, draws: Callable[..., Any] = Batch.draws
) -> Any:
    return draws(replace(batch, trials=range(len(batch.trials))), purpose, rows)


def row_by_row(rows: Array) -> Array:
    return sum(rows, np.zeros(rows.shape[1:]))


def trials(name: str, method: str, count: int = 50) -> tuple[str, Callable[[], Any]]:
    plant = load_plant(name)
    job = partial(run_trials, plant, plant.demands[0], method=method, trials=count, progress=False)
    return f"{count} trials of {method}, {name}", job


def one_run(name: str, method: str) -> tuple[str, Callable[[], Any]]:
    plant = load_plant(name)
    return f"one run of {method}, {name}", partial(solve, plant, plant.demands[0], method=method)


def five_inertias(name: str, method: str) -> tuple[str, Callable[[], Any]]:
    plant, over = load_plant(name), {"inertia": [0.3, 0.4, 0.5, 0.6, 0.7]}
    job = partial(sweep, plant, plant.demands[0], over, method=method, progress=False)
    return f"a sweep of five inertias of {method}, {name}", job


def without(plain: dict[str, object], job: Callable[[], Any]) -> None:
    with ExitStack() as stack:
        for name, stand_in in plain.items():
            stack.enter_context(patch(f"chped_lib.{name}", stand_in))
        job()


# Each shortcut, what takes its place, and its job.
SHORTCUTS: list[tuple[str, dict[str, object], tuple[str, Callable[[], Any]]]] = [
    ("`BATCH`", {"study.batches.BATCH": 10**9}, trials("four-unit", "tviw", 1000)),
    ("`BUFFER`", {"study.batches.BUFFER": np.getbufsize()}, trials("seven-unit", "tviw")),
    ("`AHEAD`", {"swarm.batch.AHEAD": 1}, trials("four-unit", "tviw")),
    (
        "Draws shared in `Batch.draws`",
        {"swarm.batch.Batch.draws": drawn_for_each},
        five_inertias("four-unit", "tviw"),
    ),
    (
        "`np.add.reduce` in `total`",
        {"dispatch.problem.total": row_by_row, "dispatch.constraints.total": row_by_row},
        one_run("48-unit", "tviw"),
    ),
]

if __name__ == "__main__":
    rows = []
    for name, plain, (words, job) in SHORTCUTS:
        times = in_turns({"with": job, "without": partial(without, plain, job)}, repeats=21)
        rows.append(f"{name} | {words} | {1 - times['with'][0] / times['without'][0]:.0%}")
    table("Shortcut | Job | Time saved", *rows)
