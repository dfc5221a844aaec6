"""One student's row of marks: what the answers earn, and then whatever the lecturer has typed."""

import json
from dataclasses import dataclass

from chped_lib.course.assignments.gradebook import HEADINGS, Gradebook, as_number, as_text
from chped_lib.course.assignments.key import Key
from chped_lib.course.assignments.scoring import Score, score
from chped_lib.course.assignments.submissions import Submission

TYPED_OVER = "typed over"  # takes what was typed in a column that the marker must keep up to date
LONGEST_NOTE = 2000


@dataclass(frozen=True)
class Marked:
    """`row` is for the gradebook, and `computed` is what the marker alone made of it."""

    scores: dict[str, Score]
    marks: dict[str, float | None]  # for each task and the total; None until the lecturer marks it
    row: dict[str, str]
    computed: dict[str, str]
    notes: list[str]
    handed_in: bool


def mark_student(student: str, key: Key, submission: Submission, book: Gradebook) -> Marked:
    problem, answers, notes = key.problems[student], submission.answers, list(submission.notes)
    code, before = problem.code, book.computed.get(problem.code, {})
    scores = {task: score(task, (answers or {}).get(task), problem) for task in key.points}
    marks, computed, typed = dict[str, float | None](), dict[str, str](), dict[str, str]()

    def enter(heading: str, earned: float | None, most: float) -> None:
        marks[heading] = None if earned is None else round(earned, 2)
        computed[heading] = "" if earned is None else f"{marks[heading]:g}"
        if not (cell := book.typed(code, heading, computed[heading])):
            return
        typed[heading] = cell
        if (given := as_number(cell)) is None or not 0 <= given <= most:
            notes.append(f"Your {heading} mark {cell!r} is not counted: give 0 to {most:g}.")
            return
        marks[heading] = given
        if earned is not None and given != round(earned, 2):
            notes.append(f"Your {heading} mark is kept, in place of {computed[heading]}.")

    for task, points in key.points.items():
        result = scores[task]
        notes += [f"The {task} answer earns nothing: {result.fault}"] * bool(result.fault)
        enter(task, None if result.share is None else points * result.share, points)
        # The answer that a typed mark was given for is remembered for as long as that mark stands.
        seen, now = f"{task} answer", json.dumps(result.answer)
        retyped = f"{task} typed" in before and not book.stands(code, task)
        computed[seen] = before.get(seen, now) if task in typed and not retyped else now
        computed |= {f"{task} typed": typed[task]} if task in typed else {}
        if computed[seen] != now:
            notes.append(f"The {task} answer has changed since you marked it.")
    out_of = sum(key.points.values())
    enter("total", sum(mark or 0 for mark in marks.values()), out_of)

    ours = {"id": student, "name": key.names[student], "out of": f"{out_of:g}"}
    ours |= {"note": " ".join(notes)[:LONGEST_NOTE], "code": code}
    if "judgement" in scores:
        ours["written answer"] = (scores["judgement"].answer or {}).get("text", "")
    computed |= {heading: as_text(text) for heading, text in ours.items()}
    found = book.rows.get(code, {})
    moved = [f"Under {x}: {cell}" for x in ours if (cell := book.typed(code, x, computed[x]))]
    cells = computed | typed | {"comment": found.get("comment", "")}
    row = {heading: cells[heading] for heading in HEADINGS if heading in cells}
    if moved:
        kept = [found[TYPED_OVER]] if found.get(TYPED_OVER) else []
        row[TYPED_OVER] = " | ".join([*kept, *map(as_text, moved)])
    return Marked(scores, marks, row, computed, notes, answers is not None)
