"""Give a reader their own copy of the lessons, without ever touching their work."""

import hashlib
import json
import os
from pathlib import Path

from chped_lib.errors import ChpedError
from chped_lib.files.bundled import NOTEBOOKS

# Fingerprints of the copies as they were made. A file that still matches holds nothing of the
# reader's, so a newer version may replace it.
RECORD = ".chped-lessons.json"


def copy_lessons(folder: Path, source: Path = NOTEBOOKS) -> dict[str, str]:
    """Copy the lessons, and return for each one "copied", "updated", "current" or "kept"."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        record = _read_record(folder / RECORD)
        outcomes = {}
        for lesson in sorted(source.glob("*.ipynb")):
            copy, latest = folder / lesson.name, _fingerprint(lesson)
            if not os.path.lexists(copy):
                outcome = "copied"
            elif not copy.is_file():
                outcome = "kept"
            elif (found := _fingerprint(copy)) == latest:
                outcome = "current"
            else:
                outcome = "updated" if found == record.get(lesson.name) else "kept"
            if outcome in ("copied", "updated"):
                _write(copy, lesson.read_bytes())
            if outcome != "kept":
                record[lesson.name] = latest
            outcomes[lesson.name] = outcome
        _write(folder / RECORD, json.dumps(record, indent=1).encode())
    except OSError as error:
        raise ChpedError(
            f"{folder}: the lessons cannot be copied here ({error.strerror}); "
            "name a folder that you can write to."
        ) from None
    return outcomes


def _fingerprint(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _read_record(path: Path) -> dict[str, str]:
    """With no usable record, every differing file counts as the reader's own."""
    try:
        return dict(json.loads(path.read_bytes()))
    except (FileNotFoundError, TypeError, ValueError):
        return {}


def _write(path: Path, content: bytes) -> None:
    """Write whole or not at all: half a lesson would later pass for the reader's work."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
