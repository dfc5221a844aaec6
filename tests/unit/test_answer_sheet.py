"""The sheet says truly whether an answer is well formed and saved."""

import json

import numpy as np
import pytest

from chped_lib import ChpedError
from chped_lib.exercises import AnswerSheet
from chped_lib.exercises.answer_forms import FIELDS

SWARM = {"inertia": 0.7, "cognitive": 1.5, "social": 1.5, "particles": 10, "iterations": 9}


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path / "0012-answers-k1.json"


@pytest.fixture
def sheet(file, plant, demand):
    given = {"student": "0012", "code": "k1", "tasks": list(FIELDS), "budget": 100}
    return AnswerSheet(plant=plant, demand=demand, **given)


def saved(file):
    return {task: x["answer"] for task, x in json.loads(file.read_bytes())["answers"].items()}


def test_an_answer_is_on_disk_when_the_reply_says_so(sheet, file):
    reply = sheet.answer("cost", costs=np.arange(4))
    assert reply and repr(reply).endswith(f"{file.name} now holds 1 of 6 answers.")
    assert sheet.answer("swarm", **SWARM)
    assert saved(file) == {"cost": {"costs": [0, 1, 2, 3]}, "swarm": SWARM | {"inertia": [0.7] * 2}}
    assert repr(sheet).count("NOT ANSWERED") == 4


@pytest.mark.parametrize(
    ("task", "given", "cause"),
    [
        ("cost", {"costs": [1, 2, 3]}, "four numbers"),
        ("cost", {"costs": {1, 2, 3, 4}}, "four numbers"),
        ("cost", {"costs": [1, 2, 3, "4"]}, "without quotes"),
        ("cost", {"total": 1}, "exactly these: costs="),
        ("costs", {"costs": [1, 2, 3, 4]}, "Did you mean 'cost'"),
        ("rule", {"rule": "U2 regoin", "amount": 1}, "Did you mean 'U2 region'"),
        ("rule", {"rule": "U2 region", "amount": -1}, "amount is -1"),
        ("prices", {"power": np.nan, "heat": 1}, "finite"),
        ("swarm", SWARM | {"iterations": 10}, "use 110 scores; the budget is 100"),
        ("swarm", SWARM | {"particles": 2.5}, "whole number"),
        ("judgement", {"text": "x" * 2001}, "2001 characters"),
        ("judgement", {"text": "\n"}, "write some words"),
    ],
)
def test_an_ill_formed_answer_is_explained_and_not_saved(sheet, file, task, given, cause):
    reply = sheet.answer(task, **given)
    assert not reply and repr(reply).startswith("Not saved.") and cause in repr(reply)
    assert not file.exists()


@pytest.mark.parametrize("again", [..., "cheap"])
def test_a_gap_or_a_slip_leaves_the_earlier_answer(sheet, file, again):
    sheet.answer("prices", power=1, heat=2)
    assert "earlier answer is still saved" in repr(sheet.answer("prices", power=again, heat=3))
    assert saved(file) == {"prices": {"power": 1, "heat": 2}}


def test_an_infeasible_dispatch_does_not_replace_a_feasible_one(sheet, file):
    best = {"power": [0, 160, 40, 0], "heat": [0, 40, 75, 0]}
    assert "feasible, and costs 9257.0" in repr(sheet.answer("dispatch", **best))
    short = repr(sheet.answer("dispatch", **best | {"power": [0, 150, 40, 0]}))
    assert short.startswith("Not saved.") and "10 MW too little" in short
    assert saved(file) == {"dispatch": best}


def test_a_file_that_cannot_be_written_is_not_called_saved(file, plant, demand):
    (gone := file.parent / "gone").mkdir()
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(gone)
        sheet = AnswerSheet(
            student="1", code="k", tasks=["prices"], plant=plant, demand=demand, budget=9
        )
    gone.rmdir()
    reply = sheet.answer("prices", power=1, heat=2)
    assert not reply and "cannot be written" in repr(reply)


def test_a_damaged_file_is_not_written_over(sheet, file):
    file.write_bytes(b'{"answers": {"judgement": "my long essay')
    with pytest.raises(ChpedError, match="cannot be read; rename it"):
        sheet.answer("prices", power=1, heat=2)
    assert file.read_bytes().endswith(b"essay")
