"""A progress bar that appears only once work has proved slow, and then clears itself away."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from shutil import rmtree
from tempfile import mkdtemp
from threading import Event, Thread
from typing import Any, TypeAlias
from weakref import finalize

import numpy as np
from numpy.typing import NDArray

PATIENCE = 1.0  # seconds
GLANCE = 0.2  # seconds between looks at what the workers have done
Done: TypeAlias = Callable[[int], object]  # reports an amount of work
Tally: TypeAlias = NDArray[np.int64]  # one number: the work done so far in one job


@contextmanager
def progress_bar(total: int, shown: bool, what: str = "Flying swarms") -> Iterator[Done]:
    """Yield a function that reports work done. A log or a pipe gets no bar."""
    try:
        if shown:
            from tqdm import tqdm
    except ImportError:
        shown = False
    if not shown:
        yield lambda _: None
        return
    where = _NotebookLine() if "ipykernel" in sys.modules and _in_kernel() else sys.stderr
    layout = what + " {percentage:3.0f}% |{bar:30}| {remaining} left"
    with tqdm(
        total=total, file=where, delay=PATIENCE, leave=False, bar_format=layout, disable=None
    ) as bar:
        yield bar.update


@contextmanager
def shared_tallies(jobs: int, done: Done) -> Iterator[Tally]:
    """Yield a tally for each job, as a row, and report to `done` whatever is added to them.

    They lie in a mapped file, which joblib shares with its workers, so a bar moves in mid-job.
    """
    over = Event()

    def watch() -> None:
        reported, last = 0, False
        while not last:
            last = over.wait(GLANCE)
            total = int(tallies.sum())
            done(total - reported)
            reported = total

    folder = mkdtemp(prefix="chped-")
    remove = partial(rmtree, folder, ignore_errors=True)
    tallies = np.memmap(f"{folder}/tallies", np.int64, "w+", shape=(jobs, 1))
    finalize(tallies.base, remove)  # Windows cannot remove a file while it is mapped
    watcher = Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield tallies
    finally:
        over.set()
        watcher.join()
        remove()


def _in_kernel() -> bool:
    from IPython.core.getipython import get_ipython

    return hasattr(get_ipython(), "kernel")


class _NotebookLine:
    """One line of a cell's output, as a file.

    tqdm's own notebook bar is a widget, and a saved notebook would show an error in its place.
    """

    encoding = "utf-8"
    _handle: Any = None

    def write(self, text: str) -> None:
        from IPython.display import display

        bundle = {"text/plain": text.strip()} if text.strip() else {}
        if bundle and not self._handle:
            # It opens empty. nbval skips updates, so a slow machine cannot change its verdict.
            self._handle = display({}, raw=True, display_id=True)
        if self._handle:
            self._handle.update(bundle, raw=True)

    def flush(self) -> None:
        pass
