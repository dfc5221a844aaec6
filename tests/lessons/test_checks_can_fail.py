"""A wrong cost coefficient turns nbval red, and a slow machine does not.

test_lesson_labs.py does the same for a broken slider.
"""

import os
import shutil
import subprocess
import sys

import nbformat
from support.known import ROOT

SLOW_WORK = """import time
from chped_lib import progress
progress.PATIENCE = 0
with progress.progress_bar(2, shown=True) as advance:
    time.sleep(0.2)
    advance(1)
print("done")"""


def nbval(notebook):
    command = [
        sys.executable,
        "-m",
        "pytest",
        "--nbval-lax",
        "--nbval-current-env",
        "-x",
        notebook.name,
    ]
    environment = os.environ | {"PYTHONPATH": str(notebook.parent), "PYTHONUTF8": "1"}
    return subprocess.run(
        command, cwd=notebook.parent, env=environment, capture_output=True, encoding="utf-8"
    )


def test_nbval_notices_a_wrong_cost_coefficient(tmp_path):
    for folder in ("chped_lib", "data"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("*.pyc*"))
    lesson = tmp_path / "00_start_here.ipynb"
    shutil.copy(ROOT / "notebooks" / lesson.name, lesson)
    plant = tmp_path / "data/plants/four-unit.toml"
    plant.write_bytes(plant.read_bytes().replace(b"ph = 0.031", b"ph = 0.032"))
    result = nbval(lesson)
    assert result.returncode == 1 and "Cell outputs differ" in result.stdout
    assert "5363.8" in result.stdout  # U2 at 120 MW and 50 MWth: 6 $/h more than the lesson shows


def test_a_progress_bar_does_not_count_as_a_changed_output(tmp_path):
    cell = nbformat.v4.new_code_cell(
        SLOW_WORK,
        execution_count=1,
        metadata={"tags": ["nbval-check-output"]},
        outputs=[nbformat.v4.new_output("stream", name="stdout", text="done\n")],
    )
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "slow.ipynb")
    result = nbval(tmp_path / "slow.ipynb")
    assert result.returncode == 0, result.stdout
