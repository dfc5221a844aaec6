"""Two workers under a notebook: its own function, one bar, and Stop."""

import re

import psutil
import pytest
from playwright.sync_api import expect

from chped_lib.workers import worker_count

SETUP = """import os, time
from pathlib import Path
from chped_lib import *
def bowl(x):
    if pause:
        Path(folder, str(os.getpid())).touch()
        time.sleep(pause)
    return (x[0] - 0.25) ** 2
objective = Objective(bowl, [(0, 1)])
"""
SLOW = "pause = 0.05\nrun_trials(objective, trials=2, particles=10, workers=2)"
AGAIN = """pause = 0
one, two = (run_trials(objective, trials=4, iterations=9, workers=n).costs for n in (1, 2))
print("the same:", (one == two).all())"""


@pytest.mark.skipif(worker_count(2) < 2, reason="two workers need two cores")
def test_stop_ends_the_workers_and_the_next_run_works(open_notebook, tmp_path):
    setup = f"{SETUP}folder = {str(tmp_path)!r}\nprint(os.getpid())"
    notebook = open_notebook([setup, SLOW, AGAIN])
    expect(output := notebook.run_cell(0)).to_contain_text(re.compile(r"\d"))
    kernel = psutil.Process(int(output.inner_text()))

    output = notebook.run_cell(1, wait=False)
    notebook.wait_for(lambda: len({*tmp_path.iterdir()} - {tmp_path / str(kernel.pid)}) == 2, "two")
    expect(output).to_contain_text(re.compile(r"Flying swarms +[1-9]\d?%"))  # no job has ended
    assert output.inner_text().count("Flying swarms") == 1
    workers = [x for x in kernel.children() if (tmp_path / str(x.pid)).exists()]
    assert len(workers) == 2

    notebook.menu("Kernel", "Interrupt Kernel")
    notebook.wait_for_cells()
    expect(output).to_contain_text("KeyboardInterrupt")
    expect(output).not_to_contain_text(re.compile("Flying swarms|joblib/|Warning"))
    assert not any(x.is_running() for x in workers)
    assert all("resource_tracker" in x.cmdline()[-1] for x in kernel.children(recursive=True))

    expect(notebook.run_cell(2)).to_contain_text("the same: True")
    assert not notebook.errors
