"""Case 1 for other optimisers: a hand-written, vectorised objective with U2 as the slack unit."""

import tempfile
from contextlib import chdir

import numpy as np
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from scipy.optimize import differential_evolution

from chped_lib.arrays import Array

PARTICLES, ITERATIONS, TF = 50, 200, 0.72984
LOW, HIGH = np.array([0.0, 40, 0, 0]), np.array([150, 125.8, 115, 115])  # P1, P3, H3, H4


def objective(x: Array) -> Array:
    """Cost plus penalty for each row. As with our slack units, U3 is clipped into its region."""
    p1, p3, h3, h4 = x.T
    floor = np.interp(h3, [0, 15.9, 75, 135.6], [44, 44, 40, 110.2])
    p3 = np.minimum(np.maximum(p3, floor), np.interp(h3, [0, 32.4, 135.6], [125.8, 125.8, 110.2]))
    p2, h2 = 200 - p1 - p3, 115 - h3 - h4
    floor, roof = np.interp(h2, [0, 104.8, 180], [98.8, 81, 215]), 247 - h2 * (32 / 180)
    outside = np.maximum(np.maximum(floor - p2, p2 - roof), 0) + np.maximum(-h2, 0)
    u2 = 2650 + p2 * (14.5 + 0.0345 * p2) + h2 * (4.2 + 0.03 * h2 + 0.031 * p2)
    u3 = 1250 + p3 * (36 + 0.0435 * p3) + h3 * (0.6 + 0.027 * h3 + 0.011 * p3)
    return np.asarray(50 * p1 + u2 + u3 + 23.4 * h4 + 1e4 * outside)


def pyswarms_runs(count: int) -> list[float]:
    """TVIW_PSO's own coefficients, velocity limit and clipping, in pyswarms' terms."""
    costs = []
    with tempfile.TemporaryDirectory() as folder, chdir(folder):  # it writes a log where it runs
        from pyswarms.single import GlobalBestPSO

        for seed in range(count):
            np.random.seed(seed)  # noqa: NPY002  # pyswarms knows only the global stream
            swarm = GlobalBestPSO(
                PARTICLES,
                len(LOW),
                {"w": 0.9 * TF, "c1": 2.05 * TF, "c2": 2.05 * TF},
                bounds=(LOW, HIGH),
                oh_strategy={"w": "lin_variation"},
                bh_strategy="nearest",
                velocity_clamp=(-0.15 * (HIGH - LOW), 0.15 * (HIGH - LOW)),
            )
            costs.append(float(swarm.optimize(objective, ITERATIONS, verbose=False)[0]))
    return costs


def pymoo_runs(count: int) -> list[float]:
    class Dispatch(Problem):  # type: ignore[misc]
        def _evaluate(self, x: Array, out: dict[str, Array], *_: object, **__: object) -> None:
            out["F"] = objective(x)

    problem = Dispatch(n_var=len(LOW), n_obj=1, xl=LOW, xu=HIGH)
    runs = (minimize(problem, PSO(PARTICLES), ("n_gen", ITERATIONS), seed=n) for n in range(count))
    return [float(run.F[0]) for run in runs]


def scipy_runs(count: int) -> list[float]:
    """Differential evolution with the same budget: no early stop, and no final polish."""
    return [
        differential_evolution(
            lambda x: objective(x.T),
            list(zip(LOW, HIGH, strict=True)),
            init=np.random.default_rng(seed).uniform(LOW, HIGH, (PARTICLES, len(LOW))),
            maxiter=ITERATIONS,
            tol=0,
            atol=-1,
            polish=False,
            vectorized=True,
            updating="deferred",
            rng=seed,
        ).fun
        for seed in range(count)
    ]
