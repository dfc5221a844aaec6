"""A right answer is Correct however it is written, and a checker's advice leads to one."""

import math
import re
import statistics

import numpy as np
import pytest

from chped_lib import Demand, load_plant, servable_demands
from chped_lib.exercises import Formula, check
from chped_lib.exercises.checking import EXERCISES

FOUR = load_plant("four-unit")
U2, U3 = FOUR.chp_units


def inside_by_lines(p, h):
    if h < 0 or h > 180:
        return False
    floor = 98.8 - 17.8 * h / 104.8 if h < 104.8 else 81 + (215 - 81) * (h - 104.8) / (180 - 104.8)
    return floor <= p <= 247 - 32 * h / 180


def inside_with_a_tolerance(p, h):
    floor, roof = U2.region.power_range(h)
    return np.all([h >= -1e-6, h <= 180 + 1e-6, p >= floor - 1e-6, p <= roof + 1e-6])


def loss_by_loops(p, b, b0, b00):
    units = range(len(p))
    pairs = sum(2 * p[i] * b[i][j] * p[j] for i in units for j in range(i))
    return pairs + sum((b[i, i] * p[i] + b0[i]) * p[i] for i in units) + b00


def velocity_by_loops(y, x, mine, ours, rng):
    for i, j in np.ndindex(x.shape):
        y[i, j] += 2.05 * rng.random() * (mine[i, j] - x[i, j])
        y[i, j] += rng.uniform(0, 2.05) * (ours[j] - x[i, j])
    return y


def velocity_in_one_draw(y, x, mine, ours, rng):
    first, second = rng.random((2, *x.shape))
    return (y + 2.05 * (second * (ours - x) + (1 - first) * (mine - x))).tolist()


def figures_without_numpy(costs):
    kept = [cost for cost in costs.tolist() if not math.isnan(cost)]
    return [min(kept), statistics.mean(kept), max(kept), statistics.stdev(kept)]


def shared_with_a_cap(power, high, shortfall):
    share = min(1, shortfall / sum(high - power))
    return [now + share * (most - now) for now, most in zip(power, high, strict=True)]


def cusp_by_search(power, p_min, frequency):
    cusps = p_min + np.pi / frequency * np.arange(10)
    return cusps[abs(cusps - power).argmin()]


RIGHT = {
    "u3-cost": [
        U3.fuel_cost,
        lambda p, h: np.polyval([0.0435, 36 + 0.011 * h, 1250], p) + h * (0.6 + 0.027 * h),
    ],
    "marginal-heat": [lambda p, h: (U2.fuel_cost(p, h + 1) - U2.fuel_cost(p, h - 1)) / 2],
    "how-far-at-30": [207, 206.67, 206.7, np.int64(207)],
    "inside-u2": [U2.region.contains, inside_by_lines, inside_with_a_tolerance],
    "deepest-dent": [np.array([[40, 75], [44, 0]]), [(44, 1.1), (40, 75)]],
    "leftovers": [lambda *made: np.array([200, 115]) - np.reshape(made, (2, 2)).sum(axis=0)],
    "network-loss": [
        loss_by_loops,
        lambda p, b, b0, b00: np.einsum("i,ij,j", p, b, p) + p @ b0 + b00,
    ],
    "new-velocity": [velocity_by_loops, velocity_in_one_draw],
    "inertia-weight": [
        lambda a, b, i, n: np.linspace(a, b, n + 1)[i],
        lambda a, b, i, n: np.interp(i, [0, n], [a, b]),
    ],
    "constriction": [lambda phi: (phi - 2 - (phi * (phi - 4)) ** 0.5) / 2],
    "cauchy-term": [lambda rd, angle=math.pi / 4: np.tan(angle * abs(rd - 0.5))],
    "neutral-angle": [0.803, 0.82, 0.842],
    "smallest-penalty": [26.28, 27, 27.28],
    "share-shortfall": [shared_with_a_cap],
    "four-figures": [figures_without_numpy],
    "count-the-stuck": [2, 2.0],
    "most-profit": [
        lambda price: max(made * (price - 50) for made in range(151)),
        lambda price: np.where(price > 50, 150 * price - 7500, 0),
    ],
    "nearest-cusp": [
        cusp_by_search,
        lambda p, low, f: low + math.pi / f * int((p - low) * f / math.pi + 0.5),  # ties go up
        lambda p, low, f: low + math.pi / f * math.ceil((p - low) * f / math.pi - 0.5),  # or down
        lambda p, low, f: p - math.remainder(p - low, math.pi / f),
    ],
    "total-bill": [lambda c, h: sum(x * y for x, y in zip(c, h, strict=True) if not math.isnan(x))],
    "egg-box": [
        lambda x, s: 10 * len(x) + sum(z * z - 10 * math.cos(math.tau * z) for z in x - s),
        lambda x, s: (x - s) @ (x - s) + 20 * np.sum(np.sin(np.pi * (x - s)) ** 2),
    ],
    "one-swarm-for-both": [(1, 0.2), [1.1, 0.1]],
    "in-a-corner": ["Easier.", "much easier"],
    "turn-the-trough": ["harder in ten dimensions only"],
    "cusps-on-five": ["it changes nothing", "nothing", "Changes  nothing."],
    "on-the-best": ["It flies on", '"flies on"'],
    "does-the-ranking-hold": ["changes", "The ranking changes."],
    "heat-and-the-next-megawatt": ["It is now higher"],
    "when-it-saves": ["larger in winter"],
    "weak-penalty": ["Below optimum"],
}


@pytest.mark.parametrize("name", RIGHT)
def test_other_ways_to_be_right(name):
    for answer in RIGHT[name]:
        assert check(name, answer), answer


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("cusps-on-five", "it changes"),
        ("cusps-on-five", "it helps or nothing"),
        ("midpoint", "sometimes"),
        ("midpoint", "not feasible"),
        ("heat-and-the-next-megawatt", "not higher"),
        ("weak-penalty", "the optimum"),
    ],
)
def test_words_that_only_resemble_the_right_ones_are_refused(name, answer):
    assert not check(name, answer)


def test_every_formula_has_dozens_of_different_inputs():
    formulas = {name: judge for name, judge in EXERCISES.items() if isinstance(judge, Formula)}
    assert formulas
    for name, formula in formulas.items():
        assert len({repr(case) for case in formula.cases}) >= 48, name


def test_a_small_error_is_shown_with_enough_digits_to_see_it():
    message = check(
        "u3-cost", lambda p, h: U3.fuel_cost(p, h) + 0.0003 * (p == 0) * (h == 0)
    ).message
    assert "you return 1250.0003; it should be 1250." in message


@pytest.mark.parametrize("start", [(0.2, 6), (1.2, 6), (1, 0.4), (0, 3.6), (0.9, 2.4), (0.7, 5.2)])
def test_the_advice_for_an_unstable_winner_leads_to_one_without_leaving_the_map(start):
    steps = {"inertia": np.array([0.1, 0]), "acceleration": np.array([0, 0.4])}
    point = np.array(start, dtype=float)
    for _ in range(12):
        if feedback := check("unstable-winner", point):
            return
        advice = feedback.message.replace("Go above it", "more acceleration")
        for way, what in re.findall(r"(more|less) (inertia|acceleration)", advice):
            point = (point + steps[what] * (1 if way == "more" else -1)).round(1)
        assert 0 <= point[0] <= 1.2 and 0 < point[1] <= 6
    pytest.fail(f"It ends at {point}: {feedback}")


def test_the_advice_for_a_negative_price_holds_all_along_the_floor():
    assert "within 2 MW of the floor of the shape, with 20 to 160 MWth" in str(
        check("negative-price", (200, 115))
    )
    shape = servable_demands(FOUR)
    for heat in range(20, 161, 28):
        for above in (0.1, 2):
            demand = Demand(shape.power_range(heat)[0] + above, heat)
            assert check("negative-price", (demand.power, demand.heat)), demand
