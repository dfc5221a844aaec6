"""Numbers as people write them: with a decimal point or comma, and with thousands marked."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any

from chped_lib.errors import ChpedError, one_of

SPACES = " '’\u00a0\u202f\u2009"
MARKS = {".": "point", ",": "comma"}
# For each decimal mark, what a number looks like. The other mark may only stand between thousands.
FORMS = {
    mark: re.compile(
        rf"[+\-−]?(?=[{mark}]?\d)(?:[1-9]\d{{0,2}}(?:[{other}{SPACES}]\d{{3}})+|\d*)"
        rf"(?:[{mark}]\d*)?(?:[eE][+\-−]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
FOR_PYTHON = {  # and how to respell it for float()
    mark: str.maketrans({mark: ".", "−": "-"} | dict.fromkeys(other + SPACES))
    for mark, other in (".,", ",.")
}
RECALCULATE = (
    "open the file in a spreadsheet, recalculate all (Ctrl+Shift+F9 in LibreOffice) and save it, "
    "so that the formula has a value"
)


def is_numeral(cell: Any, mark: str = "") -> bool:
    """Say whether a cell could be a number, with this decimal mark, or else with either."""
    if isinstance(cell, str):
        return bool(FORMS[mark or "."].fullmatch(cell) or FORMS[mark or ","].fullmatch(cell))
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def read_numbers(
    cells: Sequence[Any], place: Callable[[int], str], decimal: str | None, comma_separated: bool
) -> list[float]:
    """Read all of a file's numbers with one decimal mark. `place` names a cell by its index.

    >>> read_numbers(["1.234", "0,5"], str, decimal=None, comma_separated=False)
    [1234.0, 0.5]
    """
    misfits = {}  # for each mark, the first cell that cannot be read with it
    for mark in [one_of(decimal, "decimal", MARKS)] if decimal else MARKS:
        misfits[mark] = next((i for i, x in enumerate(cells) if not is_numeral(x, mark)), -1)
    if not (marks := [mark for mark, index in misfits.items() if index < 0]):
        raise ChpedError(_why_unreadable(cells, place, misfits))
    if len(marks) == 2:
        # Where commas separate the cells, a point is a decimal point unless a number says not.
        doubtful = "," if comma_separated else ".,"
        for index, cell in enumerate(cells):
            if isinstance(cell, str) and any(mark in cell for mark in doubtful):
                one, other = (_value(cell, mark) for mark in marks)
                raise ChpedError(
                    f"{place(index)} is {cell!r}, which could be {one:g} or {other:g}, and no "
                    'other number settles it. Name the decimal mark: decimal="." or decimal=",".'
                )
    values = [_value(cell, marks[0]) for cell in cells]
    for index in (i for i, value in enumerate(values) if not math.isfinite(value)):
        raise ChpedError(f"{place(index)} is {cells[index]!r:.40}; give a finite number.")
    return values


def _value(cell: Any, mark: str) -> float:
    return float(str(cell).translate(FOR_PYTHON[mark if isinstance(cell, str) else "."]))


def _why_unreadable(
    cells: Sequence[Any], place: Callable[[int], str], misfits: dict[str, int]
) -> str:
    for index, cell in enumerate(cells):
        if cell == "":
            return f"{place(index)} is empty; fill it in, or delete the row."
        if not is_numeral(cell):
            formula = str(cell).startswith("=")
            mend = RECALCULATE if formula else "give a finite number, with no unit or other text"
            return f"{place(index)} is {str(cell)!r:.40}; {mend}."
    clashes = " and ".join(
        f"{place(index)} is {cells[index]!r}, which cannot be read with a decimal {MARKS[mark]}"
        for mark, index in misfits.items()
    )
    return f"{clashes}; use one decimal mark throughout."
