"""The rows of a .csv or .xlsx file, before anything is known about what they mean."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from chped_lib.errors import ChpedError, one_of
from chped_lib.files.text import decoded, read_bytes, refuse_if_large

MOST_ROWS = 500_000
ABOVE_THE_HEADER = 100  # rows that may hold a title
Row: TypeAlias = tuple[int, list[Any]]  # its number as a spreadsheet shows it, and its cells
Reading: TypeAlias = Callable[[], Iterator[Row]]


def readings(path: Path, sheet: str | None) -> dict[str, Reading]:
    """Return each way to read a file: by each separator, or by each of a workbook's sheets.

    Empty rows are left out, text is trimmed, and an empty cell is "".
    """
    raw = read_bytes(path)
    if raw.startswith(b"PK\x03\x04"):
        return _sheets(raw, sheet)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise ChpedError("this is an old .xls workbook, or has a password; save it as plain .xlsx.")
    text = decoded(raw)
    if text.count("\n") > MOST_ROWS:
        filled = re.finditer(r"^[ \t,;]*[^\s,;]", text, re.MULTILINE)
        refuse_if_long(sum(1 for _ in filled), spare=ABOVE_THE_HEADER)
    return {separator: partial(_split, text, separator) for separator in "\t;,|"}


def refuse_if_long(rows: int, spare: int = 0) -> None:
    if rows > MOST_ROWS + spare:
        raise ChpedError(f"it has more than {MOST_ROWS:,} rows, which is the limit; split it.")


def _split(text: str, separator: str) -> Iterator[Row]:
    lines = (line[0] for line in re.finditer(r".*\n|.+", text))
    tidied = (re.sub(f'" +(?=[{separator}\n]|$)', '"', x) if '" ' in x else x for x in lines)
    reader, start = csv.reader(tidied, delimiter=separator, skipinitialspace=True, strict=True), 1
    try:
        for cells in reader:
            if any(cells := [cell.strip().strip("\ufeff\u200b") for cell in cells]):
                yield start, cells
            start = reader.line_num + 1
    except csv.Error as error:
        raise ChpedError(
            f"row {start} cannot be split into cells ({error}); check that each of its "
            "quotation marks has a partner."
        ) from None


def _sheets(raw: bytes, sheet: str | None) -> dict[str, Reading]:
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            refuse_if_large(sum(x.file_size for x in archive.infolist()), "unpacked, the file is")
            parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
            counts = [
                (part.count(b"</c></row>"), bool(re.search(rb"[<:]f[ >]", part))) for part in parts
            ]
        refuse_if_long(max(rows for rows, _ in counts), spare=ABOVE_THE_HEADER)
        values = _workbook(raw, data_only=True)
        formulas = _workbook(raw, data_only=False) if any(some for _, some in counts) else None
    except ChpedError:
        raise
    except Exception as error:  # openpyxl raises whatever its zip and XML readers do
        raise _damaged(error) from None
    names = [page.title for page in values.worksheets if page.sheet_state == "visible"]
    chosen = names if sheet is None else [one_of(sheet, "sheet", values.sheetnames)]
    return {
        f"sheet {name!r}": partial(_cells, values[name], formulas and formulas[name])
        for name in chosen
    }


def _workbook(raw: bytes, data_only: bool) -> Any:
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
        return load_workbook(io.BytesIO(raw), read_only=True, data_only=data_only)


def _cells(values: Any, formulas: Any) -> Iterator[Row]:
    """A formula that no spreadsheet has worked out yet is given as its text, and not as empty."""
    for page in filter(None, (values, formulas)):
        page.reset_dimensions()  # some programs write a size that would cut rows off
    written = formulas.iter_rows(values_only=True) if formulas else None
    try:
        for number, row in enumerate(values.iter_rows(), start=1):
            cells = [cell.value for cell in row]
            for place, formula in enumerate(next(written) if written else ()):
                if cells[place] is None and row[place].data_type == "n":
                    cells[place] = formula
            cells = [x.strip() if isinstance(x, str) else "" if x is None else x for x in cells]
            if any(cell != "" for cell in cells):
                yield number, cells
    except Exception as error:
        raise _damaged(error) from None


def _damaged(error: Exception) -> ChpedError:
    return ChpedError(f"it cannot be opened as a workbook ({error}); save it again as .xlsx.")
