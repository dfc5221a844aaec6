"""A progress bar that appears only once work has proved slow, and then clears itself away."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

PATIENCE = 1.0  # seconds


@contextmanager
def progress_bar(
    total: int, shown: bool, what: str = "Flying swarms"
) -> Iterator[Callable[[int], object]]:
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
