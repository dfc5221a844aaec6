"""Small random plants of every shape that the model allows, each with a feasible dispatch."""

import numpy as np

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


def random_case(seed, on_corners=0.3):
    """Return a plant, a demand, and a dispatch that serves it.

    The dispatch is built from the generator's own numbers, not from the library's geometry.
    """
    rng = np.random.default_rng(seed)
    makers = [_power_unit, _heat_unit, _area_unit, _area_unit, _back_pressure_unit]
    drawn = [makers[rng.integers(len(makers))] for _ in range(rng.integers(1, 6))]

    def share():
        return float(rng.integers(2)) if rng.random() < on_corners else rng.random()

    units, power, heat = zip(
        *(make(f"U{i}", rng, share) for i, make in enumerate(drawn)), strict=True
    )
    size = sum(unit.kind != "heat" for unit in units)
    losses = None
    if size and rng.random() < 0.4:
        root = rng.uniform(0, 6e-3, (size, size))
        losses = Losses(B=root @ root.T, B0=rng.uniform(-1e-3, 1e-3, size), B00=rng.uniform(0, 0.1))
    plant, dispatch = Plant(units=units, losses=losses), Dispatch(power, heat)
    return plant, Demand(sum(power) - plant.loss(dispatch), sum(heat)), dispatch


def _limits(rng):
    low = round(rng.uniform(5, 50), 1)
    return low, low if rng.random() < 0.1 else low + round(rng.uniform(10, 150), 1)


def _cost(rng, *terms):
    most = {"p": 40, "p2": 0.05, "p3": 1e-4, "h": 20, "h2": 0.05, "ph": 0.05}
    chosen = {term: rng.uniform(0, most[term]) for term in terms if rng.random() < 0.8}
    return Cost(const=rng.uniform(0, 1000), **chosen)


def _power_unit(name, rng, share):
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


def _heat_unit(name, rng, share):
    low, high = _limits(rng)
    unit = HeatUnit(name=name, cost=_cost(rng, "h", "h2"), h_min=low, h_max=high)
    return unit, 0.0, low + share() * (high - low)


def _chp(name, rng, power, heat):
    cost = _cost(rng, "p", "p2", "h", "h2", "ph")
    return ChpUnit(name=name, cost=cost, region=Region(power=power, heat=heat))


def _back_pressure_unit(name, rng, share):
    heat, power = np.array(_limits(rng)), np.array(_limits(rng)) + np.array([0, 1])
    along = share()
    point = (float(x[0] + along * (x[1] - x[0])) for x in (power, heat))
    return _chp(name, rng, power, heat), *point


def _area_unit(name, rng, share):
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
