"""`chped mark`: from the files that were handed in to a gradebook and pages of feedback."""

from pathlib import Path

from chped_lib.course.assignments.assign import RECORD
from chped_lib.course.assignments.feedback import feedback_page
from chped_lib.course.assignments.gradebook import MARKS, open_gradebook, printable, save_gradebook
from chped_lib.course.assignments.key import KEY, load_key
from chped_lib.course.assignments.marking import TYPED_OVER, mark_student
from chped_lib.course.assignments.submissions import gather
from chped_lib.course.copies import Copies
from chped_lib.errors import ChpedError
from chped_lib.exercises.answer_sheet import file_stem
from chped_lib.progress import progress_bar

FEEDBACK = "feedback"


def mark(folder: Path, submissions: Path) -> list[str]:
    """Mark every student in the key, and return what to tell the lecturer."""
    if not (folder / KEY).exists():
        raise ChpedError(f"{folder} has no {KEY}; first name the folder that `chped assign` made.")
    copies = Copies(folder, RECORD)
    with copies.locked():
        key = load_key(folder)
        codes = {student: problem.code for student, problem in key.problems.items()}
        handed_in, strays = gather(submissions, codes)
        marked, pages, book = {}, {}, open_gradebook(folder, codes)
        with progress_bar(len(codes), shown=True, what="Marking") as done:
            for student in codes:
                marked[student] = result = mark_student(student, key, handed_in[student], book)
                pages[f"{FEEDBACK}/{file_stem(student)}.html"] = feedback_page(student, key, result)
                done(1)
        # The lecturer may have saved the file since it was read.
        if open_gradebook(folder, codes) != book:
            raise ChpedError(f"{folder / MARKS} changed during the marking; run this again.")
        rows = {codes[student]: result.row for student, result in marked.items()}
        save_gradebook(folder, book, rows, {codes[x]: marked[x].computed for x in marked})
        outcomes = copies.update(pages)

    said = [f"Marked {sum(x.handed_in for x in marked.values())} of {len(marked)} students."]
    said += [f"  {student}: {' '.join(x.notes)}" for student, x in marked.items() if x.notes]
    said += [f"  Nobody's: {note}" for note in strays]
    if any(TYPED_OVER in row for row in rows.values()):
        said.append(f"Text that you typed over the marker's own is now under {TYPED_OVER!r}.")
    if waiting := sum(None in result.marks.values() for result in marked.values()):
        said.append(
            f"Written answers to mark: {waiting}. Type the points under 'judgement', save, and "
            "run this again."
        )
    said += [f"Kept your changed {name}." for name, how in outcomes.items() if how == "kept"]
    said.append(f"The marks are in {(folder / MARKS).resolve()}")
    said.append(f"Send each student their own page from {(folder / FEEDBACK).resolve()}")
    return list(map(printable, said))
