"""Importing and solving leave the rest of a program alone."""

import subprocess
import sys

QUIET_IMPORT = """
import sys, chped_lib
plant = chped_lib.load_plant("four-unit")
chped_lib.solve(plant, plant.demands[0], iterations=5)
print(sorted({"matplotlib", "ipywidgets", "pyscipopt", "scipy"} & set(sys.modules)))
"""
NO_SIDE_EFFECTS = """
import logging, matplotlib, numpy as np
def state():
    root = logging.getLogger()
    params = {k: v for k, v in dict.items(matplotlib.rcParams) if k != "backend"}
    return params, root.level, root.handlers[:], repr(np.random.get_state()), np.geterr()
before = state()
import chped_lib, chped_lib.labs, chped_lib.plots
plant = chped_lib.load_plant("four-unit")
chped_lib.run_trials(plant, plant.demands[0], trials=2, iterations=5)
chped_lib.solve_exact(plant, plant.demands[0])
chped_lib.plots.plot_regions(plant)._repr_mimebundle_()
print(state() == before)
"""


def output_of(code, folder):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout


def test_the_swarm_needs_numpy_alone(tmp_path):
    assert output_of(QUIET_IMPORT, tmp_path) == "[]\n"


def test_no_file_logger_style_or_random_state_is_touched(tmp_path):
    assert output_of(NO_SIDE_EFFECTS, tmp_path) == "True\n"
    assert list(tmp_path.iterdir()) == []


def test_a_script_that_makes_a_lab_ends_in_silence(tmp_path):
    code = "from chped_lib.labs import swarm_lab; lab = swarm_lab(iterations=2)"
    command = [sys.executable, "-c", code]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stderr == b""
