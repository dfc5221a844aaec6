"""Numbers as people write them: with a decimal point or comma, and with thousands marked."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any

from chped_lib.errors import ChpedError, one_of

SPACES = " '’\u00a0\u202f\u2009"
NAMES = {".": "point", ",": "comma"}
# For each decimal mark, what a number looks like. The other mark may only stand between thousands.
FORMS = {
    mark: re.compile(
        rf"[+\-−]?(?=[{mark}]?\d)(?:[1-9]\d{{0,2}}(?:[{other}{SPACES}]\d{{3}})+|\d*)"
        rf"(?:[{mark}]\d*)?(?:[eE][+\-−]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
PLAIN = {
    mark: str.maketrans({mark: ".", "−": "-"} | dict.fromkeys(other + SPACES))
    for mark, other in (".,", ",.")
}


def is_numeral(cell: Any) -> bool:
    """Say whether a cell could be a number."""
    if isinstance(cell, str):
        return any(form.fullmatch(cell) for form in FORMS.values())
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def read_numbers(
    cells: Sequence[Any], place: Callable[[int], str], decimal: str | None, comma_separated: bool
) -> list[float]:
    """Read all of a file's numbers with one decimal mark. `place` names a cell by its index.

    >>> read_numbers(["1.234", "0,5"], str, decimal=None, comma_separated=False)
    [1234.0, 0.5]
    """
    # For each mark, the first cell that cannot be read with it.
    against = {
        mark: next((i for i, x in enumerate(cells) if not _fits(x, mark)), None) for mark in FORMS
    }
    possible = [one_of(decimal, "decimal", FORMS)] if decimal else list(FORMS)
    marks = [mark for mark in possible if against[mark] is None]
    if not marks:
        raise _unreadable(cells, place, {mark: against[mark] or 0 for mark in possible})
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


def _fits(cell: Any, mark: str) -> bool:
    return bool(FORMS[mark].fullmatch(cell)) if isinstance(cell, str) else is_numeral(cell)


def _value(cell: Any, mark: str) -> float:
    return float(str(cell).translate(PLAIN[mark if isinstance(cell, str) else "."]))


def _unreadable(
    cells: Sequence[Any], place: Callable[[int], str], against: dict[str, int]
) -> ChpedError:
    for index, cell in ((i, x) for i, x in enumerate(cells) if not is_numeral(x)):
        if cell == "":
            return ChpedError(f"{place(index)} is empty; fill it in, or delete the row.")
        mend = "give a finite number, with no unit or other text"
        if str(cell).startswith("="):
            mend = "open the file in a spreadsheet, recalculate all (Ctrl+Shift+F9 in LibreOffice) "
            mend += "and save it, so that the formula has a value"
        return ChpedError(f"{place(index)} is {str(cell)!r:.40}; {mend}.")
    clashes = " and ".join(
        f"{place(index)} is {cells[index]!r}, which cannot be read with a decimal {NAMES[mark]}"
        for mark, index in against.items()
    )
    return ChpedError(f"{clashes}; use one decimal mark throughout.")
