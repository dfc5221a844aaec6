"""The rows of a .csv or .xlsx file, before anything is known about what they mean."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, TypeAlias

from chped_lib.errors import ChpedError, one_of
from chped_lib.files.text import decoded
from chped_lib.files.workbook import SIGNATURE, Workbook

Row: TypeAlias = tuple[int, list[Any]]  # its number as a spreadsheet shows it, and its cells


def readings(raw: bytes, sheet: str | None) -> dict[str, Callable[[], Iterator[Row]]]:
    """Return each way to read a file: by each separator, or by each of a workbook's sheets.

    Empty rows are left out, text is trimmed, and an empty cell is "".
    """
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise ChpedError("this is an old .xls workbook, or has a password; save it as plain .xlsx.")
    if raw.startswith(SIGNATURE) and b"opendocument" in raw[:100]:
        raise ChpedError("this is an .ods spreadsheet; save it as .xlsx or .csv.")
    if raw.startswith(SIGNATURE):
        book = Workbook(raw)
        names = book.visible if sheet is None else [one_of(sheet, "sheet", book.names)]
        return {f"sheet {name!r}": partial(_sheet, book, name) for name in names}
    text = decoded(raw)
    return {separator: partial(_split, text, separator) for separator in "\t;,|"}


def _sheet(book: Workbook, name: str) -> Iterator[Row]:
    for number, cells in enumerate(book.rows(name), start=1):
        yield from _unless_empty(number, cells)


def _split(text: str, separator: str) -> Iterator[Row]:
    lines = (line[0] for line in re.finditer(r".*\n|.+", text))
    tidied = (re.sub(f'" +(?=[{separator}\n]|$)', '"', x) if '" ' in x else x for x in lines)
    reader, start = csv.reader(tidied, delimiter=separator, skipinitialspace=True, strict=True), 1
    try:
        for cells in reader:
            yield from _unless_empty(start, cells)
            start = reader.line_num + 1
    except csv.Error as error:
        raise ChpedError(
            f"row {start} cannot be split into cells ({error}); check that each of its "
            "quotation marks has a partner."
        ) from None


def _unless_empty(number: int, cells: Iterable[Any]) -> list[Row]:
    cells = [x.strip().strip("\ufeff\u200b") if isinstance(x, str) else x for x in cells]
    return [(number, cells)] if cells.count("") < len(cells) else []
