"""Let Stop reach SCIP.

On Windows, JupyterLab's Stop sends no signal. It raises KeyboardInterrupt in the main thread, which
notices only while it is running Python. So SCIP works in another thread, and the main one waits.
"""

import os
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from functools import cache
from typing import Any

GLANCE = 0.05  # seconds between looks for an interrupt


def optimise_until_stopped(model: Any) -> None:
    """Run SCIP. Whatever interrupts the wait stops SCIP too."""
    model.setParam("misc/catchctrlc", False)
    solving = _thread_of(os.getpid()).submit(model.optimizeNogil)
    try:
        while not wait([solving], GLANCE).done:
            pass
    finally:
        while not (solving.cancel() or solving.done()):
            with suppress(Exception):  # SCIP refuses, or forgets, between two of its stages
                model.interruptSolve()
            wait([solving], GLANCE)
    solving.result()


@cache
def _thread_of(_process: int) -> ThreadPoolExecutor:
    """One thread serves every solve. A forked process has lost it, and needs its own."""
    return ThreadPoolExecutor(max_workers=1, thread_name_prefix="SCIP")
