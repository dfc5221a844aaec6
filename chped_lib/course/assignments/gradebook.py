"""`marks.csv`, which the lecturer may type in, and which is then written again.

A hidden record holds each cell as the marker last worked it out. A cell that differs was typed.
"""

import csv
import io
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from unicodedata import category

from chped_lib.course.assignments.class_list import ROUNDED
from chped_lib.errors import ChpedError, located
from chped_lib.exercises.answer_forms import FIELDS
from chped_lib.files.table import read_page
from chped_lib.files.text import read_bytes
from chped_lib.files.writing import save_file

MARKS, RECORD = "marks.csv", ".chped-marks.json"
HEADINGS = ("id", "name", "total", "out of", *FIELDS, "comment", "note", "written answer", "code")
# Where a spreadsheet could start a formula: in a new cell, whichever separator it expects.
FORMULA = re.compile(r"""(^|;)(?=[\s"]*[=+\-@])""")
UNSEEN = re.compile(r"[\s'\ufeff\u200b]")


@dataclass
class Gradebook:
    """The file as it was found. Each row goes from a heading to its text."""

    headings: list[str] = field(default_factory=list)
    rows: dict[str, dict[str, str]] = field(default_factory=dict)  # by the problem's code
    other_rows: list[dict[str, str]] = field(default_factory=list)
    titles: list[list[str]] = field(default_factory=list)  # any rows above the header
    computed: dict[str, dict[str, str]] = field(default_factory=dict)  # the record, by code

    def typed(self, code: str, heading: str, now: str) -> str:
        """Return what the lecturer has typed in a cell. With no record, ours is taken as `now`."""
        cell, record = self.rows.get(code, {}).get(heading, ""), self.computed.get(code, {})
        ours = _same(cell, record.get(heading, now))
        return "" if ours and not self.stands(code, heading) else cell

    def stands(self, code: str, heading: str) -> bool:
        """Say whether a cell holds a mark that had been typed before the last marking."""
        earlier = self.computed.get(code, {}).get(f"{heading} typed")
        return earlier is not None and _same(self.rows.get(code, {}).get(heading, ""), earlier)


def open_gradebook(folder: Path, codes: Mapping[str, str]) -> Gradebook:
    """Read the marks as any spreadsheet saved them. `codes` goes from each id to its code."""
    if not (path := folder / MARKS).exists():
        return Gradebook()
    with located(str(path)):
        wanted = "its columns id and code; put them back, or rename the file to start afresh."
        # The first, since a student could write something that looks like a header.
        page = read_page(read_bytes(path), None, wanted, _is_the_header, first=True)
        rows = [(number, list(map(str, cells))) for number, cells in page.below]
        width = max((len(cells) for _, cells in rows), default=0)
        book = Gradebook(_distinct(page.header[1], width), titles=[row for _, row in page.above])
        known = set(codes.values())
        for number, cells in rows:
            row = dict(zip_longest(book.headings, cells, fillvalue=""))
            code = row["code"] if row["code"] in known else codes.get(row["id"])
            if not code:
                book.other_rows.append(row)
            elif book.rows.setdefault(code, row) != row:
                raise ChpedError(f"row {number} is a second one for {row['id']}; merge the two.")
    try:
        stored = json.loads((folder / RECORD).read_bytes())["rows"]
        book.computed = {code: {k: str(x) for k, x in row.items()} for code, row in stored.items()}
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        pass  # so every cell that differs from today's marks counts as typed
    return book


def save_gradebook(
    folder: Path,
    found: Gradebook,
    rows: Mapping[str, dict[str, str]],
    computed: Mapping[str, dict[str, str]],
) -> None:
    """Write the rows, by code, in the lecturer's order, with any columns and rows of their own."""
    merged = {code: found.rows.get(code, {}) | rows[code] for code in [*found.rows, *rows]}
    every = [*merged.values(), *found.other_rows]
    headings = list(dict.fromkeys([*found.headings, *(name for row in every for name in row)]))
    text = io.StringIO()
    csv.writer(text).writerows(
        [*found.titles, headings, *([row.get(name, "") for name in headings] for row in every)]
    )
    save_file(folder / MARKS, text.getvalue().encode("utf-8-sig"))
    save_file(folder / RECORD, json.dumps({"format": 1, "rows": computed}, indent=1).encode())


def as_text(words: str) -> str:
    """Put someone's words on one line, and keep a spreadsheet from running them as a formula.

    >>> as_text("=1+1; -2"), as_text("0012")
    ("'=1+1;' -2", '0012')
    """
    return FORMULA.sub(r"\1'", printable(" ".join(words.split())))


def printable(words: str) -> str:
    """Replace any character that a terminal might obey, or that a file could not hold."""
    return "".join("?" if category(x) in ("Cc", "Cs") else x for x in words)


def as_number(cell: str) -> float | None:
    """Read a mark, with either decimal sign.

    >>> as_number("1,5"), as_number("good")
    (1.5, None)
    """
    return float(cell.replace(",", ".")) if re.fullmatch(r"-?(\d+[.,]?\d*|[.,]\d+)", cell) else None


def _same(cell: str, text: str) -> bool:
    """As it saves, a spreadsheet may respell numbers, drop apostrophes and lose rare letters."""
    if (number := as_number(cell)) is not None:
        return number == as_number(text)
    if ROUNDED.fullmatch(cell):
        return text.isdigit()
    spellings = text, text.encode("cp1252", "replace").decode("cp1252")
    return any(UNSEEN.sub("", cell) == UNSEEN.sub("", words) for words in spellings)


def _is_the_header(row: list[str]) -> bool:
    return {"id", "code"} <= set(map(str.lower, row))


def _distinct(headings: list[str], width: int) -> list[str]:
    """Give a column with no heading, or with a repeated one, a heading of its own."""
    names: list[str] = []
    for place, name in enumerate(headings + [""] * (width - len(headings)), start=1):
        name = name.lower() if name.lower() in HEADINGS else name
        names.append(name if name and name not in names else f"{name} column {place}".strip())
    return names
