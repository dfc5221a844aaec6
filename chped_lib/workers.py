"""Spread jobs over several processes, through joblib, and leave no worker running."""

import pickle
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import closing
from functools import cache, partial
from importlib import import_module
from io import BytesIO
from numbers import Integral
from typing import Any, TypeVar

from chped_lib.errors import ChpedError, shown
from chped_lib.progress import Done, Tally, shared_tallies

Job = TypeVar("Job")
Result = TypeVar("Result")


def worker_count(workers: object) -> int:
    """Return how many workers to use: at most one for each core, here or in a Dask cluster."""
    asked = int(workers) if isinstance(workers, Integral) and not isinstance(workers, bool) else 0
    if asked < 1 and asked != -1:
        raise ChpedError(
            f"workers is {shown(workers)}; give a whole number of 1 or more, or -1 for every core."
        )
    if asked == 1:
        return 1
    try:
        from joblib import effective_n_jobs
    except ImportError:
        raise ChpedError("several workers need joblib; install it, or use workers=1.") from None
    cores = int(effective_n_jobs(-1))
    return cores if asked == -1 else min(asked, cores)


def spread(
    work: Callable[[Job, Done], Result], jobs: Sequence[Job], workers: int, done: Done
) -> Iterator[Result]:
    """Yield `work(job, done)` for each job, in order.

    Workers have ended before the first result is yielded, so a caller cannot strand them.
    """
    count = min(worker_count(workers), len(jobs))
    if count <= 1:
        return (work(job, done) for job in jobs)
    try:
        return iter(_in_workers(work, jobs, count, done))
    except (Exception, KeyboardInterrupt) as error:  # joblib's frames would bury the cause
        raise error.with_traceback(None) from error.__cause__


def _packed(task: Callable[[Done], Any]) -> bytes:
    """Pickle a task, with any of a notebook's functions in it, but not the global generators.

    After `from numpy.random import rand`, a copy of those would give each job the same numbers.
    """
    from cloudpickle import Pickler

    class Packer(Pickler):  # type: ignore[misc]
        def reducer_override(self, thing: object) -> Any:
            for module in ("random", "numpy.random"):
                if thing is _global_generator(module):
                    return _global_generator, (module,)
            return super().reducer_override(thing)

    try:
        Packer(packet := BytesIO()).dump(task)
    except Exception as error:
        raise ChpedError(
            f"your function uses something that cannot be sent to a worker ({error}). "
            "Make or open that inside the function, or use workers=1."
        ) from None
    return packet.getvalue()


@cache
def _global_generator(module: str) -> object:
    return import_module(module).random.__self__


def _in_workers(work: Callable[..., Any], jobs: Sequence[Any], count: int, done: Done) -> list[Any]:
    from joblib.parallel import Parallel, delayed, get_active_backend

    backend, _ = get_active_backend()  # processes on this computer, unless the reader chose Dask
    pool = Parallel(count, backend, return_as="generator", batch_size=1)
    results = []
    with shared_tallies(len(jobs), done) as tallies, pool:
        packets = (_packed(partial(work, job)) for job in jobs)
        calls = map(delayed(_run), packets, tallies)
        try:
            with closing(pool(calls)) as replies:
                for (result, amount), tally in zip(replies, tallies, strict=True):
                    results.append(result)
                    tally[0] = amount  # a worker on a cluster had only a copy
        except BrokenExecutor as error:
            raise ChpedError(
                "a worker was lost: it crashed, ran out of memory, or could not read its job. "
                "Try fewer workers, or workers=1 to see the fault itself."
            ) from error.with_traceback(None)
        finally:  # joblib would keep idle workers, with their memory and any module since edited
            backend.abort_everything(ensure_ready=False)
    return results


def _run(packet: bytes, tally: Tally) -> tuple[Any, int]:
    """Do one job, in a worker. Return its result, and how much work it reported."""

    def done(amount: int) -> None:
        tally[0] += amount

    try:
        return pickle.loads(packet)(done), int(tally[0])
    finally:
        sys.stdout.flush()  # or what a reader's function printed would end with the worker
