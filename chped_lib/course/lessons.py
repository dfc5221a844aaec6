"""Give a reader their own copy of the lessons, with or without the worked solutions."""

import json
from pathlib import Path

from chped_lib.course.copies import Copies
from chped_lib.errors import ChpedError
from chped_lib.files.bundled import NOTEBOOKS

RECORD = ".chped-lessons.json"


def copy_lessons(
    folder: Path, source: Path = NOTEBOOKS, *, solutions: bool = True
) -> dict[str, str]:
    """Copy the lessons, and return for each one "copied", "updated", "current" or "kept"."""
    return Copies(folder, RECORD).update(lesson_files(source, solutions=solutions))


def lesson_files(source: Path, *, solutions: bool) -> dict[str, bytes]:
    """Return each notebook in a folder, by its file's name."""
    files = {}
    for path in sorted(source.glob("[!.]*.ipynb")):
        try:
            content = path.read_bytes()
            files[path.name] = content if solutions else _without_solutions(content)
        except (OSError, ValueError, LookupError, TypeError) as error:
            raise ChpedError(f"{path} cannot be read as a notebook ({error}).") from None
    return files


def _without_solutions(content: bytes) -> bytes:
    notebook = json.loads(content)
    notebook["cells"] = [
        cell for cell in notebook["cells"] if "solution" not in cell["metadata"].get("tags", ())
    ]
    return (json.dumps(notebook, indent=1, ensure_ascii=False) + "\n").encode()
