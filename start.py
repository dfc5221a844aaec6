"""Set the kit up in a folder of its own, and open the lessons in JupyterLab.

python start.py             open your own copy of the lessons
python start.py --test      run the tests; further arguments go to pytest, such as tests/unit
python start.py site DIR    run a chped command: lab, site, assign, mark, solve or reproduce
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
VENV = HERE / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def run(*command: object, mend: str) -> None:
    if subprocess.call([str(part) for part in command], cwd=HERE):
        sys.exit(f"\nSetting up failed. {mend}")


def is_current(stamp: Path, wanted: str) -> bool:
    return PYTHON.exists() and stamp.exists() and stamp.read_text(encoding="utf-8") == wanted


def set_up(testing: bool) -> None:
    """Do only what is missing. A stamp is written once its step has finished."""
    place = hashlib.sha256(os.fsencode(HERE)).hexdigest()  # a moved environment is a broken one
    if not is_current(made := VENV / "made-for", place):
        if VENV.exists() and not (VENV / "pyvenv.cfg").exists() and any(VENV.iterdir()):
            sys.exit(f"{VENV} is not a Python environment. Rename or delete it, and try again.")
        print("Making a Python environment in .venv ...", flush=True)
        fresh = ["--clear"] if made.exists() or not PYTHON.exists() else []
        mend = "On Debian or Ubuntu, install the python3-venv package and try again."
        run(sys.executable, "-m", "venv", *fresh, VENV, mend=mend)
        made.write_text(place, encoding="utf-8")
    recipe = hashlib.sha256((HERE / "pyproject.toml").read_bytes()).hexdigest()
    stamps = [VENV / "has-kit", VENV / "has-tests"] if testing else [VENV / "has-kit"]
    if not all(is_current(stamp, recipe) for stamp in stamps):
        print("Installing the kit. This needs the internet, and a few minutes ...", flush=True)
        pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable"]
        mend = "Check the internet connection and try again; docs/installing.md has more help."
        run(PYTHON, *pip, ".[test]" if testing else ".", mend=mend)
        for stamp in stamps:
            stamp.write_text(recipe, encoding="utf-8")


def workers(arguments: "list[str]") -> "list[str]":
    """Share the tests between two processes, unless there is one file or the terminal is needed."""
    files = {word.partition("::")[0] for word in arguments}
    one_file = sum(file.endswith((".py", ".ipynb")) for file in files) == 1
    alone = one_file and not any((HERE / file).is_dir() for file in files)
    return [] if alone or {"-s", "--pdb", "--trace"} & set(arguments) else ["-n2"]


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"The kit needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    testing = arguments[:1] == ["--test"]
    if arguments and arguments[0].startswith("-") and not testing:
        print(__doc__)
        return 0 if arguments[0] in ("-h", "--help") else 2
    if not (HERE / "pyproject.toml").exists():
        sys.exit("start.py needs the rest of the kit beside it. Unpack the whole ZIP first.")
    set_up(testing)
    if testing:
        os.environ.setdefault("OMP_NUM_THREADS", "1")  # more would crowd the other worker
        task = ["pytest", *workers(arguments[1:]), *arguments[1:]]
    else:
        task = ["chped_lib", *(arguments or ["lab", str(HERE / "my-lessons")])]
    child = subprocess.Popen([str(PYTHON), "-m", *task], cwd=HERE if testing else None)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches the child, which stops tidily
    signal.signal(signal.SIGTERM, lambda *_: child.terminate())
    return child.wait()


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("\nStopped. Run the same command to carry on.")
