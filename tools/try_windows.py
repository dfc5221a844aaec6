"""Try the kit with Windows Python under Wine, in a folder with spaces and accents.

It needs Linux, wine, micromamba, git and the internet. Name steps to run only those, after `start`.
Wine is not Windows, but it runs the real Windows builds of Python, numpy, SCIP and Jupyter.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from urllib.request import urlopen

ROOT = Path(__file__).resolve().parents[1]
STEPS = {
    "start": ["solve", "four-unit", "--power", "200", "--heat", "115"],
    "unit": ["--test", "tests/unit", "-q"],
    "lessons": ["--test", "notebooks", "-q"],
    "site": ["site", "the site"],
    "server": [],
}


class Wine:
    """A Windows Python, and a copy of the kit, inside one folder."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.kit = folder, folder / "José Díaz" / "the kit"
        self.python = folder / "python" / "python.exe"
        hidden = ("DISPLAY", "WAYLAND_DISPLAY")
        self.environment = {k: x for k, x in os.environ.items() if k not in hidden} | {
            "WINEPREFIX": str(folder / "wine"),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml=;ucrtbase=n,b;winedbg.exe=d",
            "PYTHONWARNINGS": "error:Proactor event loop",  # pyzmq needs the other one
            "LC_ALL": "C.UTF-8",
            "PIP_CONSTRAINT": str(folder / "constraints.txt"),
            "SSH_CONNECTION": "trial",  # so that no browser is opened
        }

    def prepare(self) -> None:
        self.kit.mkdir(parents=True, exist_ok=True)
        listed = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
        for name in filter(None, subprocess.check_output(listed, cwd=ROOT, text=True).split("\0")):
            (self.kit / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, self.kit / name)
        # Wine 8 cannot load a later rpds-py, and Python 3.12's `platform` crashes in it.
        (self.folder / "constraints.txt").write_text("rpds-py==0.17.1\n", encoding="utf-8")
        if not self.python.exists():
            create = ["micromamba", "create", "-qy", "--platform", "win-64", "-c", "conda-forge"]
            subprocess.run([*create, "-p", self.python.parent, "python=3.11"], check=True)
            self.run("winecfg", "-v", "win10").communicate()

    def run(self, *command: str | Path) -> "subprocess.Popen[str]":
        return subprocess.Popen(
            ["wine", *command],
            cwd=self.kit,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="cp1252",
            errors="replace",
        )

    def step(self, name: str) -> bool:
        """Run start.py, keep all that it prints, and say whether it worked."""
        child = self.run(self.python, "start.py", *STEPS[name])
        with (self.folder / f"{name}.log").open("w", encoding="utf-8", buffering=1) as log:
            for line in child.stdout or ():
                log.write(line)
                if name == "server" and (
                    found := re.search(r"(http://[^/]+)\S+(\?token=\w+)", line)
                ):
                    return serves_a_lesson(*found.groups())
        return child.wait() == 0 and name != "server"

    def stop(self) -> None:
        """End every program in this folder's Wine, and no other."""
        subprocess.run(["wineserver", "-k"], env=self.environment, check=False)


def serves_a_lesson(origin: str, token: str) -> bool:
    for _ in range(60):  # the address is printed a moment before the server listens
        with suppress(OSError):
            page, lesson = (
                urlopen(f"{origin}/{path}{token}", timeout=30).read()
                for path in ("lab", "api/contents/00_start_here.ipynb")
            )
            return b"JupyterLab" in page and b"Start here" in lesson
        time.sleep(1)
    return False


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for Python, Wine, the kit's copy and the logs")
    parser.add_argument("steps", nargs="*", metavar="step", help=f"any of {', '.join(STEPS)}")
    given = parser.parse_args()
    if unknown := set(given.steps) - set(STEPS):
        parser.error(f"there is no step {', '.join(unknown)}")
    if missing := [name for name in ("wine", "micromamba", "git") if not shutil.which(name)]:
        parser.error(f"install {' and '.join(missing)} first")
    wine, failures = Wine(given.folder.resolve()), 0
    try:
        wine.prepare()
        for name in (x for x in STEPS if x == "start" or x in (given.steps or STEPS)):
            start, passed = time.monotonic(), wine.step(name)
            verdict = "passed" if passed else f"FAILED: see {wine.folder / name}.log"
            print(f"{name}: {verdict} ({time.monotonic() - start:.0f} s)", flush=True)
            failures += not passed
            if name == "start" and not passed:
                break
    finally:
        wine.stop()
    return failures


if __name__ == "__main__":
    sys.exit(main())
