"""A lecturer's own exercise, in JupyterLab."""

from importlib.util import find_spec

from playwright.sync_api import expect
from support.recipes import blocks

HINT = r"From $5 to $9, <b>not</b> \(x\) or *y*."


def test_the_manuals_exercise_replies_and_a_hint_stays_text(open_notebook):
    cell = blocks("own-exercises.md", "python")[0]
    marked_up = f"check(Quantity(1, 0, hint={HINT!r}), 2)"
    notebook = open_notebook([cell, cell.replace("...", "26.78"), "price", marked_up])
    notebook.run_all()
    outputs = notebook.page.locator(".jp-OutputArea-output")
    expect(outputs).to_have_text(
        [
            "Not attempted. Replace the ... with your answer, and run the cell again.",
            "Correct.",
            "A quantity, to within 0.01",
            f"Not yet. 2 is too high. {HINT}",
        ]
    )
    assert not outputs.locator("mjx-container").count() and not notebook.errors


def test_nbgrader_adds_nothing_to_a_students_jupyterlab(open_notebook, server):
    assert find_spec("nbgrader")
    page = open_notebook(["1"]).page
    assert page.evaluate("jupyterapp.listPlugins().filter(id => id.includes('nbgrader'))") == []
    assert page.evaluate("jupyterapp.serviceManager.terminals.isAvailable()")
    log = (server[1].parent / "log").read_text(encoding="utf-8")
    assert "token=" in log and "nbgrader" not in log.lower()
