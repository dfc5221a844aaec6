"""Spread jobs over several processes, through joblib."""

from collections.abc import Callable, Iterator, Sequence
from numbers import Integral
from typing import TypeAlias, TypeVar

from chped_lib.errors import ChpedError, shown

Job = TypeVar("Job")
Result = TypeVar("Result")
Done: TypeAlias = Callable[[int], object]


def worker_count(workers: object) -> int:
    """Return how many workers are asked for. -1 is every core, or the whole of a Dask cluster."""
    whole = isinstance(workers, Integral) and not isinstance(workers, bool)
    count = int(workers) if whole and isinstance(workers, Integral) else 0
    if count == -1:
        from joblib import effective_n_jobs

        return int(effective_n_jobs(-1))
    if count < 1:
        raise ChpedError(
            f"workers is {shown(workers)}; give a whole number of 1 or more, or -1 for every core."
        )
    return count


def spread(
    work: Callable[[Job, Done], Result], jobs: Sequence[Job], workers: int, done: Done
) -> Iterator[Result]:
    """Yield `work(job, done)` for each job, in order."""
    count = min(worker_count(workers), len(jobs))
    if count <= 1:
        yield from (work(job, done) for job in jobs)
        return
    from joblib import Parallel, delayed

    calls = (delayed(_counted)(work, job) for job in jobs)
    for result, amount in Parallel(count, return_as="generator", max_nbytes=None)(calls):
        done(amount)
        yield result


def _counted(work: Callable[[Job, Done], Result], job: Job) -> tuple[Result, int]:
    amounts: list[int] = []
    return work(job, amounts.append), sum(amounts)
