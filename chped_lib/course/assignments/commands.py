"""The arguments of `chped assign` and `chped mark`. The work is imported only when it is needed."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from chped_lib.errors import ChpedError
from chped_lib.exercises.answer_forms import FIELDS


def add_assign_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("class_list", metavar="CLASS", type=Path, help="a .csv or .xlsx file with an id column")
    about = "where the handouts and your key go; name it again to add a late student"
    add("folder", metavar="DIR", type=Path, help=about)
    about = f"such as cost=1,dispatch=6,prices (default: all of {', '.join(FIELDS)})"
    add("--tasks", metavar="TASK=POINTS,...", help=about)
    add("--question", metavar="TEXT", help="your own question for the written judgement")
    about = "the problems follow from this and the ids (default: a random one, kept in the key)"
    add("--secret", metavar="TEXT", help=about)
    add("--column", metavar="HEADING", help="the column that holds the ids")
    add("--sheet", metavar="NAME", help="the sheet that holds the class list")


def add_mark_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", metavar="DIR", type=Path, help="the folder that `chped assign` made")
    about = "a folder or a zip of all the answers files or notebooks; none of their code is run"
    add("submissions", metavar="SUBMISSIONS", type=Path, help=about)


def run_assign(given: Namespace) -> None:
    from chped_lib.course.assignments.assign import assign
    from chped_lib.course.assignments.class_list import read_class_list

    try:
        students = read_class_list(given.class_list.expanduser(), given.column, given.sheet)
    except ChpedError as error:
        raise ChpedError(str(error).replace("sheet=", "--sheet")) from None
    choices = {name: getattr(given, name) for name in ("tasks", "question", "secret")}
    print(*assign(students, given.folder.expanduser(), **choices), sep="\n")


def run_mark(given: Namespace) -> None:
    from chped_lib.course.assignments.mark import mark

    print(*mark(given.folder.expanduser(), given.submissions.expanduser()), sep="\n")
