"""Hold the browser's tests of the predictions against the lessons' words. Needs no browser."""

import ast
import re

import pytest
from support.known import ROOT
from support.lesson_cells import LESSONS, cells
from support.predictions import PREDICTIONS, on_one_line

BROWSER = ROOT / "tests" / "browser"
TESTS = {
    node.name.split("_")[1]: node
    for file in ("test_predictions.py", *(f"test_lesson_{n}.py" for n in (12, 13, 14)))
    for node in ast.parse((BROWSER / file).read_text(encoding="utf-8")).body
    if isinstance(node, ast.FunctionDef) and node.name.startswith("test_")
}


def quotations(test, method):
    calls = [node for node in ast.walk(test) if isinstance(node, ast.Call)]
    return [
        x.value for call in calls if getattr(call.func, "attr", "") == method for x in call.args
    ]


def drift(text, quoted):
    """Return the quotations that are not in a text, and the parts of it that need quoting.

    Those are each numbered item, and in the items, each number and each phrase in bold.
    """
    found = [words for words in quoted if words not in on_one_line(text)]
    items = re.findall(r"^(?:\d\.|-) (.*(?:\n .*)*)", text, re.M) or [text.strip().split("\n\n")[0]]
    for item in map(on_one_line, items):
        covered = " ".join(words for words in quoted if words in item)
        parts = re.findall(r"\*\*.+?\*\*|\b\d+(?:\.\d+)?\b|Reset", item)
        found += [part for part in parts if part not in covered] if covered else [item]
    return found


def test_every_prediction_has_a_test_in_the_browser():
    asked = [sum(cell.source.count("Predict, then") for cell in cells(path)) for path in LESSONS]
    assert set(TESTS) == set(PREDICTIONS) and asked.pop(11) == 1 and sum(asked) == len(TESTS)
    assert "Predict, then try" in (BROWSER / "test_lesson_11.py").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", TESTS)
def test_a_test_quotes_its_steps_and_its_answer(name):
    assert drift(PREDICTIONS[name].steps, quotations(TESTS[name], "asks")) == []
    assert drift(PREDICTIONS[name].answer, quotations(TESTS[name], "claims")) == []


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("down to 0.3", "down to 0.4"),
        ("Press Reset between the experiments.", ""),
        ("better or worse?", "better or worse? Then press **Pin**."),
        ("trails change?", "trails change?\n4. Pause the swarm."),
    ],
)
def test_a_changed_step_is_noticed(old, new):
    steps = PREDICTIONS["00a"].steps
    assert old in steps and drift(steps.replace(old, new), quotations(TESTS["00a"], "asks"))
