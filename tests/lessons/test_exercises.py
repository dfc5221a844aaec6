"""What the checkers say to mistaken, broken and odd answers."""

import pytest

from chped_lib import ChpedError
from chped_lib.exercises import check
from chped_lib.exercises.checking import EXERCISES

LISTED_MISTAKES = [
    pytest.param(name, hint, wrong, id=f"{name}-{place}")
    for name, judge in EXERCISES.items()
    for place, (wrong, hint) in enumerate(getattr(judge, "wrong", {}).items())
]


def test_the_listed_mistakes_are_found():
    assert len(LISTED_MISTAKES) > len(EXERCISES)


@pytest.mark.parametrize(("name", "hint", "wrong"), LISTED_MISTAKES)
def test_each_listed_mistake_draws_its_own_hint(name, hint, wrong):
    feedback = check(name, wrong)
    assert feedback.status == "wrong" and feedback.message.startswith(hint)


def raises(power, heat):
    return power / (heat - heat)


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (raises, "power=100, heat=20, your function raised ZeroDivisionError at the line `return"),
        (lambda power, heat: None, "Is the word `return` missing?"),
        (lambda power, heat: (power, heat), "shape (2,); it should be one number"),
        (lambda power, heat: "12", "'12'; it should be one number"),
        (lambda power, heat: float("nan"), "should be finite"),
        (lambda power: 0, "should take (power, heat)"),
        (2989.475, "Give the function itself"),
    ],
)
def test_a_broken_function_gets_an_exact_message(answer, message):
    assert message in check("u3-cost", answer).message


@pytest.mark.parametrize("name", EXERCISES)
def test_no_answer_however_odd_raises_or_passes(name):
    odd = [None, "", "<b>", -1, 1e300, 10**400, 1j, [], [[1], [1, 2]], {}, object(), len, int]
    odd += [10**5000, (1e300, 1e300), (-1, -1), [(1e300, 0), (0, 1e300)]]
    odd += [{"power": [x] * 4, "heat": [x] * 4} for x in (-1, 1e300)]
    for answer in [*odd, lambda *_: 1 / 0, lambda *_: [None], lambda *_: 1j]:
        feedback = check(name, answer)
        assert feedback.status == "wrong" and not feedback
        assert feedback._repr_html_().count("<b>") == 1


def test_a_function_that_changes_its_inputs_cannot_spoil_the_next_try():
    def in_place(power, high, shortfall):
        power += shortfall * (high - power) / (high - power).sum()
        return power

    assert [check("share-shortfall", in_place).status for _ in range(2)] == ["correct"] * 2


def test_an_unknown_exercise_is_an_error():
    with pytest.raises(ChpedError, match="Did you mean 'midpoint'"):
        check("mid-point", "always")
