"""A reader's own function, and a sweep's picture, in JupyterLab."""

from playwright.sync_api import expect

SETUP = "import time\nfrom chped_lib import *\n"


def test_a_sweep_draws_itself_over_its_folded_table(open_notebook):
    notebook = open_notebook([f'{SETUP}sweep(Objective.classic("ackley"), {{"inertia": [0, 1]}})'])
    output = notebook.run_cell(0)
    expect(output.locator("img")).to_be_visible()
    expect(output.locator("table")).to_be_hidden()
    output.locator("summary").click()
    expect(output.locator("table")).to_be_visible()
    expect(output.locator("table")).to_contain_text("20 of 20")


def test_a_slow_function_shows_its_progress_and_stops(open_notebook):
    # One move of these swarms would take four minutes.
    slow = "run_trials(Objective(lambda x: time.sleep(0.1) or x[0], [(0, 1)]))"
    notebook = open_notebook([SETUP + slow, "minimise(Objective(lambda x: x[0], [(0, 1)]))"])
    output = notebook.run_cell(0, wait=False)
    expect(output).to_contain_text("Flying swarms", timeout=30_000)
    notebook.menu("Kernel", "Interrupt Kernel")
    notebook.wait_for_cells()
    expect(output).to_contain_text("KeyboardInterrupt")
    expect(notebook.run_cell(1)).to_contain_text("the least value found is 0")
