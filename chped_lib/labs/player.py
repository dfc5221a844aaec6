"""The swarm player, and the data that it is sent. player.js does the drawing.

Arrays travel as little-endian bytes. In those of points, the last axes are the cogeneration unit
and (heat, power).
"""

import math
from typing import Any

import anywidget
import numpy as np
import traitlets

from chped_lib.exact.optimum import Optimum
from chped_lib.labs.commentary import target_name
from chped_lib.labs.widgets import asset
from chped_lib.model.arrays import Array
from chped_lib.model.plant import Plant
from chped_lib.plots import style
from chped_lib.plots.contours import cost_contours, frame
from chped_lib.study.trials import REACHED, Trials
from chped_lib.swarm.history import History
from chped_lib.swarm.settings import SwarmSettings, nearest_preset


class Player(anywidget.AnyWidget):
    """Plays one flight in the browser. An empty `flight` shows the regions alone."""

    _esm = asset("player.js")
    _css = asset("player.css") + asset("labs.css")

    scene = traitlets.Dict().tag(sync=True)
    flight = traitlets.Dict().tag(sync=True)
    band = traitlets.Dict().tag(sync=True)
    pins = traitlets.List(traitlets.Dict()).tag(sync=True)
    message = traitlets.Dict().tag(sync=True)


def pack_scene(plant: Plant) -> dict[str, Any]:
    """Return what does not change from run to run."""
    panels = [
        {
            "name": style.shorten(unit.name, 16),
            "colour": style.unit_colour(plant, unit),
            "frame": frame(unit),
            "corners": list(zip(unit.region.heat, unit.region.power, strict=True)),
            "contours": [
                {
                    "text": f"{contour.cost:g}",
                    "at": [float(x) for x in contour.label_at],
                    "lines": [line.round(3).tolist() for line in contour.lines],
                    "dearer": [ring.round(3).tolist() for ring in contour.dearer],
                }
                for contour in cost_contours(unit)
            ],
        }
        for unit in plant.chp_units
    ]
    return {"panels": panels, "units": [{"name": u.name, "kind": u.kind} for u in plant.units]}


def pack_flight(
    plant: Plant, history: History, settings: SwarmSettings, optimum: Optimum
) -> dict[str, Any]:
    """Return one run. Positions are offsets from its last best, to keep digits for the close-up."""
    shown = [plant.units.index(unit) for unit in plant.chp_units]

    def points(dispatches: Array) -> Array:
        return dispatches[..., shown, ::-1]

    origin, method = points(history.swarm_best[-1]), nearest_preset(settings)
    best = optimum.dispatch
    return {
        "particles": history.positions.shape[1],
        "iterations": len(history.positions) - 1,
        "origin": origin.tolist(),
        "positions": _floats(points(history.positions) - origin),
        "ownBests": _floats(points(history.own_bests) - origin),
        "swarmBest": _floats(points(history.swarm_best) - origin),
        "pulls": _floats(points(history._pulls)),
        "feasible": history.feasible.astype(np.uint8).tobytes(),
        "dispatches": _floats(history.best_dispatch),
        "costs": history.best_costs.astype("<f8").tobytes(),
        **pack_curves(history, optimum),
        "optimum": points(np.array([best.power, best.heat]).T).tolist() if best else None,
        "optimumCost": optimum.cost if best else None,
        "target": target_name(optimum),
        "reached": REACHED,
        "colour": style.METHOD_COLOURS[method],
        "equation": {
            "number": {"pso": 17, "tviw": 20, "tviw-cd": 24}[method],
            "inertia": _floats(history.inertia),
            "constriction": settings.constriction_factor(),
            "cognitive": settings.cognitive,
            "social": settings.social,
            "cauchy": _cauchy_range(settings),
            "correction": {"penalty": "limits"}.get(
                settings.constraints, f"limits and {settings.constraints}"
            ),
        },
    }


def pack_curves(history: History, optimum: Optimum) -> dict[str, bytes]:
    """Return a run's two curves."""
    return {"gap": _floats(history.best_costs - optimum.cost), "spread": _floats(history.spreads)}


def pack_band(trials: Trials, optimum: Optimum) -> dict[str, Any]:
    """Return the lowest, quartile and highest curves of some trials, and how many succeeded."""

    def quartiles(curves: Array) -> list[bytes]:
        # A trial with nothing feasible yet counts as worse than any other.
        ranked = np.sort(np.where(np.isnan(curves), np.inf, curves), axis=0)
        return [_floats(ranked[round(share * (len(ranked) - 1))]) for share in (0, 0.25, 0.75, 1)]

    assert trials.best_costs is not None and trials.spreads is not None
    count, reached = len(trials.costs), int((trials.costs <= optimum.cost + REACHED).sum())
    infeasible = count - int(trials.feasible.sum())
    verdict = f"{reached} of {count} reached the {target_name(optimum)}"
    return {
        "gap": quartiles(trials.best_costs - optimum.cost),
        "spread": quartiles(trials.spreads),
        "verdict": f"{verdict}; {infeasible} infeasible" if infeasible else f"Seeds: {verdict}",
    }


def _cauchy_range(settings: SwarmSettings) -> str | None:
    if settings.cauchy_constant is not None:
        return f"CD = {settings.cauchy_constant:g}"
    if settings.cauchy_angle is None:
        return None
    largest = math.tan(settings.cauchy_angle / 2)
    return "CD has no upper limit" if largest > 1e6 else f"CD from 0 to {largest:.2f}"


def _floats(values: Array) -> bytes:
    return values.astype("<f4").tobytes()
