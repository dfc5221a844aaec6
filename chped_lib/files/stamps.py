"""Dates and times as people write them."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone
from typing import Any

from chped_lib.errors import ChpedError

DATE = re.compile(r"(\d{1,4})([./-]) ?(\d{1,2})\2 ?(\d{4}|\d{1,2})\.?(?:[T ,_]+|$)(.*)")
CLOCK = re.compile(
    r"(\d{1,2})(?:[:.h](\d\d)(?:[:.](\d\d)(?:[.,]\d+)?)?)? ?(?:([ap])\.?m\.?)? ?"
    r"(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?(?: ?[-–] ?\d{1,2}:\d\d)?",  # an interval counts by its start
    re.IGNORECASE,
)
NO_DATE = date(1900, 1, 1)  # the day given to a time that stands alone


def read_stamps(
    cells: Sequence[Any], place: Callable[[int], str], day_first: bool | None
) -> list[datetime]:
    """Read a column of times. `place` names a cell by its index.

    >>> str(read_stamps(["02/01/25 1:30 PM", "13/01/25 24:00"], str, day_first=None)[0])
    '2025-01-02 13:30:00'
    """
    orders = [True, False] if day_first is None else [day_first]
    if day_first is None and re.match(r"\d{1,2}\. ?\d{1,2}\.", str(cells[0])):
        orders = [True]  # nobody puts the month first between dots
    elif not any(map(_needs_an_order, cells)):
        orders = orders[:1]
    attempts = [_as_far_as_possible(cells, order) for order in orders]
    whole = [stamps for stamps in attempts if len(stamps) == len(cells)]
    if not whole:
        index = max(map(len, attempts))
        raise ChpedError(
            f"{place(index)} is {str(cells[index])!r:.40}, which is not a date or a time like the "
            'others. Write it as 2025-01-31 14:00, or skip times with time="" and step_hours=.'
        )
    for index in (i for i, pair in enumerate(zip(*whole, strict=True)) if len(set(pair)) > 1):
        one, other = (f"{stamps[index]:%d %B}" for stamps in whole)
        raise ChpedError(
            f"{place(index)} is {cells[index]!r}, which could be {one} or {other}, and no other "
            "date settles it. Say which with day_first=True or day_first=False."
        )
    stamps = whole[0]
    for index in (i for i, x in enumerate(stamps) if bool(x.tzinfo) != bool(stamps[0].tzinfo)):
        raise ChpedError(
            f"{place(index)} is {cells[index]!r}, and only some of the times have a time zone; "
            "give one with all, or with none."
        )
    days = 0
    for index in range(1, len(stamps)):  # times with no dates pass midnight when they go back
        if stamps[index].date() == NO_DATE:
            days += stamps[index] + timedelta(days) < stamps[index - 1]
            stamps[index] += timedelta(days)
    return stamps


def is_stamp(cell: Any) -> bool:
    return any(_as_far_as_possible([cell], order) for order in (True, False))


def _needs_an_order(cell: Any) -> bool:
    return isinstance(cell, str) and bool(re.match(r"\d{1,2}[./-] ?\d", cell))


def _as_far_as_possible(cells: Sequence[Any], day_first: bool) -> list[datetime]:
    stamps: list[datetime] = []
    with suppress(ValueError, OverflowError):
        stamps.extend(_stamp(cell, day_first) for cell in cells)
    return stamps


def _stamp(cell: Any, day_first: bool) -> datetime:
    if isinstance(cell, time):
        cell = datetime.combine(NO_DATE, cell)
    elif isinstance(cell, timedelta):
        cell = datetime.combine(NO_DATE, time()) + cell
    if isinstance(cell, datetime):  # a spreadsheet's times are a few microseconds off
        return (cell + timedelta(seconds=0.5)).replace(microsecond=0)
    text = " ".join(str(cell).split())
    if found := DATE.fullmatch(text):
        a, _, b, c, clock = found.groups()
        year, month, day = (a, b, c) if len(a) == 4 else (c, b, a) if day_first else (c, a, b)
        century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
        return _at(date(century + int(year), int(month), int(day)), clock or "0")
    if re.match(r"\d{1,2}:\d\d|\d{1,2} ?[AaPp]\.?[Mm]", text):
        return _at(NO_DATE, text)
    if re.fullmatch(r"(19|20)\d{6}([T ][\d:Z+-]+)?", text):
        return datetime.fromisoformat(text)
    return _with_a_months_name(text)


def _at(day: date, clock: str) -> datetime:
    if not (found := CLOCK.fullmatch(clock)):
        raise ValueError(clock)
    hour, minute, second = (int(part or 0) for part in found.groups()[:3])
    half, zone = (part.lower() for part in found.groups("")[3:])
    if hour > (12 if half else 24) or max(minute, second) > 59:
        raise ValueError(clock)
    hour = hour % 12 + 12 * (half == "p") if half else hour
    digits = re.sub(r"\D", "", zone).ljust(4, "0")
    offset = timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
    place = timezone(-offset if zone.startswith("-") else offset) if zone else None
    return datetime.combine(day, time(), place) + timedelta(0, 3600 * hour + 60 * minute + second)


def _with_a_months_name(text: str) -> datetime:
    from dateutil.parser import parse

    if not re.search(r"[A-Za-z]{3}", text):
        raise ValueError(text)
    # dateutil fills in whatever is missing. Two different fillings show whether anything was.
    fillings = datetime(2000, 1, 1), datetime(2004, 3, 3)
    one, other = (parse(text, default=filling, ignoretz=True) for filling in fillings)
    if one != other:
        raise ValueError(text)
    stamp: datetime = one
    return stamp
