"""Read the lessons: their cells, and the exercises with their stubs and worked solutions."""

import ast
import re
from contextlib import chdir
from functools import cache
from tempfile import TemporaryDirectory
from typing import NamedTuple

import nbformat

from support.known import ROOT

LESSONS = sorted((ROOT / "notebooks").glob("[0-9]*.ipynb"))
LOAD_YEAR = 'year = load_demands(folder / "made-up-year.csv")'


class Exercise(NamedTuple):
    lesson: object
    place: int  # of its cell
    name: str
    stub: str  # the cell, without its last line
    check: str  # that last line
    solution: str


@cache
def cells(path):
    return nbformat.read(path, 4).cells


def tags(cell):
    return cell.metadata.get("tags", [])


def exercises(path):
    for place, cell in enumerate(cells(path)):
        if "exercise" in tags(cell):
            stub, _, check = cell.source.rpartition("\n")
            name = ast.parse(check).body[0].value.args[0].value
            solution = re.search(r"```python\n(.*?)```", cells(path)[place + 2].source, re.S)[1]
            yield Exercise(path, place, name, stub, check, solution)


def swarm_labs(path):
    """Return the places of the cells that make a swarm lab."""
    return [
        place
        for place, cell in enumerate(cells(path))
        if cell.cell_type == "code" and "swarm_lab(" in cell.source
    ]


def names_before(path, place):
    """Return the names that a reader has on reaching an exercise or a swarm lab."""
    return dict(_run(path)[place])


@cache
def _run(path):
    """Run a lesson once, no further than is needed. No exercise uses lesson 11's solved year."""
    last = max([exercise.place for exercise in exercises(path)] + swarm_labs(path))
    names, snapshots = {}, []
    with TemporaryDirectory() as folder, chdir(folder):
        for cell in cells(path)[:last]:
            snapshots.append(dict(names))
            if cell.cell_type == "code":
                exec(cell.source.replace(LOAD_YEAR, f"{LOAD_YEAR}[:3]"), names)
    return [*snapshots, names]
