"""Time each lesson from a fresh kernel, and print a Markdown table."""

import time
from itertools import pairwise
from pathlib import Path

import nbformat
from nbclient import NotebookClient


def main() -> None:
    print("| Lesson | Seconds | Slowest cell | kB |\n" + "|---" * 4 + "|")
    for path in sorted((Path(__file__).resolve().parent.parent / "notebooks").glob("0*.ipynb")):
        stamps: list[float] = []
        client = NotebookClient(nbformat.read(path, as_version=4), kernel_name="python3")
        client.on_cell_start = lambda stamps=stamps, **_: stamps.append(time.perf_counter())
        start = time.perf_counter()
        client.execute()
        seconds, size = time.perf_counter() - start, path.stat().st_size / 1000
        slowest = max(after - before for before, after in pairwise(stamps))
        print(f"| {path.stem} | {seconds:.0f} | {slowest:.1f} | {size:.0f} |")


if __name__ == "__main__":
    main()
