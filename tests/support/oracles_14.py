"""Lesson 14's entries for oracles.py."""


def a_cleaner_dispatch(rng):
    after = rng.uniform(0, 200)
    return *rng.uniform(0, 20_000, 2), after + 10 ** rng.uniform(-2, 2), after


def an_hour_of_a_tank(rng):
    level, next_level = rng.uniform(0, 300, 2) * (rng.random(2) < 0.8)
    return level, next_level, rng.choice([0, 0.01, rng.random()])


FUNCTIONS = {
    "cost-per-tonne": (
        a_cleaner_dispatch,
        {"fuel_before": "3842", "fuel_after": "4403", "co2_before": "55.1", "co2_after": "46.4"},
    ),
    "leaking-tank": (an_hour_of_a_tank, {"level": "100", "next_level": "80", "loss": "0.01"}),
}
TASKS = {"size-the-tank": lambda x, worked: x == worked}
