"""A reel: a lab's runs, worked out beforehand so that a plain web page can switch among them.

    scenes     one for each of the lab's players
    board      the size of its charts, if it has any
    controls   for each slider: its label, the words for its stops, and its opening stop
    states     one for each combination of stops, the last slider changing fastest
    runs       what a player is sent; a state lists the place here of each player's run

recording.js plays it, with the same player.js and charts.js as a notebook uses.
"""

import base64
import json
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from chped_lib.errors import ChpedError, instance, listed, one_of
from chped_lib.labs.parts.assets import asset
from chped_lib.labs.parts.controls import put, value_of
from chped_lib.labs.parts.lab import Lab
from chped_lib.labs.parts.player import Player

Reel: TypeAlias = dict[str, Any]
MOST_STATES = 100


def record(lab: Lab, stops: Mapping[str, Sequence[Any]] | None) -> Reel:
    """Drive the named controls through every combination of their stops, and put them back."""
    stops = _usual_stops(lab) if stops is None else stops
    instance(stops, "sliders", dict, '{"first": [0.5, 0.9]}')
    for name in stops:
        one_of(name, "the slider", lab._named)
    stops = {name: stops[name] for name in lab._named if name in stops}  # in the lab's own order
    widgets = [lab._named[name] for name in stops]
    values = [listed(each, f"the stops of {name}") for name, each in stops.items()]
    if not 0 < (count := int(np.prod([len(each) for each in values]))) <= MOST_STATES:
        raise ChpedError(f"the sliders' stops make {count} runs; keep to 1 to {MOST_STATES}.")
    shared = Counter(widget.description for widget in lab._named.values())
    opening = [value_of(widget) for widget in widgets]
    controls = [
        {
            "label": name if shared[widget.description] > 1 else widget.description,
            "stops": [_words(widget, value) for value in each],
            "start": each.index(now) if now in each else 0,
        }
        for name, widget, each, now in zip(stops, widgets, values, opening, strict=True)
    ]
    board = getattr(lab, "_board", None)
    board = board if board and board.size["height"] else None
    runs: list[dict[str, Any]] = []
    states = []
    for combination in product(*values):
        for widget, value in zip(widgets, combination, strict=True):
            put(widget, value)
        for screen in lab._screens:
            screen.finish()
        shown = [_shown(screen.player) for screen in lab._screens]
        runs += [run for run in shown if run not in runs]
        states.append({"runs": list(map(runs.index, shown)), "sheet": board and board.sheet})
    for widget, value in zip(widgets, opening, strict=True):
        put(widget, value)
    return {
        "scenes": [screen.player.scene for screen in lab._screens],
        "board": board and board.size,
        "controls": controls,
        "states": states,
        "runs": runs,
    }


def single(player: Player) -> Reel:
    """Return a reel of what one player is showing."""
    states, runs = [{"runs": [0], "sheet": None}], [_shown(player)]
    return {"scenes": [player.scene], "board": None, "controls": [], "states": states, "runs": runs}


def without_arrows(reel: Reel) -> Reel:
    """Leave out each move's pulls, which are four fifths of a reel's size."""
    heavy = ("pulls", "ownBests")
    runs = [
        run | {"flight": {key: x for key, x in run["flight"].items() if key not in heavy}}
        for run in reel["runs"]
    ]
    return reel | {"runs": runs}


def as_json(reel: Reel) -> str:
    """Return text that is safe inside a <script>, with each run of bytes as {"base64": ...}."""

    def encoded(data: bytes) -> dict[str, str]:
        return {"base64": base64.b64encode(data).decode()}

    return json.dumps(reel, default=encoded, separators=(",", ":")).replace("<", "\\u003c")


def script() -> str:
    """Return the script that defines `mountReel`. A page on file:// may not load modules."""

    def as_value(name: str) -> str:
        return f"(() => {{\n{asset(name).replace('export default', 'return')}\n}})()"

    widgets = f"const player = {as_value('player.js')};\nconst board = {as_value('charts.js')};"
    return f"(() => {{\n{widgets}\n{_beside('recording.js')}\n}})();\n"


def style_sheet() -> str:
    return "".join(map(asset, ("theme.css", "player.css", "charts.css"))) + _beside("recording.css")


def _beside(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def _shown(player: Player) -> dict[str, Any]:
    return {name: getattr(player, name) for name in ("flight", "band", "pins", "message")}


def _usual_stops(lab: Lab) -> dict[str, list[Any]]:
    """With no stops given, the lab's first slider gets its ends, its middle and its own value."""
    for name, widget in lab._named.items():
        if hasattr(widget, "usual_range") and lab._shows(widget):
            middle = widget.min + widget.step * round((widget.max - widget.min) / widget.step / 2)
            return {name: sorted({widget.min, round(middle, 9), widget.max, value_of(widget)})}
    return {}


def _words(widget: Any, value: Any) -> str:
    named = {x[1]: x[0] for x in getattr(widget, "options", ()) if isinstance(x, tuple)}
    return str(named.get(value, f"{value:g}" if isinstance(value, float) else value))
