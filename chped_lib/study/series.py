"""`solve_series`: one dispatch for each row of a series of demands."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from chped_lib.dispatch.problem import Problem
from chped_lib.errors import (
    ChpedError,
    ImpossibleDemandError,
    SolverError,
    instance,
    listed,
    number,
    one_of,
    shown,
)
from chped_lib.exact.impossible import surely_impossible, why_impossible
from chped_lib.exact.optimum import solve_exact
from chped_lib.model.audit import audit
from chped_lib.model.demands import Demands
from chped_lib.model.plant import Demand, Dispatch, Plant
from chped_lib.progress import progress_bar
from chped_lib.solving import Search, describe
from chped_lib.study.results import Series
from chped_lib.study.trials import batch_size
from chped_lib.swarm.settings import METHOD_NAMES, SwarmSettings, settings_of


def solve_series(
    plant: Plant,
    demands: Demands | Sequence[Demand],
    *,
    method: str | SwarmSettings = "tuned",
    seed: int = 0,
    particles: int = 50,
    iterations: int = 200,
    time_limit: float = 60,
    progress: bool = True,
) -> Series:
    """Dispatch every row. `method="exact"` uses SCIP, with `time_limit` seconds for each row.

    >>> from chped_lib import load_plant
    >>> series = solve_series(load_plant("four-unit"), [Demand(200, 115), Demand(600, 115)])
    >>> round(series.total, 3), series.impossible.tolist()
    (9257.075, [False, True])
    """
    instance(plant, "plant", Plant, 'load_plant("four-unit")')
    demands = _as_series(demands)
    if not isinstance(method, SwarmSettings):
        one_of(method, "method", [*METHOD_NAMES, "exact"])
    rows = np.flatnonzero(~surely_impossible(plant, demands.power, demands.heat))
    reasons: dict[int, str] = {}
    if method == "exact":
        words = "Exact solver"
        answers = _exactly(plant, demands, rows, number(time_limit, "time_limit", 0), reasons)
    else:
        search = Search(
            Problem(plant, demands[0]), settings_of(method), seed, particles, iterations
        )
        words = f"{describe(plant, search.settings)}; {particles} particles, "
        words += f"{iterations} iterations, seed {seed}"
        answers = _by_swarm(search, demands, rows)

    costs = np.full(len(demands), np.nan)
    power, heat = np.full((2, len(demands), len(plant.units)), np.nan)
    impossible = np.zeros(len(demands), dtype=bool)
    with progress_bar(len(demands), shown=progress, what="Solving rows") as advance:
        for row, dispatch in zip(rows.tolist(), answers, strict=True):
            if dispatch and (report := audit(plant, demands[row], dispatch)).feasible:
                costs[row], power[row], heat[row] = report.cost, dispatch.power, dispatch.heat
                advance(1)
        for row in np.flatnonzero(np.isnan(costs)).tolist():
            why = why_impossible(plant, demands[row])
            impossible[row] = bool(why)
            if why:
                reasons[row] = f"Cannot serve {demands[row]}: {why}."
            elif row not in reasons:
                reasons[row] = (
                    f"Nothing feasible found for {demands[row]}; try repair, or more iterations."
                )
            advance(1)
    return Series(plant, demands, costs, power, heat, impossible, reasons, words)


def _as_series(demands: Demands | Sequence[Demand]) -> Demands:
    if isinstance(demands, Demands):
        return demands
    rows = listed(demands, "demands")
    if not rows or not all(isinstance(row, Demand) for row in rows):
        raise ChpedError(
            f"demands is {shown(demands)}; give load_demands(path), a list of Demand, or two "
            "columns as Demands(power, heat)."
        )
    return Demands([row.power for row in rows], [row.heat for row in rows])


def _by_swarm(search: Search, demands: Demands, rows: np.ndarray) -> Iterator[Dispatch]:
    """Each row is one trial of a batch, with the random stream of its own number."""
    size = batch_size(search)
    for batch in (rows[start : start + size] for start in range(0, len(rows), size)):
        problem = search.problem.for_each(
            demands.power[batch], demands.heat[batch], search.particles
        )
        flight = replace(search, problem=problem).fly(
            [search.settings] * len(batch), batch.tolist()
        )
        swarm = deque(flight, maxlen=1)[0]
        yield from map(problem.dispatch, swarm.answer().T)


def _exactly(
    plant: Plant, demands: Demands, rows: np.ndarray, seconds: float, reasons: dict[int, str]
) -> Iterator[Dispatch | None]:
    for row in rows.tolist():
        try:
            best = solve_exact(plant, demands[row], time_limit=seconds)
        except (ImpossibleDemandError, SolverError) as error:
            reasons[row] = f"No dispatch: {error}"
            yield None
            continue
        if not best.proved:
            what = (
                "This dispatch is not proved optimal" if best.dispatch else "No dispatch was found"
            )
            reasons[row] = f"{what}. {best._doubt}"
        yield best.dispatch
