"""Each worked solution is changed in every small way, and its checker must agree with an oracle.

A mutant that is another function, or fails the task, must be refused, and any other must pass.
Run with -s to see how many there are of each.
"""

import ast
import builtins
import math
import re
import warnings
from functools import cache

import numpy as np
import pytest
from support import oracles
from support.lesson_cells import LESSONS, cells, exercises, names_before
from support.mutants import mutants

from chped_lib.exercises import check

IN_LESSONS = {exercise.name: exercise for path in LESSONS for exercise in exercises(path)}
# Quicker stand-ins for what the solutions use: even draws for a million random ones, and so on.
QUICKER = {
    "neutral-angle": {"rd": np.linspace(0.0005, 0.9995, 1000)},
    "trials-needed": {"chance_to_detect": oracles.chance_to_detect},
}
# Each mutant of this flies 30 swarms. So each place gets one change and not a dozen, and the oracle
# flies them again only if the checker passes it.
SLOW = "own-rule"
FAILS = object()


@cache
def names_for(exercise):
    """Return the names that a solution uses. Its lesson is run only if it needs more than these."""
    names = {"np": np, "math": math, **QUICKER.get(exercise.name, {})}
    nodes = list(ast.walk(ast.parse(exercise.solution)))
    used = {node.id for node in nodes if isinstance(node, ast.Name)}
    made = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    made |= {node.arg for node in nodes if isinstance(node, ast.arg)}
    if used - made - set(names) - set(dir(builtins)):
        names = names_before(exercise.lesson, exercise.name) | names
    if exercise.name == "room-to-grow":  # the limit is set by one of the 200 busiest hours
        year = names["riverside_year"]
        names["riverside_year"] = year[year.power >= np.sort(year.power)[-200]]
    return names


def answer_of(exercise, source):
    """Run a solution, and return what its cell would hand to `check`."""
    names = dict(names_for(exercise))
    try:
        exec(source, names)
        return eval(ast.unparse(ast.parse(exercise.check).body[0].value.args[1]), names)
    except Exception:
        return FAILS  # the reader sees Python's error, and no checker is asked


def choices(exercise):
    """Return the quoted words of the question."""
    lesson = cells(exercise.lesson)
    place = next(i for i, cell in enumerate(lesson) if cell.source.endswith(exercise.check))
    return re.findall(r'`"(.+?)"`', lesson[place - 1].source.rpartition("### Exercise")[2])


def mutants_of(exercise):
    if exercise.name == SLOW:
        return [place[0] for place in mutants(exercise.solution, oracles.RULE_VALUES)]
    _, values = oracles.FUNCTIONS.get(exercise.name, (None, None))
    return [one for place in mutants(exercise.solution, values, choices(exercise)) for one in place]


@pytest.mark.parametrize("name", IN_LESSONS)
def test_a_mutant_is_correct_if_and_only_if_it_still_does_the_task(name):
    exercise, verdicts, misjudged = IN_LESSONS[name], {}, []
    worked = answer_of(exercise, exercise.solution)
    with warnings.catch_warnings(action="ignore"):
        assert oracles.is_right(name, worked, worked) and check(name, worked)
        for source in mutants_of(exercise):
            answer = answer_of(exercise, source)
            key = source if callable(answer) else repr(answer)
            if answer is FAILS or key in verdicts:
                continue
            feedback = check(name, answer)
            skip = name == SLOW and not feedback
            verdicts[key] = not skip and oracles.is_right(name, answer, worked)
            if bool(feedback) != verdicts[key]:
                misjudged.append(f"{source}\n{feedback}")
    assert not misjudged, "\n\n".join(misjudged)
    assert False in verdicts.values()
    print(f"{name}: {len(verdicts)} mutants, of which {sum(verdicts.values())} still do the task")


def test_every_kind_of_change_is_made():
    made = mutants("def f(x, y):\n    return x < 2 * y", {"x": "7", "y": "8"})
    bodies = {source.partition(":\n    ")[2] for place in made for source in place}
    changed = ["x < 3 * y", "x < 2 + y", "x <= 2 * y", "y < 2 * y", "x < 2 * abs(y)", "7 < 2 * y"]
    assert {f"return {body}" for body in changed} <= bodies
    assert "y = 8\n    return x < 2 * y" in bodies and "return x < 2 * y" not in bodies
