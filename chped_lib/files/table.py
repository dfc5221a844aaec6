"""Find the table in a file: its separator or sheet, its header, and the rows under that."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

from chped_lib.errors import ChpedError
from chped_lib.files.numerals import is_numeral
from chped_lib.files.rows import Row, readings

MOST_ROWS = 500_000
ABOVE_THE_HEADER = 100  # rows that may hold a title


@dataclass(frozen=True)
class RawTable:
    """Every row has a cell for each heading. The rows can be gone through once."""

    header: list[str]  # with any row of units added in brackets
    rows: Iterator[Row]
    comma_separated: bool
    title: str  # all the text above the header


def read_table(
    raw: bytes,
    sheet: str | None,
    wanted: str,
    fits: Callable[[list[str]], bool],
    holds_units: Callable[[list[str], list[Any]], bool],
) -> RawTable:
    """Return the table under the header that `fits`. `wanted` says what that is, and the mend."""
    ways = readings(raw, sheet)
    tops = {way: _top(reading()) for way, reading in ways.items()}
    found = [(way, *row) for way, top in tops.items() for row in top if fits(row[1])]
    if not found:
        raise ChpedError(f"{_seen(tops)} It needs {wanted}")
    if len(sheets := {way: 1 for way, _, _ in found if way.startswith("sheet")}) > 1:
        raise ChpedError(f"{' and '.join(sheets)} each hold such a table; choose one with sheet=.")
    way, header_row, names = max(found, key=lambda header: sum(map(bool, header[2])))
    rows, header = _fitted((row for row in ways[way]() if row[0] > header_row), names), names
    for number, cells in rows:
        under = ["" if cell == name else cell for cell, name in zip(cells, names, strict=True)]
        if any(map(is_numeral, under)) or not holds_units(names, under):
            above = " ".join(" ".join(top) for at, top in tops[way] if at < header_row)
            return RawTable(header, chain([(number, cells)], rows), way == ",", above)
        header = [f"{name} ({x})" if x else name for name, x in zip(header, under, strict=True)]
    raise ChpedError(f"there are no numbers under the header in row {header_row}; add some rows.")


def heading_words(heading: str) -> list[str]:
    """Return a heading's words, without its case or anything in brackets.

    >>> heading_words("P_max (MW)"), heading_words("Corner 1 power")
    (['p', 'max'], ['corner', '1', 'power'])
    """
    plain = unicodedata.normalize("NFKC", heading).casefold()
    return re.findall(r"[^\W_]+", re.sub(r"(?s)\(.*?\)|\[.*?\]", " ", plain))


def _top(reading: Iterator[Row]) -> list[Row]:
    rows: list[Row] = []
    with suppress(ChpedError):  # with the wrong separator, quotation marks make no sense
        rows.extend((at, list(map(str, cells))) for at, cells in islice(reading, ABOVE_THE_HEADER))
    return rows


def _seen(tops: dict[str, list[Row]]) -> str:
    """Quote the row that is most like a header: the first with the most words."""

    def headings(*ways: str) -> str:
        rows = (cells for way in ways for _, cells in tops[way])
        best = max(rows, key=lambda cells: sum(x[:1].isalpha() for x in cells))
        return ", ".join(repr(cell[:300]) for cell in best[:100] if cell)

    filled = [way for way in tops if tops[way]]
    if not filled:
        return "the file is empty, or its first row is broken."
    if len(filled) > 1 and filled[0].startswith("sheet"):
        each = "; ".join(f"{way} has {headings(way)}" for way in filled)
        return f"no sheet has the headings: {each}. You can choose one with sheet=."
    return f"the headings seem to be: {headings(*filled)}."


def _fitted(rows: Iterator[Row], header: list[str]) -> Iterator[Row]:
    width = len(header)
    named = max(place for place, heading in enumerate(header, start=1) if heading)
    for count, (number, cells) in enumerate(rows, start=1):
        if count > MOST_ROWS:
            raise ChpedError(f"it has more than {MOST_ROWS:,} rows, which is the limit; split it.")
        if stray := [cell for cell in cells[named:] if is_numeral(cell)]:
            raise ChpedError(
                f"row {number} has {stray[0]!r} beyond the last heading. Give that column a "
                "heading. If commas separate the cells, put quotes round any number with a comma."
            )
        yield number, cells[:width] + [""] * (width - len(cells))
