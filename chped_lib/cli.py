"""The `chped` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from chped_lib.course import solve_command
from chped_lib.course.launch import open_jupyterlab
from chped_lib.course.lessons import copy_lessons
from chped_lib.errors import ChpedError
from chped_lib.files.bundled import NOTEBOOKS
from chped_lib.model.scale import REACHED
from chped_lib.study import paper


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows pipe cannot take every name
    try:
        status = _run(_parser().parse_args(argv))
        sys.stdout.flush()
    except ChpedError as error:
        print(f"chped: {error}", file=sys.stderr)
        return 1
    except BrokenPipeError:  # the reader has had enough, as in `chped reproduce | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        return 141
    except KeyboardInterrupt:
        return 130
    return status


def _run(arguments: argparse.Namespace) -> int:
    if arguments.command == "solve":
        return solve_command.run(arguments)
    if arguments.command == "lab":
        _lab(arguments.folder.expanduser(), arguments.copy_only, arguments.solutions)
    elif arguments.command == "site":
        _site(arguments.folder.expanduser(), arguments.lessons.expanduser(), arguments.solutions)
    else:
        _reproduce()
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
    site = commands.add_parser(
        "site",
        help="build the course as web pages and slides that need no network",
        allow_abbrev=False,
    )
    site.add_argument(
        "folder", metavar="DIR", type=Path, help="where the site goes; no file of yours is replaced"
    )
    site.add_argument(
        "--lessons",
        metavar="FOLDER",
        type=Path,
        default=NOTEBOOKS,
        help="run and publish the notebooks in this folder, in place of the kit's own",
    )
    for command in (lab, site):
        command.add_argument(
            "--no-solutions",
            dest="solutions",
            action="store_false",
            help="leave out the worked solutions, for homework",
        )
    solve_command.add_to(commands)
    commands.add_parser("reproduce", help="print the paper's Tables 1, 3 and 5 beside ours")
    return parser


def _lab(folder: Path, copy_only: bool, solutions: bool) -> None:
    outcomes = copy_lessons(folder, solutions=solutions)
    print(f"Your lessons are in {folder.resolve()}")
    for name, outcome in outcomes.items():
        if outcome != "current":
            print(f"  {outcome} {'your ' if outcome == 'kept' else ''}{name}")
    if "kept" in outcomes.values():
        if not solutions:
            print("A lesson that was kept may still hold its worked solutions.")
        print("For a fresh copy of a lesson, rename or delete yours and run this again.")
    if not copy_only:
        open_jupyterlab(folder)


def _site(folder: Path, lessons: Path, solutions: bool) -> None:
    from chped_lib.course.site.build import (
        build_site,  # slow to import, and only this command needs it
    )

    build_site(folder, lessons, solutions=solutions, report=lambda line: print(line, flush=True))
    print(f"The site is ready. Open {(folder / 'index.html').resolve()}")


def _reproduce() -> None:
    print(f"{paper.CITATION}\n\n{paper.ASSUMPTIONS.format(seed=0)}")
    for case in (1, 2, 3):
        print(f"\n{paper.reproduce(case, seed=0)}", flush=True)
    print(f"\nCosts are in $/h. Reached: trials within {REACHED} $/h of the optimum.")
