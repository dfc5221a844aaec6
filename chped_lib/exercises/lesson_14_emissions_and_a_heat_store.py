"""The exercises of lesson 14."""

import numpy as np

from chped_lib.exercises.parts.answers import Judge, WrongAnswerError, as_number, as_numbers
from chped_lib.exercises.parts.cases import Case, between, seeded
from chped_lib.exercises.parts.choice import Choice
from chped_lib.exercises.parts.formula import Formula

SIZES = range(0, 241, 20)
BEST_SIZE = 60  # the lesson's tables give this, and a checker must answer at once
WRONG_SIZES = {
    0: "The first few MWh save more than they cost, so some tank is better than none.",
    140: "That was best at 1,200 $ a year. It still pays for itself, but do its last 20 MWh?",
    **dict.fromkeys((220, 240), "That saves the most fuel. Now take away what the tank costs."),
}


def _size_the_tank(answer: object) -> str:
    advice = "Give one of the sizes, in MWh: 0, 20, 40 and so on, up to 240."
    if float(as_numbers(answer, ())) == SIZES.index(BEST_SIZE):
        raise WrongAnswerError("That is a place in the list. Look it up in sizes.")
    size = int(as_number(answer, lambda size: size in SIZES, advice))
    if size == BEST_SIZE:
        return "Up to there, each step in size saves more than it costs. The next one does not."
    if size in WRONG_SIZES:
        raise WrongAnswerError(WRONG_SIZES[size])
    if size < BEST_SIZE:
        raise WrongAnswerError(f"{size} MWh is too small: 20 more would save more than they cost.")
    raise WrongAnswerError(f"{size} MWh is too large: its last 20 cost more than they save.")


def _a_cleaner_dispatch(rng: np.random.Generator) -> Case:
    fuel, co2 = between(rng, 1000, 9000), between(rng, 40, 120)
    extra, avoided = between(rng, -300, 900), between(rng, 0.1, 30)
    return fuel, round(fuel + extra, 1), co2, round(co2 - avoided, 1)


def _an_hour_of_a_tank(rng: np.random.Generator) -> Case:
    return between(rng, 0, 200), between(rng, 0, 200), between(rng, 0, 0.2, 3)


EXERCISES: dict[str, Judge] = {
    "cost-per-tonne": Formula(
        lambda fuel, new_fuel, co2, new_co2: (new_fuel - fuel) / (co2 - new_co2),
        [(4000, 4600, 55, 45), (4000, 4300, 55, 50), *seeded(_a_cleaner_dispatch)],
        arguments="fuel_before, fuel_after, co2_before, co2_after",
        wrong={
            (lambda fuel, new_fuel, co2, new_co2: (new_fuel - fuel) / (new_co2 - co2)): (
                "The sign is wrong. The tonnes avoided are before less after."
            ),
            (lambda fuel, new_fuel, co2, new_co2: (new_fuel - fuel) / new_co2): (
                "Divide by the tonnes avoided, and not by those still emitted."
            ),
            (lambda fuel, new_fuel, co2, new_co2: (new_fuel - fuel) / co2): (
                "Divide by the tonnes avoided, and not by all that were emitted."
            ),
            (lambda fuel, new_fuel, co2, new_co2: new_fuel / (co2 - new_co2)): (
                "Count only the extra fuel, and not the whole bill."
            ),
            (lambda fuel, new_fuel, co2, new_co2: (co2 - new_co2) / (new_fuel - fuel)): (
                "That is tonnes for each dollar. Turn it over."
            ),
            (lambda fuel, new_fuel, co2, new_co2: new_fuel - fuel / co2 - new_co2): (
                "Python divides before it subtracts, so each difference needs brackets."
            ),
            (lambda fuel, new_fuel, co2, new_co2: new_fuel - fuel): (
                "That is the extra fuel. Now divide it by the tonnes avoided."
            ),
        },
        explanation="It is how steeply the front rises between the two dispatches.",
    ),
    "price-on-valves": Choice(
        "jump down",
        {
            "slide down": "To slide, the turbine would have to run on top of an arch. Would it?",
            "rise at times": (
                "If a cleaner dispatch won at a low price, could a dirtier one win at a higher?"
            ),
        },
        explanation="The best dispatch stays on one cusp, until the price makes another cheaper.",
        framing="they",
    ),
    "leaking-tank": Formula(
        lambda level, next_level, loss: next_level - level * (1 - loss),
        [(50, 60, 0), (50, 50, 0.1), (100, 80, 0.01), (0, 20, 0.01), *seeded(_an_hour_of_a_tank)],
        wrong={
            (lambda level, next_level, loss: next_level - level): (
                "That tank loses nothing. The flow must also make up the loss."
            ),
            (lambda level, next_level, loss: level * (1 - loss) - next_level): (
                "The sign is wrong. A flow into the tank is positive."
            ),
            (lambda level, next_level, loss: next_level - level * (1 + loss)): (
                "That tank gains heat by itself. What is left is level * (1 - loss)."
            ),
            (lambda level, next_level, loss: next_level - level * loss): (
                "level * loss is what is lost. Start from what is left."
            ),
            (lambda level, next_level, loss: next_level - level + loss): (
                "The loss is a share of the level, and not a number of MWh."
            ),
            (lambda level, next_level, loss: next_level / (1 - loss) - level): (
                "The loss comes before the flow, so it is a share of level alone."
            ),
            (lambda level, next_level, loss: (next_level - level) * (1 - loss)): (
                "The tank loses a share of what it holds, and not of the flow."
            ),
        },
        explanation="The fuller the tank, the more it loses, so it pays to fill it late.",
    ),
    "tank-in-july": Choice(
        "almost nothing",
        {
            "more": "It could carry more of the night's heat. But is that heat dear in July?",
            "about as much": (
                "In January it replaced the boiler's heat. What would it replace in July?"
            ),
        },
        explanation="With the boiler idle, heat costs nearly the same in every hour.",
    ),
    "size-the-tank": _size_the_tank,
}
