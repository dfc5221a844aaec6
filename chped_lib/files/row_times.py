"""Find a series' column of times, and from it when each row starts and how long it lasts."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime, time, timedelta
from typing import Any, NamedTuple

import numpy as np

from chped_lib.errors import ChpedError
from chped_lib.files.durations import durations
from chped_lib.files.numerals import is_numeral, read_numbers
from chped_lib.files.stamps import NO_DATE, is_stamp, read_stamps
from chped_lib.files.table import heading_words
from chped_lib.model.arrays import Array

# Headings that mean time, the more telling first.
HEADINGS = (
    "datetime",
    "timestamp",
    "dateandtime",
    "duration",
    "hour",
    "hours",
    "time",
    "date",
    "day",
)
OR_A_STEP = "or give the length of every row with step_hours=."


class Timing(NamedTuple):
    times: list[datetime] | None
    hours: Array | float
    notes: list[str]


def time_columns(header: Sequence[str], first: Sequence[Any], taken: Sequence[int]) -> list[int]:
    """Return the column of times, or one of dates and then one of times of day, or none."""
    free = {i: "".join(heading_words(name)) for i, name in enumerate(header) if i not in taken}
    named = [i for heading in HEADINGS for i in free if free[i] == heading]
    stamped = [i for i in dict.fromkeys([*named, *free]) if is_stamp(first[i])]
    clocks = [i for i in stamped if re.fullmatch(r"\d{1,2}:\d\d.*", str(first[i]))]
    dated = [i for i in stamped if i not in clocks]
    if dated and not re.search(r"\d:\d", str(first[dated[0]]).removesuffix(" 00:00:00")):
        counted = [i for i in named if free[i] in ("hour", "time") and str(first[i]).isdigit()]
        return [dated[0], *(clocks + counted)[:1]]
    return (dated + clocks + named)[:1]


def joined(day: Any, clock: Any) -> str:
    """Return a date and a time of day as one text."""
    if isinstance(clock, timedelta):
        clock = "{}:{:02}".format(*divmod(round(clock.total_seconds() / 60), 60))
    day = day.date() if isinstance(day, datetime) else day
    return f"{day} {clock}:00" if is_numeral(clock) else f"{day} {clock}"


def timing(
    heading: str, cells: list[Any], rows: list[int], step: float | None, day_first: bool | None
) -> Timing:
    """Read a column of times, which may be empty. A given `step` is the length of every row."""

    def place(index: int) -> str:
        return f"row {rows[index]}: {heading or 'the time'}"

    stamps, counted = [], bool(cells) and is_numeral(cells[0]) and not is_stamp(cells[0])
    if counted and not step:
        values = np.array(read_numbers(cells, place, None, comma_separated=True))
        counting = len(values) > 2 and len(set(np.diff(values))) == 1 and values[1] > values[0]
        word = "".join(heading_words(heading))
        if word in ("duration", "hours") and not counting and not re.search(r"\((?!h)", heading):
            return Timing(None, values, [f"The column {heading!r} is taken as each row's hours."])
        stamps = _from_hours(values, heading, place)
    elif cells and not counted:
        stamps = read_stamps(cells, place, day_first)
    dated = stamps and stamps[0].year > NO_DATE.year
    times = [stamp.replace(tzinfo=None) for stamp in stamps] if dated else None
    if step:
        return Timing(times, step, [])
    if len(stamps) < 2:
        lack = "only one time" if stamps else "no time column"
        return Timing(
            times,
            1,
            [f"There is {lack}, so each row counts as one hour; step_hours= changes that."],
        )
    if len(set(stamps)) <= 0.6 * len(stamps):
        raise ChpedError(
            f"{len(stamps)} rows have only {len(set(stamps))} different times in {heading!r}. Put "
            f"the whole date and time in one column, {OR_A_STEP}"
        )
    return Timing(times, *durations(stamps, rows))


def _from_hours(hours: Array, heading: str, place: Callable[[int], str]) -> list[datetime]:
    if not re.search(r"\bh(ours?)?\b", heading, re.IGNORECASE) or abs(hours).max() > 5e5:
        raise ChpedError(
            f"{place(0)} is {hours[0]:g}, a number of no known unit. Write dates and times, or "
            f"head the column hour, {OR_A_STEP}"
        )
    # Hours of the day start again each day. Hours of the year do not.
    days = np.cumsum(np.diff(hours, prepend=hours[0]) < 0) * (hours.max() <= 25)
    start = datetime.combine(NO_DATE, time())
    return [start + timedelta(hours=elapsed) for elapsed in (24 * days + hours).tolist()]
