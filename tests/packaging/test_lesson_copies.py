import pytest
from support.lesson_cells import LESSONS, cells, tags

from chped_lib.cli import main
from chped_lib.course import launch
from chped_lib.course.lessons import RECORD, copy_lessons


@pytest.fixture
def source(tmp_path):
    folder = tmp_path / "kit"
    folder.mkdir()
    for name in "abc":
        (folder / f"{name}.ipynb").write_bytes(b"first")
    return folder


def test_an_update_replaces_only_what_the_reader_has_not_changed(tmp_path, source):
    mine = tmp_path / "my lessons"
    assert set(copy_lessons(mine, source).values()) == {"copied"}
    (mine / "a.ipynb").write_bytes(b"my work")
    (mine / "c.ipynb").unlink()
    for lesson in source.iterdir():
        lesson.write_bytes(b"second")
    assert list(copy_lessons(mine, source).values()) == ["kept", "updated", "copied"]
    assert list(copy_lessons(mine, source).values()) == ["kept", "current", "current"]
    assert [path.read_bytes() for path in sorted(mine.glob("*b"))] == [
        b"my work",
        b"second",
        b"second",
    ]


@pytest.mark.parametrize("record", [None, b"", b"[1]", b"\xff"])
def test_with_no_usable_record_nothing_is_replaced(tmp_path, source, record):
    (tmp_path / "a.ipynb").write_bytes(b"my work")
    if record is not None:
        (tmp_path / RECORD).write_bytes(record)
    assert copy_lessons(tmp_path, source)["a.ipynb"] == "kept"
    assert (tmp_path / "a.ipynb").read_bytes() == b"my work"


def test_copy_only_copies_and_stops(tmp_path, capsys):
    assert main(["lab", str(tmp_path / "a b" / "é"), "--copy-only"]) == 0
    assert (tmp_path / "a b" / "é" / launch.FIRST_LESSON).is_file()
    assert "copied 00_start_here.ipynb" in capsys.readouterr().out


def test_a_homework_copy_loses_the_solutions_and_nothing_else(tmp_path, capsys):
    assert main(["lab", str(tmp_path), "--copy-only"]) == 0
    (tmp_path / launch.FIRST_LESSON).write_bytes(b"my work")
    assert main(["lab", str(tmp_path), "--copy-only", "--no-solutions"]) == 0
    assert "may still hold its worked solutions" in capsys.readouterr().out
    for path in LESSONS[1:]:
        copy = tmp_path / path.name
        assert cells(copy) == [cell for cell in cells(path) if "solution" not in tags(cell)]
        assert "Worked solution" not in copy.read_text(encoding="utf-8")


def test_a_folder_that_cannot_be_made_gets_one_line(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["lab", str(tmp_path / "file"), "--copy-only"]) == 1
    assert "cannot be copied here" in capsys.readouterr().err
