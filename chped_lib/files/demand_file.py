"""Read a series of demands from a table. docs/files.md describes what is accepted."""

import os
import re
import warnings
from collections.abc import Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from chped_lib.errors import ChpedError, instance, located, number
from chped_lib.files.durations import durations
from chped_lib.files.numerals import is_numeral, read_numbers
from chped_lib.files.stamps import NO_DATE, is_stamp, read_stamps
from chped_lib.files.table import heading_words, read_table
from chped_lib.model.arrays import Array
from chped_lib.model.demands import Demands

FILLERS = {"demand", "load", "in", "mw", "mwth", "mwel", "mwe", "kw", "kwth", "gw", "th", "el"}
DATES, CLOCKS = {"date", "day"}, {"time", "hour", "hours"}
TIMES = DATES | CLOCKS | {"datetime", "timestamp", "dateandtime"}


def load_demands(
    path: str | os.PathLike[str],
    *,
    power: str = "power",
    heat: str = "heat",
    time: str | None = None,
    power_scale: float | None = None,
    heat_scale: float | None = None,
    step_hours: float | None = None,
    decimal: str | None = None,
    day_first: bool | None = None,
    sheet: str | None = None,
) -> Demands:
    """Load a .csv or .xlsx series. `power`, `heat` and `time` name its columns.

    A column of times is found unasked, and `time=""` ignores it.
    Each scale multiplies its column, to give MW or MWth. With `step_hours`, every row lasts that
    long, whatever the times say. The last three arguments are needed only if an error asks for one.
    """
    if not isinstance(path, str | os.PathLike):
        raise ChpedError(f'the path is {path!r:.60}; give a file name, as "week.csv".')
    for argument, name in (("power", power), ("heat", heat), ("time", time or "")):
        instance(name, argument, str, "the heading of a column, in quotes")
    if day_first is not None:
        instance(day_first, "day_first", bool, "True")
    step = None if step_hours is None else number(step_hours, "step_hours", 1e-6)
    names, scales = {"power": power, "heat": heat}, {"power": power_scale, "heat": heat_scale}
    with located(str(path)):
        wanted = f"columns headed {power!r} and {heat!r}; name your own with power= and heat=."
        fits = lambda header: all(_matches(header, name) for name in names.values())  # noqa: E731
        table = read_table(Path(path).expanduser(), fits, wanted, sheet)
        places = [_column(table.header, name, argument) for argument, name in names.items()]
        rows, cells, clock, remarks = _gather(table.header, table.rows, places, time)

        def place(index: int) -> str:
            return f"row {rows[index // 2]}: {table.header[places[index % 2]]}"

        values = np.array(read_numbers(cells, place, decimal, table.comma_separated))
        for index in np.flatnonzero(values < 0)[:1]:
            raise ChpedError(f"{place(index)} is {cells[index]}; a demand must be 0 or more.")
        amounts = [
            values[side::2] * _scale(table.header[places[side]], product, scale)
            for side, (product, scale) in enumerate(scales.items())
        ]
        times, hours, notes = _timing(clock, rows, step, day_first)
        if remarks:
            notes.append(
                f"Rows with text but no demand: {len(remarks)}, the first is {remarks[0]}."
            )
        demands = Demands(*amounts, hours=hours, times=times, notes=notes)
    for note in notes:
        warnings.warn(f"{path}: {note}", stacklevel=2)
    return demands


def _matches(header: Sequence[str], name: str) -> list[int]:
    """Return the columns with just this heading, or failing that, with it and a unit."""

    def bare(heading: str) -> list[str]:
        return [word for word in heading_words(heading) if word not in FILLERS]

    exact = [i for i, heading in enumerate(header) if heading.casefold() == name.strip().casefold()]
    return exact or [
        i for i, heading in enumerate(header) if bare(heading) == heading_words(name) != []
    ]


def _column(header: Sequence[str], name: str, argument: str) -> int:
    if len(found := _matches(header, name)) != 1:
        listing = ", ".join(repr(header[place]) for place in found or range(len(header)))
        raise ChpedError(
            f"{len(found)} columns match {name!r}, among {listing}; give exactly one heading "
            f"with {argument}=, and rename any that are the same."
        )
    return found[0]


def _gather(
    header: list[str], all_rows: Any, places: list[int], time: str | None
) -> tuple[list[int], list[Any], dict[str, list[Any]], list[str]]:
    """Return the rows' numbers, their powers and heats in turn, their times, and other rows."""
    rows, cells, remarks = [], [], []
    timed: list[int] | None = None
    clock: list[Any] = []
    for row, line in all_rows:
        pair = [line[place] for place in places]
        if line == header or (
            pair == ["", ""] and not any(is_numeral(x) or is_stamp(x) for x in line)
        ):
            remarks.append(f"row {row}")
            continue
        if timed is None:
            named = [_column(header, time, "time")] if time else []
            timed = _time_columns(header, line, places) if time is None else named
        rows.append(row)
        cells += pair
        if timed:
            clock.append(line[timed[0]] if len(timed) == 1 else _joined(*(line[i] for i in timed)))
    if not rows:
        raise ChpedError("no row has a demand; fill in the columns for power and heat.")
    return rows, cells, {header[timed[0]]: clock} if timed else {}, remarks


def _time_columns(header: list[str], first: list[Any], taken: list[int]) -> list[int]:
    """Return the column of times, or a column of dates and then one of times of day."""
    free = {i: "".join(heading_words(name)) for i, name in enumerate(header) if i not in taken}
    stamped = [i for i in free if is_stamp(first[i])]
    clocks = [i for i in stamped if re.fullmatch(r"\d{1,2}:\d\d.*", str(first[i]))]
    dated = [i for i in stamped if i not in clocks]
    dated.sort(key=lambda i: free[i] not in TIMES)
    if dated and not re.search(r"\d:\d", str(first[dated[0]]).removesuffix(" 00:00:00")):
        counted = [i for i in free if free[i] in ("hour", "hours") and is_numeral(first[i])]
        return [dated[0], *(clocks + counted)[:1]]
    return (dated + clocks + [i for i in free if free[i] in TIMES])[:1]


def _joined(day: Any, clock: Any) -> str:
    if isinstance(clock, timedelta):
        clock = (
            f"{round(clock.total_seconds()) // 3600}:{round(clock.total_seconds()) // 60 % 60:02}"
        )
    day = day.date() if isinstance(day, datetime) else day
    return f"{day} {clock}:00" if is_numeral(clock) else f"{day} {clock}"


def _scale(heading: str, product: str, scale: float | None) -> float:
    if scale is None and (unit := re.search(r"(?<![a-z])([kg]w|mwh)", heading, re.IGNORECASE)):
        raise ChpedError(
            f"the column {heading!r} is not in MW ({unit[1]}). Give the factor that makes it MW, "
            f"such as {product}_scale=0.001 for kW, or 4 for MWh in each quarter of an hour."
        )
    return number(1 if scale is None else scale, f"{product}_scale", low=0)


def _timing(
    clock: dict[str, list[Any]], rows: list[int], step: float | None, day_first: bool | None
) -> tuple[list[datetime] | None, Array | float, list[str]]:
    if not clock:
        guess = "There is no time column, so each row counts as one hour; step_hours= changes that."
        return None, step or 1, [] if step else [guess]
    ((heading, cells),) = clock.items()

    def place(index: int) -> str:
        return f"row {rows[index]}: {heading or 'the time'}"

    if is_numeral(cells[0]) and not is_stamp(cells[0]):
        counts = read_numbers(cells, place, None, comma_separated=True)
        if step:
            return None, step, []
        if not re.search(r"\bh(ours?)?\b", heading, re.IGNORECASE) or max(map(abs, counts)) > 1e7:
            raise ChpedError(
                f"{place(0)} is {cells[0]}, a number of no known unit. Write dates and times, or "
                "head the column hour, or give the length of each row with step_hours=."
            )
        start = datetime.combine(NO_DATE, datetime.min.time())
        days = np.cumsum(np.diff(counts, prepend=0) <= -23)  # hours that start again each day
        stamps = [start + timedelta(int(d), hours=h) for d, h in zip(days, counts, strict=True)]
    else:
        stamps = read_stamps(cells, place, day_first)
    times = [stamp.replace(tzinfo=None) for stamp in stamps] if stamps[0].year > 1900 else None
    if step or len(set(stamps)) < 2:
        guess = "There is only one time, so each row counts as one hour; step_hours= changes that."
        return times, step or 1, [] if step else [guess]
    return times, *durations(stamps, rows)
