"""Find the table in a file: its separator or sheet, its header, and the rows under that."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from chped_lib.errors import ChpedError
from chped_lib.files.numerals import is_numeral
from chped_lib.files.rows import ABOVE_THE_HEADER, Reading, Row, readings, refuse_if_long

MEASURE = re.compile(r"[\[(]?(?:[$€£]|[kMG]W|rad|1/|-$)[\w/²³^·* $]*[\])]?")


@dataclass(frozen=True)
class RawTable:
    """Every row has a cell for each heading. The rows can be gone through once."""

    header: list[str]
    rows: Iterator[Row]
    comma_separated: bool
    title: str  # all the text above the header


def read_table(
    path: Path, fits: Callable[[list[str]], bool], wanted: str, sheet: str | None
) -> RawTable:
    """Return the table under the header that `fits`. `wanted` says what that is, and the mend."""
    found, widest = {}, list[str]()
    for way, reading in readings(path, sheet).items():
        top = [(number, [str(cell) for cell in cells]) for number, cells in _top(reading)]
        widest = max([widest, *(cells for _, cells in top[:10])], key=_filled)
        if headers := [row for row in top if fits(row[1])]:
            found[way] = reading, *max(headers, key=lambda row: _filled(row[1]))
    if not widest:
        raise ChpedError(f"the file is empty, or its first row is broken; it needs {wanted}")
    if not found:
        seen = ", ".join(f"{cell:.30}" for cell in widest[:12])
        raise ChpedError(f"the headings seem to be: {seen}. It needs {wanted}")
    way = max(found, key=lambda way: _filled(found[way][2]))
    if len(found) > 1 and way.startswith("sheet"):
        raise ChpedError(f"{' and '.join(found)} each hold such a table; choose one with sheet=.")
    reading, header_row, header = found[way]
    rows = _fitted((row for row in reading() if row[0] > header_row), header)
    if (first := next(rows, None)) and all(MEASURE.fullmatch(str(x)) for x in first[1] if x != ""):
        header = [f"{name} ({x})" if x else name for name, x in zip(header, first[1], strict=True)]
        first = next(rows, None)  # that was a row of units, such as MW
    if not first:
        raise ChpedError(f"there is nothing under the header in row {header_row}; add some rows.")
    above = [str(cell) for number, cells in _top(reading) if number < header_row for cell in cells]
    return RawTable(header, chain([first], rows), way == ",", " ".join(above))


def other_unit(text: str) -> str:
    """Return a unit of power or energy, other than MW, that some text mentions.

    >>> [other_unit(text) for text in ("Heat (GJ/h)", "load_kw", "Power [MW]", "Week 2")]
    ['GJ', 'kw', '', '']
    """
    units = r"[kgt]w(?:h|th|el?)?|mwh|[kmg]j|\w*btu|[kmg]cal|t/h|(?<=[(\[])(?:w|p\.?u|%)"
    found = re.search(rf"(?<![a-z])(?:{units})(?![a-z])", text, re.IGNORECASE)
    return found[0] if found else ""


def heading_words(heading: str) -> list[str]:
    """Return a heading's words, without its case or anything in brackets.

    >>> heading_words("P_max (MW)"), heading_words("Corner 1 power")
    (['p', 'max'], ['corner', '1', 'power'])
    """
    return re.findall(r"[^\W_]+", re.sub(r"\(.*?\)|\[.*?\]", " ", heading.casefold()))


def _top(reading: Reading) -> list[Row]:
    rows: list[Row] = []
    with suppress(ChpedError):  # with the wrong separator, quotation marks make no sense
        rows.extend(islice(reading(), ABOVE_THE_HEADER))
    return rows


def _filled(cells: list[str]) -> int:
    return sum(map(bool, cells))


def _fitted(rows: Iterator[Row], header: list[str]) -> Iterator[Row]:
    width = len(header)
    named = max(place for place, heading in enumerate(header, start=1) if heading)
    for count, (number, cells) in enumerate(rows, start=1):
        refuse_if_long(count)
        if stray := [cell for cell in cells[named:] if is_numeral(cell)]:
            raise ChpedError(
                f"row {number} has {stray[0]!r} beyond the last heading. Give that column a "
                "heading. If commas separate the cells, put quotes round any number with a comma."
            )
        yield number, cells[:width] + [""] * (width - len(cells))
