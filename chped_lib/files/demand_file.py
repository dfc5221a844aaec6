"""Read a series of demands from a table. docs/files.md describes what is accepted."""

import os
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from chped_lib.errors import ChpedError, instance, located, number
from chped_lib.files.numerals import is_numeral, read_numbers
from chped_lib.files.row_times import joined, time_columns, timing
from chped_lib.files.stamps import is_stamp
from chped_lib.files.table import RawTable, heading_words, other_unit, read_table
from chped_lib.model.demands import Demands

FILLERS = {"demand", "load", "in", "mw", "mwth", "mwel", "mwe", "kw", "kwth", "gw", "th", "el"}
SUMMARY = re.compile(r"(grand )?(total|sum|mean|average|max(imum)?|min(imum)?)s?:?", re.IGNORECASE)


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
        table = read_table(
            Path(path).expanduser(),
            lambda row: all(_matches(row, name) for name in names.values()),
            wanted,
            sheet,
        )
        places = [_column(table.header, name, argument) for argument, name in names.items()]
        rows, cells, clock, remarks = _gather(table, places, time)

        def place(index: int) -> str:
            return f"row {rows[index // 2]}: {table.header[places[index % 2]]}"

        values = np.array(read_numbers(cells, place, decimal, table.comma_separated))
        for index in np.flatnonzero(values < 0)[:1]:
            raise ChpedError(f"{place(index)} is {cells[index]}; a demand must be 0 or more.")
        amounts = [
            values[side::2] * _scale(table.header[places[side]], table.title, product, scale)
            for side, (product, scale) in enumerate(scales.items())
        ]
        times, hours, notes = timing(*clock, rows, step, day_first)
        if remarks:
            notes.append(
                f"Rows with text but no demand: {len(remarks)}, the first is row {remarks[0]}."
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
    table: RawTable, places: list[int], time: str | None
) -> tuple[list[int], list[Any], tuple[str, list[Any]], list[int]]:
    """Return the rows' numbers, their powers and heats in turn, their times, and other rows."""
    header, rows, cells, remarks = table.header, [], [], []
    timed: list[int] | None = None
    clock: list[Any] = []
    for row, line in table.rows:
        pair = [line[place] for place in places]
        if line == header or (
            pair == ["", ""] and not any(is_numeral(x) or is_stamp(x) for x in line)
        ):
            remarks.append(row)
            continue
        if isinstance(line[0], str) and SUMMARY.fullmatch(line[0]):
            raise ChpedError(f"row {row} is labelled {line[0]!r}, so it is no demand; delete it.")
        if timed is None:
            named = [_column(header, time, "time")] if time else []
            timed = time_columns(header, line, places) if time is None else named
        rows.append(row)
        cells += pair
        if timed:
            clock.append(line[timed[0]] if len(timed) == 1 else joined(*(line[i] for i in timed)))
    if not rows:
        raise ChpedError("no row has a demand; fill in the columns for power and heat.")
    return rows, cells, (header[timed[0]] if timed else "", clock), remarks


def _scale(heading: str, title: str, product: str, scale: float | None) -> float:
    says_mw = re.search(r"mw(?!h)", heading, re.IGNORECASE)
    if scale is None and (unit := other_unit(heading) or (not says_mw and other_unit(title))):
        raise ChpedError(
            f"the column {heading!r} is not in MW, as the file speaks of {unit}. Give the factor "
            f"that makes it MW, such as {product}_scale=0.001 for kW, or 1 if it is right already."
        )
    return number(1 if scale is None else scale, f"{product}_scale", low=0)
