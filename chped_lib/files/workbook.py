"""The cells of an .xlsx workbook, as numbers and text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from itertools import repeat
from typing import Any

from chped_lib.errors import ChpedError
from chped_lib.files.stamps import clock_text
from chped_lib.files.stated_units import SYMBOL
from chped_lib.files.text import refuse_if_large

SIGNATURE = b"PK\x03\x04"
LITERAL = re.compile(r'"(.*?)"|\\([A-Za-z/])')  # in a number format


class Measured(float):
    """A number that its cell's format shows with a unit, as 0.0 "kW" does."""

    unit: str


class Workbook:
    def __init__(self, raw: bytes) -> None:
        self._raw = raw
        with _explained():
            self._archive = zipfile.ZipFile(io.BytesIO(raw))
            refuse_if_large(
                sum(x.file_size for x in self._archive.filelist), "unpacked, the file is"
            )
            self._values = self._open(data_only=True)
        self.names = [page.title for page in self._values.worksheets]
        self.visible = [name for name in self.names if self._values[name].sheet_state == "visible"]

    def rows(self, name: str) -> Iterator[list[Any]]:
        with _explained():
            source = self._archive.read(self._values[name]._worksheet_path)
            yield from _unmerged(self._cells(name, source), source)

    def _cells(self, name: str, source: bytes) -> Iterator[list[Any]]:
        """A formula that no spreadsheet has worked out is given as its text, and never as 0."""
        has_formulas = re.search(rb"[<:]f[ >]", source)
        formulas = self._open(data_only=False)[name].iter_rows() if has_formulas else repeat(())
        # A program that cannot calculate stores 0 for each formula, and sets this flag.
        stale = re.search(rb'fullCalcOnLoad="[1t]', self._archive.read("xl/workbook.xml"))
        for row, written in zip(self._values[name].iter_rows(), formulas, strict=False):
            cells = [_plain(cell, self._values.epoch) for cell in row]
            for place, formula in (
                (i, x.value) for i, x in enumerate(written) if x.data_type == "f"
            ):
                unknown = row[place].value is None and row[place].data_type == "n"
                if unknown or (stale and cells[place] in (0, "00:00:00")):
                    cells[place] = getattr(formula, "text", str(formula))
            yield cells

    def _open(self, data_only: bool) -> Any:
        from openpyxl import load_workbook

        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            book = load_workbook(io.BytesIO(self._raw), read_only=True, data_only=data_only)
        for page in book.worksheets:
            page.reset_dimensions()  # some programs write a size that would cut rows off
        return book


def _unmerged(rows: Iterator[list[Any]], source: bytes) -> Iterator[list[Any]]:
    """A merged cell stands for each of its rows, and if it is a unit, for each of its columns."""
    from openpyxl.utils import range_boundaries

    # openpyxl tells of merged cells only if it holds the whole sheet in memory.
    blocks = (range_boundaries(x.decode()) for x in re.findall(rb'mergeCell ref="(.+?)"', source))
    corners = {(top, left - 1): (bottom, right) for left, top, right, bottom in blocks}
    filling: dict[int, tuple[int, Any]] = {}
    for number, cells in enumerate(rows, start=1):
        for place in (place for place in range(len(cells)) if (number, place) in corners):
            bottom, right = corners[number, place]
            right = right if SYMBOL.fullmatch(str(cells[place]).strip("([ ])")) else place + 1
            filling |= dict.fromkeys(range(place, right), (bottom, cells[place]))
        for place, value in ((at, x) for at, (bottom, x) in filling.items() if number <= bottom):
            cells += [""] * (place + 1 - len(cells))
            cells[place] = value
        yield cells


def _plain(cell: Any, epoch: datetime) -> Any:
    value = cell.value
    if isinstance(value, datetime) and value.year <= epoch.year + 1:  # 24:00 is stored as day 1
        value -= max(epoch, datetime(1899, 12, 31))
    if isinstance(value, time):
        value = datetime.combine(epoch, value) - epoch
    if isinstance(value, timedelta):
        return clock_text(value / timedelta(hours=1))
    if isinstance(value, datetime):  # a spreadsheet's times are a few microseconds off
        return f"{value + timedelta(seconds=0.5):%Y-%m-%d %H:%M:%S}"
    if type(value) in (int, float) and (shown := LITERAL.findall(cell.number_format.split(";")[0])):
        value = Measured(value)
        value.unit = "".join(map("".join, shown)).strip()
    return "" if value is None else value


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except ChpedError:
        raise
    except Exception as error:  # openpyxl raises whatever its zip and XML readers do
        raise ChpedError(
            f"it cannot be opened as a workbook ({error}); save it again as .xlsx."
        ) from None
