"""The swarm player, and the data that it is sent. labs/web/player.js plays it.

Arrays travel as little-endian bytes. In those of points, the last axes are the cogeneration unit
and (heat, power).
"""

import math
from collections.abc import Sequence
from typing import Any

import anywidget
import numpy as np
import traitlets

from chped_lib.arrays import Array
from chped_lib.dispatch.history import History, Track, all_pulls
from chped_lib.exact.target import Target
from chped_lib.labs.parts.assets import asset, module
from chped_lib.model.plant import Plant
from chped_lib.model.units import ChpUnit
from chped_lib.plots import style
from chped_lib.plots.charts import region_chart
from chped_lib.study.trials import Trials
from chped_lib.swarm.settings import SwarmSettings, nearest_preset, papers_form


class Player(anywidget.AnyWidget):
    """Plays one flight in the browser. An empty `flight` shows the regions alone."""

    _esm = module("player.js")
    _css = asset("theme.css") + asset("player.css")

    scene = traitlets.Dict().tag(sync=True)
    flight = traitlets.Dict().tag(sync=True)
    band = traitlets.Dict().tag(sync=True)
    pins = traitlets.List(traitlets.Dict()).tag(sync=True)
    message = traitlets.Dict().tag(sync=True)


def pack_scene(plant: Plant, watched: Sequence[ChpUnit], layout: str, title: str) -> dict[str, Any]:
    """Return what does not change from run to run. player.css describes the layouts."""
    colours = {unit: style.unit_colour(plant, unit) for unit in watched}
    return {
        "layout": layout,
        "title": title,
        "panels": [vars(region_chart(u, colours[u])) | {"colour": colours[u]} for u in watched],
        "units": [{"name": u.name, "kind": u.kind} for u in plant.units],
    }


def pack_track(rows: list[int], track: Track, target: Target, colour: str) -> dict[str, Any]:
    """Return where a swarm went, as offsets from its last best to keep digits for the close-up.

    `rows` are the places in the plant of the units that have a panel.
    """
    origin, best = _points(rows, track.swarm_best[-1]), target.dispatch
    return {
        "particles": track.positions.shape[1],
        "iterations": len(track.positions) - 1,
        "origin": origin.tolist(),
        "positions": _floats(_points(rows, track.positions) - origin),
        "swarmBest": _floats(_points(rows, track.swarm_best) - origin),
        "feasible": track.feasible.astype(np.uint8).tobytes(),
        "dispatches": _floats(track.best_dispatch),
        "costs": track.best_costs.astype("<f8").tobytes(),
        **pack_curves(track, target),
        "optimum": _points(rows, np.array([best.power, best.heat]).T).tolist() if best else None,
        "target": target.name,
        "reached": target.reach,
        "scale": vars(target.scale),
        "colour": colour,
    }


def pack_flight(
    rows: list[int], history: History, settings: SwarmSettings, target: Target
) -> dict[str, Any]:
    """Return one of the library's runs: its track, and the reasons for each move."""
    track = pack_track(rows, history, target, style.METHOD_COLOURS[nearest_preset(settings)])
    if settings.velocity_rule:
        return track  # only the reader knows its equation
    causes = ["limits", settings.constraints, "trades"]
    causes = [x for x in causes if x != "penalty" and (x != "trades" or settings.trading)]
    return track | {
        "cognitive": _floats(history.cognitive),
        "social": _floats(history.social),
        "ownBests": _floats(_points(rows, history.own_bests - history.swarm_best[-1])),
        "pulls": _floats(_points(rows, all_pulls(history))),
        "inertia": _floats(history.inertia),
        "equation": {
            "number": {"pso": 17, "tviw": 20, "tviw-cd": 24}[papers_form(settings)],
            "constriction": settings.constriction_factor(),
            "leader": "ring's best" if settings.neighbourhood == "ring" else "swarm's best",
            "cauchy": _cauchy_range(settings),
            "correction": (" and " if len(causes) == 2 else ", ").join(causes),
        },
    }


def pack_curves(track: Track, target: Target) -> dict[str, bytes]:
    """Return a run's two curves."""
    return {"gap": _floats(track.best_costs - target.cost), "spread": _floats(track.spreads)}


def pack_band(trials: Trials, target: Target) -> dict[str, Any]:
    """Return the lowest, quartile and highest curves of some trials, and how many succeeded."""

    def quartiles(curves: Array) -> list[bytes]:
        # A trial with nothing feasible yet counts as worse than any other.
        ranked = np.sort(np.where(np.isnan(curves), np.inf, curves), axis=0)
        return [_floats(ranked[round(share * (len(ranked) - 1))]) for share in (0, 0.25, 0.75, 1)]

    assert trials.best_costs is not None and trials.spreads is not None
    count, reached = len(trials.costs), int(target.reached(trials.costs).sum())
    infeasible = count - int(trials.feasible.sum())
    verdict = f"{reached} of {count} reached"  # each form must fit a third of the page, in a race
    if infeasible:
        verdict += f"; {infeasible} infeasible"
    else:
        verdict = f"{'Seeds: ' * target.proved}{verdict} the {target.name}"
    return {
        "gap": quartiles(trials.best_costs - target.cost),
        "spread": quartiles(trials.spreads),
        "verdict": verdict,
    }


def _cauchy_range(settings: SwarmSettings) -> str | None:
    if settings.cauchy_constant is not None:
        return f"CD = {settings.cauchy_constant:g}"
    if settings.cauchy_angle is None:
        return None
    largest = math.tan(settings.cauchy_angle / 2)
    return "CD has no upper limit" if largest > 1e6 else f"CD from 0 to {largest:.2f}"


def _points(rows: list[int], dispatches: Array) -> Array:
    return dispatches[..., rows, ::-1]


def _floats(values: Array) -> bytes:
    # A reader's own swarm may explode, and a canvas cannot draw to infinity.
    return np.clip(values, -1e30, 1e30).astype("<f4").tobytes()
