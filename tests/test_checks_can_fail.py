"""A wrong cost coefficient turns nbval red. test_lesson_labs.py does the same for a slider."""

import os
import shutil
import subprocess
import sys

from known import ROOT


def test_nbval_notices_a_wrong_cost_coefficient(tmp_path):
    for folder in ("chped_lib", "data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "notebooks/00_start_here.ipynb", tmp_path)

    def nbval():
        command = [
            sys.executable,
            "-m",
            "pytest",
            "--nbval-lax",
            "--nbval-current-env",
            "00_start_here.ipynb",
        ]
        environment = os.environ | {"PYTHONPATH": str(tmp_path), "PYTHONUTF8": "1"}
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8"
        )

    assert nbval().returncode == 0
    plant = tmp_path / "data/plants/four-unit.toml"
    plant.write_bytes(plant.read_bytes().replace(b"ph = 0.031", b"ph = 0.032"))
    result = nbval()
    assert result.returncode == 1 and "Cell outputs differ" in result.stdout
