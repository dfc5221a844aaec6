"""The player, for a swarm that the reader has written."""

from collections.abc import Sequence

import numpy as np

from chped_lib.arrays import Array
from chped_lib.dispatch.history import Track
from chped_lib.errors import ChpedError, listed, located
from chped_lib.labs.parts.commentary import comment_on_track
from chped_lib.labs.parts.lab import Contents, Lab
from chped_lib.labs.parts.run_view import RunView
from chped_lib.labs.parts.setups import penalty_in
from chped_lib.model.audit import Report, audit
from chped_lib.model.plant import Demand, Dispatch, Plant, check_task
from chped_lib.model.scale import scale_of
from chped_lib.plots import style
from chped_lib.plots.showing import Showing
from chped_lib.study.best_known import target_for
from chped_lib.swarm.settings import SwarmSettings


def flight_lab(plant: Plant, demand: Demand, flight: Sequence[Sequence[Dispatch]]) -> Lab:
    """Play any swarm. `flight` has, for each iteration, a list of each particle's dispatch.

    Every dispatch is audited here, so the player does not rely on the swarm's own scores.
    """
    check_task(plant, demand)
    (track, best), view = _audited(plant, demand, flight), RunView(plant, layout="bare")
    target = target_for(plant, demand, [best.dispatch])
    showing = Showing(plant, demand, track, target, "Your swarm", style.METHOD_COLOURS["pso"])
    text, tone = "No particle of this swarm was ever feasible.", "warning"
    if best.feasible:
        text, tone = comment_on_track(showing, best.cost), "plain"
    view.play(showing, text, tone)
    return Lab([view.player], Contents(view.still, [view]))


def _audited(
    plant: Plant, demand: Demand, flight: Sequence[Sequence[Dispatch]]
) -> tuple[Track, Report]:
    """Return the flight's track, and the audit of its answer."""
    swarms = [listed(swarm, "an iteration of the flight") for swarm in listed(flight, "flight")]
    sizes = sorted({len(swarm) for swarm in swarms})
    if len(swarms) < 2 or len(sizes) > 1 or not sizes[0]:
        raise ChpedError(
            f"the flight has {len(swarms)} iteration(s), with {sizes} particles; give at least "
            "two, each a list with one Dispatch for every particle."
        )
    reports = []
    for iteration, swarm in enumerate(swarms):
        with located(f"iteration {iteration}"):
            reports += [audit(plant, demand, dispatch) for dispatch in swarm]
    points = np.array([np.c_[r.dispatch.power, r.dispatch.heat] for r in reports])
    costs = np.array([report.cost for report in reports])
    broken = np.array([sum(v.amount for v in report.violations) for report in reports])

    def best_so_far(scores: Array) -> list[int]:
        return [int(scores[:end].argmin()) for end in range(sizes[0], len(scores) + 1, sizes[0])]

    penalty = penalty_in(scale_of(plant, demand), SwarmSettings().penalty)
    leader = best_so_far(costs + penalty * broken)
    record = best_so_far(np.where(broken, np.inf, costs))
    positions = points.reshape(len(swarms), sizes[0], -1, 2)
    track = Track(
        positions=positions,
        feasible=(broken == 0).reshape(len(swarms), -1),
        swarm_best=points[leader],
        best_dispatch=points[np.where(broken[record], leader, record)],
        best_costs=np.where(broken[record], np.nan, costs[record]),
        spreads=np.sqrt(positions.var(axis=1).sum(axis=(1, 2))),
    )
    return track, reports[record[-1]]
