"""Find each student's answers among the files that were handed in. They are only ever data."""

import json
import re
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePath, PurePosixPath
from typing import Any

from chped_lib.errors import ChpedError
from chped_lib.exercises.answer_sheet import FORMAT, MEDIA_TYPE, file_stem
from chped_lib.files.text import decoded

MOST_BYTES = 20_000_000  # a handout with all of its outputs is about 1 MB
NOTHING = "holds no saved answer"


@dataclass
class Submission:
    """One student's answers by task, if there are any, and what the lecturer should know."""

    answers: dict[str, Any] | None = None
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Sheet:
    file: PurePath
    answers: dict[str, Any]
    saved: str  # when its last answer was given
    doubtful: bool  # the file bears another student's id


def gather(place: Path, codes: Mapping[str, str]) -> tuple[dict[str, Submission], list[str]]:
    """Return each student's submission, and notes on the files that are nobody's.

    `codes` has the code of each student's problem, by id. A file belongs to the student whose code
    it holds, or if it holds none, to the one whose id is in its path.
    """
    found = {student: Submission() for student in codes}
    sheets = {student: list[_Sheet]() for student in codes}
    owners, strays = {code: student for student, code in codes.items()}, list[str]()
    named_in = _finder_of_ids(codes)
    for file, read in _files(place):
        named = named_in(file)
        try:
            code, entries = _contents(file, read)
            if code not in owners:
                raise ChpedError("is from another assignment")
        except ChpedError as error:
            for notes in [found[student].notes for student in named] or [strays]:
                notes.append(f"The file {file} {error}.")
            continue
        owner = owners[code]
        # Platforms put numbers of their own into names, so one that has the owner's id is in order.
        others = [] if owner in named else named
        for other in others:
            found[other].notes.append(f"The file {file} is from the handout of {owner}.")
        if not entries:
            found[owner].notes.append(f"The file {file} {NOTHING}.")
            continue
        if owner not in named:
            found[owner].notes.append(f"Renamed: {file} is from this student's handout.")
        answers = {task: entry["answer"] for task, entry in entries.items()}
        saved = max(entry["saved"] for entry in entries.values())
        sheets[owner].append(_Sheet(file, answers, saved, bool(others)))
    for student, submission in found.items():
        _choose(submission, sheets[student])
    return found, strays


def _choose(submission: Submission, sheets: list[_Sheet]) -> None:
    """Take the latest, by the times inside, since a download loses the files' own."""
    if not sheets:
        submission.notes.insert(0, "Not marked." if submission.notes else "Missing.")
        return
    best = max(sheets, key=lambda sheet: (not sheet.doubtful, sheet.saved, len(sheet.answers)))
    submission.answers = best.answers
    if others := [sheet for sheet in sheets if sheet is not best]:
        same = all(sheet.answers == best.answers for sheet in others)
        files = ", ".join(str(sheet.file) for sheet in others)
        how = "the same answers are" if same else "other answers are"
        submission.notes.append(f"Repeated: {best.file} was marked, and {how} in {files}.")


def _finder_of_ids(codes: Mapping[str, str]) -> Callable[[PurePath], list[str]]:
    """An id counts if no letter or digit touches it, and if it is not part of a longer id there."""
    stems = {file_stem(student).casefold(): student for student in codes}
    longest_first = "|".join(map(re.escape, sorted(stems, key=len, reverse=True)))
    pattern = re.compile(rf"(?<![^\W_])(?:{longest_first})(?![^\W_])")
    return lambda file: list(
        dict.fromkeys(map(stems.__getitem__, pattern.findall(str(file).casefold())))
    )


def _files(place: Path) -> Iterator[tuple[PurePath, Callable[[], bytes]]]:
    """Yield each file in a folder or a zip, and those in its zips, with a way to read its start."""
    if not place.exists():
        raise ChpedError(f"there is no {place}; name the folder or the zip of submissions.")
    root = place if place.is_dir() else place.parent
    for path in sorted(place.rglob("*")) if place.is_dir() else [place]:
        name = PurePosixPath(path.relative_to(root).as_posix())
        if not path.is_file() or _hidden(name):
            continue
        archive = None
        with suppress(OSError, zipfile.BadZipFile, ValueError, NotImplementedError):
            archive = zipfile.ZipFile(path) if path.suffix.lower() == ".zip" else None
        if not archive:
            yield name, partial(_start_of, partial(path.open, "rb"))
            continue
        with archive:
            for member in archive.infolist():
                inner = PurePosixPath(member.filename.replace("\\", "/").lstrip("/"))
                if not member.is_dir() and not _hidden(inner):
                    yield name / inner, partial(_start_of, partial(archive.open, member))


def _hidden(name: PurePath) -> bool:
    return any(part.startswith((".", "__MACOSX")) and part != ".." for part in name.parts)


def _start_of(opener: Callable[[], Any]) -> bytes:
    try:
        with opener() as file:
            return bytes(file.read(MOST_BYTES + 1))
    except Exception as error:  # each way of packing a zip has errors of its own
        raise ChpedError(f"cannot be opened ({error})") from None


def _contents(file: PurePath, read: Callable[[], bytes]) -> tuple[str, dict[str, dict[str, Any]]]:
    """Return the code of a file's problem, and its latest entry for each task."""
    if len(raw := read()) > MOST_BYTES:
        raise ChpedError(f"is too large: the limit is {MOST_BYTES / 1e6:g} MB")
    if file.suffix.lower() == ".zip":
        raise ChpedError("is a zip that is damaged or lies inside another; unpack it")
    try:
        document = json.loads(decoded(raw))
        records = list(_in_outputs(document)) if "cells" in document else [document]
        if any(record["format"] > FORMAT for record in records):
            raise NotImplementedError
        code = str(records[-1]["code"] if records else document["metadata"]["chped"]["code"])
        entries = [
            (task, {"saved": str(entry["saved"]), "answer": entry["answer"]})
            for record in records
            if record["code"] == code
            for task, entry in record["answers"].items()
        ]
    except NotImplementedError:
        raise ChpedError("was saved by a newer kit; update yours") from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise ChpedError("is damaged, or is neither a handout nor its answers file") from None
    return code, dict(sorted(entries, key=lambda pair: pair[1]["saved"]))


def _in_outputs(notebook: dict[str, Any]) -> Iterator[Any]:
    for cell in notebook["cells"]:
        for output in cell.get("outputs", ()):
            if MEDIA_TYPE in output.get("data", ()):
                yield output["data"][MEDIA_TYPE]
