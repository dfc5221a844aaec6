"""Every solution is taken from its notebook, which is the only place where it is written."""

import pytest
from support.lesson_cells import LESSONS, exercises, names_before

from chped_lib import ChpedError
from chped_lib.exercises import check
from chped_lib.exercises.checking import EXERCISES

IN_LESSONS = {exercise.name: exercise for path in LESSONS for exercise in exercises(path)}
LISTED_MISTAKES = [
    pytest.param(name, hint, wrong, id=f"{name}-{place}")
    for name, judge in EXERCISES.items()
    for place, (hint, wrong) in enumerate(getattr(judge, "mistakes", {}).items())
]


def reply(name, code):
    exercise = IN_LESSONS[name]
    names = dict(names_before(exercise.lesson, name))
    exec(code, names)
    return eval(exercise.check, names)


def test_the_checkers_and_the_lessons_have_the_same_exercises():
    assert set(IN_LESSONS) == set(EXERCISES)


@pytest.mark.parametrize("name", IN_LESSONS)
def test_the_solution_passes_and_the_stub_is_not_attempted(name):
    feedback = reply(name, IN_LESSONS[name].solution)
    assert feedback.status == "correct" and feedback, feedback
    blank = reply(name, IN_LESSONS[name].stub)
    assert blank.status == "not attempted" and not blank


@pytest.mark.parametrize(("name", "hint", "wrong"), LISTED_MISTAKES)
def test_each_listed_mistake_draws_its_own_hint(name, hint, wrong):
    feedback = check(name, wrong)
    assert feedback.status == "wrong" and feedback.message.startswith(hint)


RD = "rng.random(position.shape)"


@pytest.mark.parametrize(
    ("name", "right", "slip", "hint"),
    [
        ("u3-cost", "(power, heat)", "(heat, power)", "changed places"),
        ("u3-cost", " + 0.011 * heat * power", "", "cross term"),
        ("u3-cost", "0.6 * heat", "0.6", "misprints"),
        ("u3-cost", "power**2", "power * 2", "it should be 5"),
        ("u3-cost", "power**2", "power^2", "written **"),
        ("u3-cost", "36 * power", "power(36)", "Is a * missing"),
        ("how-far-at-30", "(30 - 14.5 - 0.031 * 40) / (2 * 0.0345)", "206", "next MW up"),
        (
            "how-far-at-30",
            "(30 - 14.5 - 0.031 * 40) / (2 * 0.0345)",
            "207.6",
            "close, but too high",
        ),
        ("inside-u2", "<= 180", "<= 135.6", "U3's limit"),
        ("inside-u2", "<= 180", "< 180", "most heat. With power=215, heat=180, you return False"),
        ("inside-u2", "0 <= heat", "0 < heat", "least heat"),
        ("deepest-dent", "(44, 0)", "(44, 1.2)", "only by 0.497 MW"),
        ("by-hand", '185, 40, 0], "heat": [0, 50', '160, 40, 0], "heat": [0, 40', "case 1"),
        ("network-loss", "power @ B @ power", "power * B * power", "use @"),
        ("network-loss", "B0 @ power", "B0 * power", "use @"),
        ("new-velocity", "* (own_best", "* abs(own_best", "direction is lost"),
        ("new-velocity", "* (swarm_best", "* abs(swarm_best", "direction is lost"),
        ("new-velocity", "return ", "return position + ", "new position"),
        (
            "most-profit",
            "max(price - 50, 0)",
            "(price - 50) if price > 50 else None",
            "price=26.78",
        ),
        ("new-velocity", "2.05", "2.04", "from 0.00 to 2.04"),
        ("new-velocity", RD, f"{RD} ** 2", "not spread evenly"),
        ("new-velocity", "position.shape", "(len(position), 2)", "any number of particles and"),
        ("inertia-weight", "/ iterations", "/ 200", "need not have 200"),
        ("inertia-weight", "(first - last)", "0.5", "need not be 0.5"),
        ("inertia-weight", "(first - last)", "(first - 0.4)", "does not depend on last."),
        ("inertia-weight", "(first - last)", "abs(first - last)", "first=0.2, last=0.4"),
        ("unstable-winner", "0.5, 4.4", "0.2, 6", "Try less acceleration."),
        ("unstable-winner", "0.5, 4.4", "1, 0.4", "less inertia and more acceleration"),
        ("unstable-winner", "0.5, 4.4", "0.5, 4", "exactly on the boundary"),
        ("neutral-angle", "shares[abs(means - 1).argmin()]", "0.8", "close, but too low"),
        ("count-the-stuck", "round", "", "whole number"),
        ("count-the-stuck", "50 *", "25 *", "TVIW_PSO's column"),
        ("negative-price", "130, 115", "522.8, 0", "at any price"),
        ("nearest-cusp", "(power - p_min)", "power", "divide (power - p_min)"),
        ("nearest-cusp", "round((power - p_min) / spacing)", "(power // spacing)", "rounds down"),
        ("own-rule", "kicks * chosen", "kicks * chosen * 1000", "never settle"),
        ("own-rule", "return ", "", "`return` missing"),
        ("own-rule", "* chosen", "* chosne", "raised NameError"),
        ("marginal-heat", " + 0.031 * power", "", "cross term"),
        ("marginal-heat", "2 * 0.03", "0.03", "the 2 is missing"),
        ("inside-u2", "0 <= heat <= 180 and ", "", "heat is not tested"),
        ("inside-u2", "<=", "<", "outline belongs"),
        ("deepest-dent", "(40, 75)", "(44, 10)", "each side of corner B"),
        ("deepest-dent", "(40, 75)", "(43.8, 20)", "That midpoint is"),
        ("deepest-dent", "(40, 75)", "(40.3, 75)", "but only by"),
        ("deepest-dent", "(44, 0), (40, 75)", "(0, 44), (75, 40)", "changed places"),
        ("by-hand", "185, 40", "180, 40", "5 MW too little power"),
        ("by-hand", "[0, 185", "[5, 180", "leave them idle"),
        ("by-hand", "185, 40", "180, 45", "Move U3"),
        ("by-hand", '"power"', '"Power"', 'Give {"power"'),
        ("network-loss", "power @ B @ power", "(power * B * power).sum()", "use @"),
        ("network-loss", "power @ B @ power", "power * B * power", "shape (2, 2)"),
        ("new-velocity", RD, "rng.random()", "shared by all particles"),
        ("new-velocity", RD, "rng.random(2)", "shared by all particles"),
        ("new-velocity", RD, "rng.random((len(position), 1))", "power and heat share"),
        ("new-velocity", RD, "0.5", "Nothing is random"),
        ("new-velocity", RD, "rng.normal(size=position.shape)", "uniform number"),
        ("new-velocity", RD, "np.random.default_rng(0).random(position.shape)", "every call"),
        ("new-velocity", RD, "(rd := locals().get('rd', rng.random(position.shape)))", "afresh"),
        ("new-velocity", "2.05", "1.5", "from 0.00 to 1.50"),
        (
            "new-velocity",
            "own_best - position",
            "position - own_best",
            "sign of the pull to the own",
        ),
        ("new-velocity", " + to_swarm_best", "", "left out the pull to the swarm's best"),
        ("new-velocity", "return velocity + ", "return ", "keep its velocity"),
        ("speed-limit", "0.02", "0.15", "too coarse"),
        ("speed-limit", "0.02", "0.001", "too slow"),
        ("speed-limit", "0.02", "2", "15% is 0.15"),
        ("constriction", "- 4 * phi", "+ 4 * phi", "φ² + 4φ"),
        ("constriction", "abs", "", "absolute value"),
        ("unstable-winner", "0.5, 4.4", "0.7, 2.8", "is stable"),
        ("unstable-winner", "0.5, 4.4", "1.1, 4", "less inertia"),
        ("unstable-winner", "0.5, 4.4", "0, 3.6", "more acceleration"),
        ("unstable-winner", "0.5, 4.4", "4.4, 0.5", "changed places"),
        ("cauchy-term", "(rd - 0.5)", "rd - 0.5", "Brackets"),
        ("four-figures", "ddof=1", "", "ddof=1"),
        ("negative-price", "130, 115", "200, 115", "costs 26.78"),
        ("negative-price", "130, 115", "115, 130", "inside the shape"),
        ("own-rule", " + kicks * chosen", "", "shows no win"),
        ("room-to-grow", "for hour in year)", "for hour in year) + 0.1", "cannot be served"),
        ("trials-needed", ">= 0.8", ">= 0.5", "You need 80%"),
        ("trials-needed", ">= 0.8", ">= 0.95", "fewer trials"),
    ],
)
def test_a_slip_in_the_worked_solution_draws_its_hint(name, right, slip, hint):
    assert right in IN_LESSONS[name].solution
    feedback = reply(name, IN_LESSONS[name].solution.replace(right, slip))
    assert feedback.status == "wrong" and hint in feedback.message, feedback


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
