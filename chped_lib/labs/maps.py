"""The map lab: where a swarm settles, and where it succeeds, over inertia and acceleration."""

from functools import cache, partial
from itertools import product

import numpy as np

from chped_lib.exact.optimum import solve_exact
from chped_lib.labs.board import BoardLab, Values
from chped_lib.labs.lab import Lab
from chped_lib.labs.papers_plant import PLANT
from chped_lib.labs.screen import SEEDS_IN_BAND, Screen
from chped_lib.labs.setups import Setup
from chped_lib.labs.widgets import slider
from chped_lib.model.arrays import Array
from chped_lib.plots.sketch import Chart, Mark, Sheet, box, dots, line, text
from chped_lib.study.stability import free_flight, growth, is_stable, largest_stable_acceleration
from chped_lib.study.sweeps import sweep
from chped_lib.swarm.settings import SwarmSettings

W_STEP, C_STEP = 0.1, 0.4
INERTIAS: Array = np.linspace(0, 1.2, 13).round(1)
ACCELERATIONS: Array = np.linspace(0.4, 6, 15).round(1)
BASE = SwarmSettings(constriction=None, constraints="slack")
PARTICLES, ITERATIONS = 20, 60
SHRINKS, GROWS, SUCCEEDS = "#0072b2", "#d55e00", "#009e73"


def map_lab() -> Lab:
    """Return two maps over w and c. A click on either plays that swarm on the paper's plant."""
    controls = {
        "w": slider("Inertia w", 0, INERTIAS[-1], W_STEP, 0.7),
        "c": slider("Acceleration c", C_STEP, ACCELERATIONS[-1], C_STEP, 2.8),
    }
    screen = Screen(PLANT, layout="short")
    draw = partial(_draw, screen=screen)
    return BoardLab(
        controls, draw, bar=["w", "c"], click=_click, screens=[screen], height=235, lines=1
    )


def _click(_values: Values, _chart: str, x: float, y: float) -> Values:
    return {
        "w": float(INERTIAS[_nearest(INERTIAS, x)]),
        "c": float(ACCELERATIONS[_nearest(ACCELERATIONS, y)]),
    }


def _nearest(values: Array, to: float) -> int:
    return int(abs(values - to).argmin())


@cache
def _measured() -> tuple[Array, Array]:
    demand = PLANT.demands[0]
    over = {"inertia": INERTIAS, ("cognitive", "social"): ACCELERATIONS / 2}
    grid = sweep(
        PLANT,
        demand,
        over,
        method=BASE,
        trials=SEEDS_IN_BAND,
        particles=PARTICLES,
        iterations=ITERATIONS,
    )
    free = growth(INERTIAS[:, None, None], ACCELERATIONS[:, None], particles=3000, iterations=20)
    return free, grid.reached(solve_exact(PLANT, demand).cost)


def _draw(values: Values, screen: Screen) -> Sheet:
    w, c = values["w"], values["c"]
    settings = BASE.replace(inertia=w, cognitive=c / 2, social=c / 2)
    screen.fly(Setup(PLANT.demands[0], settings, 0, PARTICLES, ITERATIONS))
    free, success = _measured()
    change = np.log10(free)
    spread = _map(
        "Spread of a free swarm",
        np.where(change < 0, SHRINKS, GROWS),
        abs(change) ** 0.5 / 2,
        w,
        c,
    )
    wins = _map("Success on the plant", np.full(success.shape, SUCCEEDS), 0.8 * success, w, c)
    spread.marks += [text((0.25, 1.2), "shrinks"), text((1.0, 5.2), "grows")]
    wins.marks += [
        text((0.2, 1.2), "fails"),
        text((0.25, 4.8), "succeeds"),
        text((1.05, 5.2), "fails"),
    ]
    here = _nearest(INERTIAS, w), _nearest(ACCELERATIONS, c)
    words = (
        f"w = {w:g}, c = {c:g} is {'stable' if is_stable(w, c) else 'unstable'}. "
        f"Ten iterations multiply the free spread by {free[here]:.3g}. On the plant, "
        f"{success[here] * SEEDS_IN_BAND:.0f} of {SEEDS_IN_BAND} runs succeed."
    )
    return Sheet([spread, wins, _traces(w, c)], [words])


def _map(title: str, colours: np.ndarray, strengths: Array, w: float, c: float) -> Chart:
    def cell(x: float, y: float, colour: str, strength: float) -> Mark:
        return box(
            x - W_STEP / 2,
            x + W_STEP / 2,
            y - C_STEP / 2,
            y + C_STEP / 2,
            colour,
            min(strength, 0.85),
        )

    cells = zip(
        product(INERTIAS, ACCELERATIONS),
        colours.ravel().tolist(),
        strengths.ravel().tolist(),
        strict=True,
    )
    along = np.linspace(-0.05, 1, 43)
    marks = [cell(*at, colour, strength) for at, colour, strength in cells]
    marks += [
        line(np.c_[along, largest_stable_acceleration(along)], "ink"),
        dots([w, c], "ink", "ring", 7),
    ]
    return Chart(
        title, "Inertia w", "Acceleration c", (-0.05, 1.25, 0.2, 6.2), marks, name="map", width=1.15
    )


def _traces(w: float, c: float) -> Chart:
    paths = np.array(list(free_flight(w, c, particles=12, iterations=30))).clip(-100, 100)
    colour = SHRINKS if is_stable(w, c) else GROWS
    marks = [line(np.c_[np.arange(31), path], colour, 1.2, alpha=0.6) for path in paths.T]
    return Chart("Twelve free particles", "Iteration", "Position", (0, 30, -4, 4), marks)
