"""Try the recipe of docs/hub.md: ten students run lesson 00 and move a slider, all at once.

Run it as root on Linux. It adds ten accounts for a few minutes, installs a hub in a temporary
folder, serves it to this machine alone, and then removes all of that.
"""

import argparse
import json
import os
import shutil
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from hub_student import Student
from playwright.sync_api import sync_playwright
from throwaway_hub import Hub, TrialError, throwaway_hub

from support.jupyterlab_driver import CHROMIUM_FLAGS, find_chromium  # isort: skip

WAYS = ("as a file", "through the hub from their kernel", "through the hub in their browser")


def delays(students: list[Student], moves: int = 10) -> str:
    found = []
    for _ in range(moves):
        when = time.time() + 2  # long enough to tell every browser
        for student in students:
            student.move_slider_at(when)
        found += [student.delay() for student in students]
    return f"median {median(found):.0f}, longest {max(found):.0f}"


def require_saving(student: Student) -> None:
    """The file on disk must hold the student's new cell, and the lesson's run without an error."""
    name = student.account.name
    student.add_cell(work := f"# The work of {name}")
    cells = student.save()["cells"]
    if not any("".join(cell["source"]) == work for cell in cells):
        raise TrialError(f"{name} could not save.")
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    if errors := [x["evalue"] for x in outputs if x["output_type"] == "error"]:
        raise TrialError(f"{name}'s lesson failed: {errors[0]}")


def require_privacy(student: Student, students: list[Student]) -> None:
    """Each way of looking must find the student's own work, or it would prove nothing."""
    name = student.account.name
    for other, seen in zip(students, student.sees(students), strict=True):
        for way, found in zip(WAYS, seen, strict=True):
            if found != (other is student):
                verb = "can" if found else "cannot"
                raise TrialError(f"{name} {verb} get the work of {other.account.name} {way}.")
    (connection,) = student.account.home.rglob("kernel-*.json")
    if json.loads(connection.read_bytes())["transport"] != "ipc":
        raise TrialError(f"{name}'s kernel is on TCP ports, which any account can reach.")


def memory(hub: Hub) -> Iterator[str]:
    """PSS shares out the pages that processes have in common, and RSS counts them in full."""
    names = [account.name for account in hub.accounts]
    processes = [hub.process, *hub.process.children(recursive=True)]
    sizes = [(process.username(), process.memory_full_info()) for process in processes]
    for kind in ("pss", "rss"):
        each = [sum(getattr(x, kind) for user, x in sizes if user == name) / 1e6 for name in names]
        figures = f"median {median(each):.0f}, most {max(each):.0f}"
        yield f"A student's server and kernel, {kind.upper()}, MB | {figures}"
    shared = sum(size.pss for user, size in sizes if user not in names)
    yield f"The hub and its proxy, PSS, MB | {shared / 1e6:.0f}"


def trial(hub: Hub) -> Iterator[str]:
    """Yield the rows of a table, as they are measured."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        yield f"Versions | {hub.versions}, Chromium {browser.version}"
        students = [Student(browser, hub, account) for account in hub.accounts]
        began = time.monotonic()
        for student in students:
            student.log_in()
        for student in students:
            student.wait_until_idle()
        yield f"All {len(students)} log in and open the lesson, s | {time.monotonic() - began:.0f}"
        began = time.monotonic()
        for student in students:
            student.run_all(wait=False)
        for student in students:
            student.wait_for_cells()
        yield f"All run the lesson, s | {time.monotonic() - began:.0f}"
        stalled = sum(student.run_again_if_stalled() for student in students)
        yield f"Browsers that stalled, and ran the lesson again | {stalled}"
        for student in students:
            student.go_to_the_lab()
        yield f"Slider to new run, all at once, ms | {delays(students)}"
        yield f"Slider to new run, one student alone, ms | {delays(students[:1])}"
        yield from memory(hub)
        for student in students:
            require_saving(student)
        yield "Each can save | yes"
        for student in students:
            require_privacy(student, students)
        yield "Each can get their own work, and nobody else's | yes"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    about = "a Python that every account can run (default: /usr/bin/python3)"
    parser.add_argument("--python", type=Path, default=Path("/usr/bin/python3"), help=about)
    python = parser.parse_args().python.absolute()
    if sys.platform != "linux" or os.geteuid():
        sys.exit("The trial adds accounts, so run it as root on Linux.")
    if not (find_chromium() and shutil.which("npm")):
        sys.exit("The trial needs Chromium and npm on the PATH.")
    print("Installing the hub ...", file=sys.stderr)
    try:
        with throwaway_hub(10, python) as hub:
            for row in trial(hub):
                print(f"| {row} |", flush=True)
    except TrialError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("Stopped. The accounts and the folder have been removed.")


if __name__ == "__main__":
    main()
