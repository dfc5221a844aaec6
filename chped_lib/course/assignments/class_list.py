"""Read the students' ids and names from a class list, as a spreadsheet or a platform saves it."""

import re
from dataclasses import dataclass
from pathlib import Path

from chped_lib.errors import ChpedError, located
from chped_lib.files.table import heading_words, read_page
from chped_lib.files.text import read_bytes

# Headings, without their spaces, and the likeliest first. The rarer ones are learning platforms'.
IDS = (
    *("id", "studentid", "idnumber", "studentnumber", "studentno", "matriculationnumber"),
    *("orgdefinedid", "sisuserid", "userid", "username", "identifier", "emailaddress", "email"),
)
FULL_NAMES = ("fullname", "studentname", "name", "student")
NAME_PARTS = ("firstname", "givenname", "forename", "lastname", "surname", "familyname")
SUMMARIES = ("total", "totals", "count", "mean", "average")  # in a last row that is no student
ROUNDED = re.compile(r"\d[.,]\d+E\+\d+", re.IGNORECASE)
LONGEST = 80  # characters, since an id names a file
MOST_STUDENTS = 2000


@dataclass(frozen=True)
class ClassList:
    """`names` goes from each id to a name, or to "". `notes` says what was read and passed over."""

    names: dict[str, str]
    notes: list[str]


def read_class_list(path: Path, column: str | None = None, sheet: str | None = None) -> ClassList:
    """Return the students. An id is text, so 0012 and 12 are different students."""
    wanted = IDS if column is None else (_squeezed(column),)
    mend = f"a column headed {column or 'id'!r}; add that heading, or name another with --column."
    with located(str(path)):
        page = read_page(read_bytes(path), sheet, mend, lambda row: bool(_places(row, wanted)))
        header = page.header[1]
        rows = {
            n: [*map(str, cells), *[""] * (len(header) - len(cells))] for n, cells in page.below
        }
        filled = (i for i in _places(header, wanted) if any(row[i] for row in rows.values()))
        if (place := next(filled, None)) is None:
            raise ChpedError(f"there are no ids under the header in row {page.header[0]}.")
        parts, whole = _places(header, NAME_PARTS), _places(header, FULL_NAMES)[:1]
        name_places = parts if len(parts) > 1 else parts + whole
        names, first_row = dict[str, str](), dict[str, int]()
        notes = [f"The ids are from the column {header[place]!r}."]
        for number, row in rows.items():
            student, name = row[place], " ".join(row[i] for i in name_places).strip()
            if not student or student.casefold().rstrip(":") in SUMMARIES:
                found = ", ".join(filter(None, row))
                notes.append(f"Row {number} has no id, so it gets no handout: {found!r:.70}")
            elif row != header:
                _check(student, number)
                if names.setdefault(student, name) != name:
                    raise ChpedError(
                        f"rows {first_row[student]} and {number} give the id {student!r} to "
                        "different names; correct one."
                    )
                if first_row.setdefault(student, number) != number:
                    notes.append(f"Row {number} repeats {student!r}, who gets one handout.")
        if len(names) > MOST_STUDENTS:
            raise ChpedError(
                f"it lists {len(names):,} ids; split it, to {MOST_STUDENTS:,} or fewer."
            )
    return ClassList(names, notes)


def _squeezed(heading: str) -> str:
    return "".join(heading_words(heading)) or heading


def _places(header: list[str], wanted: tuple[str, ...]) -> list[int]:
    found = list(map(_squeezed, header))
    return [place for name in wanted for place, heading in enumerate(found) if heading == name]


def _check(student: str, row: int) -> None:
    if ROUNDED.fullmatch(student):
        raise ChpedError(
            f"the id in row {row} is {student}, so a spreadsheet has rounded it; export the list "
            "again, and keep that column as text."
        )
    if len(student.encode()) > LONGEST or not student.isprintable() or student.startswith("="):
        raise ChpedError(
            f"the id in row {row} is {student!r:.100}; give plain text on one line, not a formula, "
            f"of at most {LONGEST} characters."
        )
