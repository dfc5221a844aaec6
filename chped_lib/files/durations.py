"""How long each row of a series lasts, and what is odd about its times."""

from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise

import numpy as np

from chped_lib.files.stamps import NO_DATE
from chped_lib.model.arrays import Array, Flags

HOUR, A_RUN = 3600, 3  # seconds; and so many equal steps in a row are a change of step, not gaps


def durations(stamps: Sequence[datetime], rows: Sequence[int]) -> tuple[Array, list[str]]:
    """Return each row's hours, and a sentence for each kind of oddity. There must be two times.

    A row lasts one step. A gap is left out of all totals, and rows with one stamp share its step.
    """
    zoned, start = bool(stamps[0].tzinfo), stamps[0]
    seconds = np.array([round((stamp - start).total_seconds()) for stamp in stamps])
    moments, first, moment, count = np.unique(
        seconds, return_index=True, return_inverse=True, return_counts=True
    )
    apart = np.diff(moments)
    sizes, uses = np.unique(apart, return_counts=True)
    usual, notes = sizes[uses.argmax()], []

    def note(found: Flags, indices: np.ndarray, what: str, then: str) -> None:
        if found.any():
            index = indices[found.argmax()]
            when = f" ({stamps[index]:%Y-%m-%d %H:%M})" if start.year > NO_DATE.year else ""
            place = f"row {rows[index]}{when}"
            notes.append(f"{what}: {found.sum()}, the first at {place}. {then}".strip())

    steps = apart.copy()
    if usual >= 28 * 24 * HOUR or (
        len(apart) > 3 and uses.max() < len(apart) / 2 and len(sizes) > 3
    ):
        notes.append("The times are not evenly spaced, so each row lasts until the next.")
    else:
        starts = np.flatnonzero(np.diff(apart, prepend=-1))
        lengths = np.diff(starts, append=len(apart))
        in_a_run = np.repeat(lengths >= A_RUN, lengths)
        last_run = np.maximum.accumulate(np.where(in_a_run, np.arange(len(apart)), -1))
        steps = np.minimum(apart, np.where(last_run >= 0, apart[last_run], usual))
        note(np.diff(steps, prepend=steps[0]) != 0, first, "Changes of time step", "")

    night = np.array(
        [
            not zoned and start.year > NO_DATE.year and _clocks_may_change(stamps[index])
            for index in first
        ]
    )
    forward = (apart - steps == HOUR) & night[1:]
    back = (count == 2) & night
    gaps, repeats = (apart > steps) & ~forward, (count > 1) & ~back
    missing = (apart - steps)[gaps].sum() / HOUR
    note(gaps, first, "Gaps", f"Their {missing:g} h are left out of the totals.")
    note(repeats, first, "Repeated times", "Rows with one time share its step in the totals.")
    note(forward, first[1:], "Hours skipped, taken as a clock change", "")
    note(back, first, "Times repeated by a clock change", "Both rows count in full.")
    shifts = np.array([a.utcoffset() != b.utcoffset() for a, b in pairwise(stamps)])
    note(shifts, np.arange(1, len(stamps)), "Clock changes", "The totals allow for them.")
    disorder = (np.diff(seconds) < 0) & ~back[moment[1:]]
    note(disorder, np.arange(1, len(stamps)), "Rows earlier than the one before", "")
    hours = np.append(steps, steps[-1]) / HOUR / np.where(back, 1, count)
    return hours[moment], notes


def _clocks_may_change(stamp: datetime) -> bool:
    """Most countries change their clocks in the small hours of a Sunday in spring or autumn."""
    return stamp.month in (3, 4, 9, 10, 11) and stamp.weekday() == 6 and stamp.hour <= 4
