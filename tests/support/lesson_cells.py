"""Read the lessons: their cells, and the exercises with their stubs and worked solutions."""

import ast
import re
from functools import cache
from typing import NamedTuple

import nbformat

from support.known import ROOT

LESSONS = sorted((ROOT / "notebooks").glob("[0-9]*.ipynb"))


class Exercise(NamedTuple):
    lesson: object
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
            solution = re.search(r"```python\n(.*?)```", cells(path)[place + 2].source, re.DOTALL)[
                1
            ]
            yield Exercise(
                path, ast.parse(check).body[0].value.args[0].value, stub, check, solution
            )


@cache
def names_before(path, exercise_name):
    """Return the names that a reader has, having run the lesson down to an exercise."""
    return _run(path)[exercise_name]


@cache
def _run(path):
    names, snapshots, ahead = {}, {}, exercises(path)
    for cell in cells(path):
        if "exercise" in tags(cell):
            snapshots[next(ahead).name] = dict(names)
        if cell.cell_type == "code":
            exec(cell.source, names)
    return snapshots
