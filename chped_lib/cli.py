"""The `chped` command."""

import argparse
import io
import sys
from collections.abc import Sequence
from pathlib import Path

from chped_lib.errors import ChpedError
from chped_lib.files.lessons import copy_lessons
from chped_lib.launch import open_jupyterlab
from chped_lib.study import paper
from chped_lib.study.trials import REACHED


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows pipe cannot take every name
    arguments = _parser().parse_args(argv)
    try:
        if arguments.command == "lab":
            _lab(arguments.folder.expanduser(), arguments.copy_only)
        else:
            _reproduce()
    except ChpedError as error:
        print(f"chped: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="chped", description="Combined heat and power dispatch by particle swarm."
    )
    commands = parser.add_subparsers(dest="command", required=True)
    lab = commands.add_parser(
        "lab", help="copy the lessons and open them in JupyterLab", allow_abbrev=False
    )
    lab.add_argument(
        "folder",
        metavar="DIR",
        nargs="?",
        type=Path,
        default=Path("my-lessons"),
        help="where your copies go (default: my-lessons); a changed file is never replaced",
    )
    lab.add_argument("--copy-only", action="store_true", help="copy the lessons and stop")
    commands.add_parser("reproduce", help="print the paper's Tables 1, 3 and 5 beside ours")
    return parser


def _lab(folder: Path, copy_only: bool) -> None:
    outcomes = copy_lessons(folder)
    print(f"Your lessons are in {folder.resolve()}")
    for name, outcome in outcomes.items():
        if outcome != "current":
            print(f"  {outcome} {'your ' if outcome == 'kept' else ''}{name}")
    if "kept" in outcomes.values():
        print("For a fresh copy of a lesson, rename or delete yours and run this again.")
    if not copy_only:
        open_jupyterlab(folder)


def _reproduce() -> None:
    print(f"{paper.CITATION}\n\n{paper.ASSUMPTIONS.format(seed=0)}")
    for case in (1, 2, 3):
        print(f"\n{paper.reproduce(case, seed=0)}", flush=True)
    print(f"\nCosts are in $/h. Reached: trials within {REACHED} $/h of the optimum.")
