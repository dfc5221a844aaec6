"""Find each student's answers among the files that were handed in. They are only ever data."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from typing import Any

from chped_lib.course.assignments.inbox import files_in
from chped_lib.errors import ChpedError
from chped_lib.exercises.answer_sheet import FORMAT, MEDIA_TYPE, file_stem
from chped_lib.files.text import decoded


@dataclass
class Submission:
    """One student's answers by task, if there are any, and what the lecturer should know."""

    answers: dict[str, Any] | None = None
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Sheet:
    file: PurePath
    entries: dict[str, dict[str, Any]]  # for each task, its answer and when that was saved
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
    for file, read in files_in(place):
        named = named_in(file)
        try:
            code, entries = _contents(read())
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
            found[owner].notes.append(f"The file {file} holds no saved answer.")
            continue
        if owner not in named:
            found[owner].notes.append(f"Renamed: {file} is from this student's handout.")
        sheets[owner].append(_Sheet(file, entries, bool(others)))
    for student, submission in found.items():
        _choose(submission, sheets[student])
    return found, strays


def _choose(submission: Submission, sheets: list[_Sheet]) -> None:
    """Take each task's latest answer, since a student may have worked on two computers."""
    if not sheets:
        submission.notes.insert(0, "Not marked." if submission.notes else "Missing.")
        return
    used = [sheet for sheet in sheets if not sheet.doubtful] or sheets
    latest = _latest(pair for sheet in used for pair in sheet.entries.items())
    submission.answers = {task: entry["answer"] for task, entry in latest.items()}
    if len(sheets) > 1:
        files = ", ".join(str(sheet.file) for sheet in used)
        how = "Each task's latest answer was marked, from"
        how = "The same answers are in" if all(x.entries == latest for x in sheets) else how
        submission.notes.append(f"Repeated. {how} {files}.")


def _latest(entries: Iterable[tuple[str, dict[str, Any]]]) -> dict[str, dict[str, Any]]:
    """Go by the times inside, since a download loses the files' own."""
    return dict(sorted(entries, key=lambda pair: pair[1]["saved"]))


def _finder_of_ids(codes: Mapping[str, str]) -> Callable[[PurePath], list[str]]:
    """An id counts if no letter or digit touches it, and if it is not part of a longer id there."""
    stems = {file_stem(student).casefold(): student for student in codes}
    longest_first = "|".join(map(re.escape, sorted(stems, key=len, reverse=True)))
    pattern = re.compile(rf"(?<![^\W_])(?:{longest_first})(?![^\W_])")
    return lambda file: list(
        dict.fromkeys(map(stems.__getitem__, pattern.findall(str(file).casefold())))
    )


def _contents(raw: bytes) -> tuple[str, dict[str, dict[str, Any]]]:
    """Return the code of a file's problem, and its latest entry for each task."""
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
    return code, _latest(entries)


def _in_outputs(notebook: dict[str, Any]) -> Iterator[Any]:
    for cell in notebook["cells"]:
        for output in cell.get("outputs", ()):
            if MEDIA_TYPE in output.get("data", ()):
                yield output["data"][MEDIA_TYPE]
