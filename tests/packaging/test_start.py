"""start.py's decisions, with the slow steps replaced by a record of them."""

import importlib.util
import shutil

import pytest
from support.known import ROOT


def load(folder, steps, failing=None):
    spec = importlib.util.spec_from_file_location("start", folder / "start.py")
    start = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(start)

    def run(*command, mend):
        steps.append("venv" if "venv" in command else command[-1])
        if steps[-1] == failing:
            raise SystemExit(mend)
        start.PYTHON.parent.mkdir(parents=True, exist_ok=True)
        if "--clear" in command:
            for stamp in start.VENV.glob("has-*"):
                stamp.unlink()
        start.PYTHON.touch()
        (start.VENV / "pyvenv.cfg").touch()

    start.run = run
    return start


@pytest.fixture
def kit(tmp_path):
    folder = tmp_path / "the kit"
    folder.mkdir()
    for name in ("start.py", "pyproject.toml"):
        shutil.copy(ROOT / name, folder)
    return folder


def test_each_step_runs_once_and_again_only_when_it_must(kit):
    steps = []
    start = load(kit, steps)
    for testing in (False, False, True, True, False):
        start.set_up(testing)
    assert steps == ["venv", ".", ".[test]"]
    (kit / "pyproject.toml").write_bytes(b"changed")
    start.set_up(False)
    load(kit.rename(kit.with_name("moved")), steps).set_up(False)
    assert steps[3:] == [".", "venv", "."]


def test_a_failed_install_is_tried_again(kit):
    steps = []
    with pytest.raises(SystemExit, match="internet"):
        load(kit, steps, failing=".").set_up(False)
    load(kit, steps).set_up(False)
    assert steps == ["venv", ".", "."]


def test_a_folder_of_something_else_is_left_alone(kit):
    (kit / ".venv").mkdir()
    (kit / ".venv" / "notes.txt").touch()
    with pytest.raises(SystemExit, match="not a Python environment"):
        load(kit, []).set_up(False)


@pytest.mark.parametrize(
    ("arguments", "shared"),
    [
        ("", True),
        ("tests/unit -k audit", True),
        ("a.py b.py", True),
        ("tests a.py", True),
        ("a.py -k audit", False),
        ("a.py::first a.py::second -x", False),
        ("a.ipynb", False),
        ("tests/unit --pdb", False),
    ],
)
def test_one_file_or_a_debugger_gets_no_workers(arguments, shared):
    assert load(ROOT, []).workers(arguments.split()) == ["-n2"] * shared
