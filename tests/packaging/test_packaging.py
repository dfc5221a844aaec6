import os
import shutil
import subprocess
import sys
import tomllib
import zipfile

import ipykernel
import yaml
from hatchling.builders.wheel import WheelBuilder
from support.known import ROOT


def test_environment_yml_matches_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    conda = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))
    *packages, from_pip = conda["dependencies"]
    kit, *others = from_pip["pip"]
    named = {
        p.replace("matplotlib-base", "matplotlib").replace("playwright-python", "playwright")
        for p in packages + others
    }
    wanted = {*project["dependencies"], *project["optional-dependencies"]["test"]}
    assert named == wanted | {"pip", "scip=10.0", f"python{project['requires-python']}"}
    assert kit == "--editable ."
    assert conda["channels"] == ["conda-forge", "nodefaults"]


def test_widget_callbacks_share_the_cells_thread():
    assert ipykernel.version_info[0] < 7


def test_a_wheel_works_from_an_empty_folder(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    site, empty = tmp_path / "site", tmp_path / "empty"
    empty.mkdir()
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(site), "PYTHONUTF8": "1"}
        return subprocess.check_output(
            [sys.executable, *arguments], cwd=empty, env=environment, encoding="utf-8"
        )

    where = "import chped_lib.labs as l, chped_lib.files.bundled as b; l.swarm_lab(); print(b.DATA)"
    assert python("-c", where).startswith(str(site.resolve()))
    (tmp_path / "few").mkdir()
    shutil.copy(ROOT / "notebooks/glossary.ipynb", tmp_path / "few")
    assert "is ready" in python(
        "-m", "chped_lib", "site", "web", "--lessons", str(tmp_path / "few")
    )
    assert "9257.0750" in python("-m", "chped_lib", "reproduce")
    python("-m", "chped_lib", "lab", "mine", "--copy-only")
    copied = sorted(path.name for path in (empty / "mine").glob("*.ipynb"))
    assert copied == sorted(path.name for path in (ROOT / "notebooks").glob("*.ipynb"))
