"""Small random plants of every shape that the model allows, each with a feasible dispatch."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from chped_lib import (
    ChpUnit,
    Cost,
    Demand,
    Dispatch,
    HeatUnit,
    Losses,
    Plant,
    PowerUnit,
    Region,
    Valve,
)
from chped_lib.exact.impossible import power_limits
from chped_lib.model.units import Unit

Share: TypeAlias = Callable[[], float]  # how far along its range a unit runs
Placed: TypeAlias = tuple[Unit, float, float]  # a unit, with its power and its heat
Maker: TypeAlias = Callable[[str, Generator, Share], Placed]
SHAPES = (
    "any units",
    "back-pressure units and a boiler",
    "no boiler",
    "no cogeneration",
    "must-run units",
    "losses",
    "every unit on a corner",
    "demand on the edge",
)


def random_case(seed: int, on_corners: float = 0.3) -> tuple[Plant, Demand, Dispatch]:
    """Return a plant of one to five units, a demand, and a dispatch that serves it.

    The dispatch is built from the generator's own numbers, not from the library's geometry.
    """
    rng = np.random.default_rng(seed)
    return _case(rng, _drawn(rng, _ANY, int(rng.integers(1, 6))), on_corners, lossy=0.4)


def shaped_case(seed: int) -> tuple[str, Plant, Demand]:
    """Return a plant of two to six units and its demand. Successive seeds go through SHAPES."""
    rng, shape = np.random.default_rng(seed), SHAPES[seed % len(SHAPES)]
    size = int(rng.integers(2, 7))
    makers = _drawn(rng, _ANY, size)
    if shape == "back-pressure units and a boiler":
        makers = [_back_pressure_unit, _back_pressure_unit, _heat_unit, *[_back_pressure_unit] * 3]
    elif shape == "no boiler":
        makers = _drawn(rng, [_power_unit, _area_unit, _back_pressure_unit], size)
    elif shape == "no cogeneration":
        makers = [_heat_unit, *_drawn(rng, [_power_unit, _power_unit, _heat_unit], size)]
    elif shape == "must-run units":
        makers[0] = _must_run_unit
    on_corners = 1 if shape == "every unit on a corner" else 0.2
    plant, demand, _ = _case(rng, makers[:size], on_corners, 1 if shape == "losses" else 0.3)
    if shape == "demand on the edge":
        least, most = power_limits(plant, demand.heat)
        inside = min(1e-4, (most - least) / 2)
        demand = Demand(least + inside if rng.random() < 0.5 else most - inside, demand.heat)
    return shape, plant, demand


def _drawn(rng: Generator, makers: Sequence[Maker], count: int) -> list[Maker]:
    return [makers[int(rng.integers(len(makers)))] for _ in range(count)]


def _case(
    rng: Generator, makers: Sequence[Maker], on_corners: float, lossy: float
) -> tuple[Plant, Demand, Dispatch]:
    def share() -> float:
        return float(rng.integers(2)) if rng.random() < on_corners else rng.random()

    units, power, heat = zip(
        *(make(f"U{i}", rng, share) for i, make in enumerate(makers)), strict=True
    )
    size = sum(unit.kind != "heat" for unit in units)
    losses = None
    if size and rng.random() < lossy:
        root, linear = rng.uniform(0, 6e-3, (size, size)), rng.uniform(-1e-3, 1e-3, size)
        losses = Losses(B=(root @ root.T).tolist(), B0=linear.tolist(), B00=rng.uniform(0, 0.1))
    plant, dispatch = Plant(units=units, losses=losses), Dispatch(power, heat)
    return plant, Demand(sum(power) - plant.loss(dispatch), sum(heat)), dispatch


def _limits(rng: Generator) -> tuple[float, float]:
    low = round(rng.uniform(5, 50), 1)
    return low, low if rng.random() < 0.1 else low + round(rng.uniform(10, 150), 1)


def _cost(rng: Generator, *terms: str) -> Cost:
    most = {"p": 40, "p2": 0.05, "p3": 1e-4, "h": 20, "h2": 0.05, "ph": 0.05}
    chosen = {term: rng.uniform(0, most[term]) for term in terms if rng.random() < 0.8}
    return Cost(const=rng.uniform(0, 1000), **chosen)


def _power_unit(name: str, rng: Generator, share: Share) -> Placed:
    low, high = _limits(rng)
    valve = Valve(amplitude=rng.uniform(20, 200), frequency=rng.uniform(0.03, 0.09))
    unit = PowerUnit(
        name=name,
        cost=_cost(rng, "p", "p2", "p3"),
        p_min=low,
        p_max=high,
        valve=valve if rng.random() < 0.4 else None,
    )
    return unit, low + share() * (high - low), 0.0


def _must_run_unit(name: str, rng: Generator, share: Share) -> Placed:
    unit, power, _ = _power_unit(name, rng, share)
    assert isinstance(unit, PowerUnit)
    return replace(unit, p_min=power, p_max=power), power, 0.0


def _heat_unit(name: str, rng: Generator, share: Share) -> Placed:
    low, high = _limits(rng)
    unit = HeatUnit(name=name, cost=_cost(rng, "h", "h2"), h_min=low, h_max=high)
    return unit, 0.0, low + share() * (high - low)


def _chp(name: str, rng: Generator, power: ArrayLike, heat: ArrayLike) -> ChpUnit:
    cost = _cost(rng, "p", "p2", "h", "h2", "ph")
    return ChpUnit(
        name=name,
        cost=cost,
        region=Region(power=np.asarray(power).tolist(), heat=np.asarray(heat).tolist()),
    )


def _back_pressure_unit(name: str, rng: Generator, share: Share) -> Placed:
    heat, power = np.array(_limits(rng)), np.array(_limits(rng)) + np.array([0, 1])
    along = share()
    p, h = (float(x[0] + along * (x[1] - x[0])) for x in (power, heat))
    return _chp(name, rng, power, heat), p, h


def _area_unit(name: str, rng: Generator, share: Share) -> Placed:
    """A floor and a roof over rising heat levels, with dents and sometimes a step."""
    count = rng.integers(2, 6)
    heat = np.cumsum(rng.integers(5, 50, count)) - 5.0 * rng.integers(2)
    floor, roof = rng.integers(10, 70, count) * 1.0, rng.integers(75, 200, count) * 1.0
    if count > 3 and rng.random() < 0.5:
        heat[2] = heat[1]
    elif rng.random() < 0.3:
        roof[-1] = floor[-1]
    left = rng.choice(np.flatnonzero(np.diff(heat)))
    along, up = share(), share()
    h, low, high = (x[left] + along * (x[left + 1] - x[left]) for x in (heat, floor, roof))
    order = slice(None, None, rng.choice([1, -1]))
    corners = np.r_[floor, roof[::-1]][order], np.r_[heat, heat[::-1]][order]
    return _chp(name, rng, *corners), float(low + up * (high - low)), float(h)


_ANY: list[Maker] = [_power_unit, _heat_unit, _area_unit, _area_unit, _back_pressure_unit]
