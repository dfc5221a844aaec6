"""Write a solved series as CSV or JSON. docs/files.md describes both."""

import csv
import io
import json
import math
import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from chped_lib.files.writing import destination, save_file

if TYPE_CHECKING:
    from chped_lib.study.series import Series

FORMAT = 1
SUFFIXES = (".csv", ".json")


def save_results(series: "Series", path: str | os.PathLike[str], overwrite: bool) -> Path:
    place = destination(path, SUFFIXES, overwrite)
    text = _as_csv(series) if place.suffix.lower() == ".csv" else _as_json(series)
    return save_file(place, (piece.encode() for piece in text))


def _rows(series: "Series") -> Iterator[dict[str, Any]]:
    demands = series.demands
    for row, cost in enumerate(series.costs.tolist()):
        solved = not math.isnan(cost)
        yield {
            "time": None if demands.times is None else str(demands.times[row]).replace("T", " "),
            "hours": float(demands.hours[row]),
            "power": float(demands.power[row]),
            "heat": float(demands.heat[row]),
            "status": "solved"
            if solved
            else "impossible"
            if series.impossible[row]
            else "not found",
            "cost_per_hour": cost if solved else None,
            "unit_power": series.power[row].tolist() if solved else None,
            "unit_heat": series.heat[row].tolist() if solved else None,
            "reason": series.reasons.get(row),
        }


def _as_csv(series: "Series") -> Iterator[str]:
    def line(cells: list[Any]) -> str:
        text = io.StringIO()
        csv.writer(text).writerow(cells)
        return text.getvalue()

    units = list(enumerate(series.plant.units))
    made = [("power", i, u.name) for i, u in units if u.kind != "heat"]
    made += [("heat", i, u.name) for i, u in units if u.kind != "power"]
    first = ["time", "hours", "power", "heat", "status", "cost_per_hour"]
    first = first[series.demands.times is None :]
    # No cell starts with a unit's name, which a spreadsheet might run as a formula. Nor does a
    # name hold what would start a new cell where semicolons or tabs are the separator.
    safe = str.maketrans(";\t\r\n", "    ")
    names = [f"{product} of {name.translate(safe)}" for product, _, name in made]
    yield "\ufeff" + line([*first, *names, "reason"])  # the mark tells Excel that this is UTF-8
    for row in _rows(series):
        outputs = [row[f"unit_{product}"] and row[f"unit_{product}"][i] for product, i, _ in made]
        yield line([*(row[key] for key in first), *outputs, row["reason"]])


def _as_json(series: "Series") -> Iterator[str]:
    head = {
        "format": FORMAT,
        "plant": series.plant.name,
        "units": [unit.name for unit in series.plant.units],
        "method": series.method,
        "notes": series.demands.notes,
        "total_cost": series.total,
    }
    yield json.dumps(head).removesuffix("}") + ', "rows": ['
    for place, row in enumerate(_rows(series)):
        yield "," * bool(place) + "\n" + json.dumps(row)
    yield "\n]}\n"
