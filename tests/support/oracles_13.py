"""Independent answers to lesson 13's exercises, for oracles.py."""

import ast
from functools import cache

import numpy as np
from scipy.optimize import differential_evolution

from chped_lib import Objective, compare, contest, load_plant
from support.lesson_cells import LESSONS, cells

(LESSON,) = [path for path in LESSONS if path.name.startswith("13")]
FIVE = load_plant("five-unit")


@cache
def on_the_page(name):
    """Return one of the lesson's functions, without running its experiments."""
    code = "\n".join(cell.source for cell in cells(LESSON) if cell.cell_type == "code")
    names = {}
    for statement in ast.parse(code).body:
        if isinstance(statement, ast.FunctionDef | ast.Import | ast.ImportFrom):
            exec(ast.unparse(statement), names)
    return names[name]


def four_members(rng):
    size = rng.integers(1, 10)
    return *rng.normal(0, 100, (4, size)), rng.uniform(0, 2), rng.random(size) < 0.6


def swarm_against_de(budget, seed=0):
    methods = {"TVIW_PSO": "tviw", "DE": on_the_page("de")}
    result = contest(FIVE, FIVE.demands[2], methods, budget=budget, seed=seed, progress=False)
    return compare(*result.trials.values())


def swarm_wins(budget):
    if budget % 50 or budget < 100:
        return False
    verdict = swarm_against_de(int(budget))
    return verdict.effect > 0 and verdict.p_value < 0.05


@cache
def scored_by_scipy():
    """Count them in a real run, on noise, which never converges."""
    sizes, rng = [], np.random.default_rng(0)

    def noise(columns):
        sizes.append(columns.shape[1])
        return rng.random(columns.shape[1])

    bounds = Objective.of_dispatch(FIVE, FIVE.demands[2]).bounds
    quickly = {"vectorized": True, "updating": "deferred", "rng": 0}
    differential_evolution(noise, bounds, popsize=50, maxiter=200, polish=False, **quickly)
    return sum(sizes)


FUNCTIONS = {"challenger": (four_members, {"F": "0.5", "crossed": "True"})}
TASKS = {
    "turn-the-verdict": lambda x, _: swarm_wins(x),
    "count-the-scores": lambda x, _: x == scored_by_scipy(),
}
