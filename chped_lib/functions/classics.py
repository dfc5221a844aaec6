"""Six classic test functions. Each takes a row for each point, and its least value is 0."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from chped_lib.arrays import Array


def bowl(x: Array) -> Array:
    """The sphere (De Jong, 1975). Every way down leads to the bottom."""
    return _total(x**2)


def ellipse(x: Array) -> Array:
    """A bowl that is 100 times as narrow along the last variable as along the first."""
    return _total((np.geomspace(1, 100, x.shape[1]) * x) ** 2)


def rosenbrock(x: Array) -> Array:
    """A curved valley (Rosenbrock, 1960). With one variable, it is the cut along x2 = 1."""
    this, following = (x[:, :-1], x[:, 1:]) if x.shape[1] > 1 else (x, 1)
    return _total(100 * (following - this**2) ** 2 + (1 - this) ** 2)


def rastrigin(x: Array) -> Array:
    """An egg box (Rastrigin, 1974): a bowl with a dip near every point of whole numbers."""
    return _total(x**2 + 10 * (1 - np.cos(2 * np.pi * x)))


def ackley(x: Array) -> Array:
    """A rippled plain with one deep funnel (Ackley, 1987)."""
    funnel = np.exp(-0.2 * np.sqrt(np.mean(x**2, axis=1)))
    ripples = np.exp(np.mean(np.cos(2 * np.pi * x), axis=1) - 1)
    return np.asarray(20 * (1 - funnel) + np.e * (1 - ripples))


def himmelblau(x: Array) -> Array:
    """Four equal minima (Himmelblau, 1972). Further variables add a bowl; one alone has two."""
    if x.shape[1] == 1:
        return _total((x**2 - 11) ** 2)
    x1, x2 = x[:, 0], x[:, 1]
    return (x1**2 + x2 - 11) ** 2 + (x1 + x2**2 - 7) ** 2 + bowl(x[:, 2:])


def _total(terms: Array) -> Array:
    return np.asarray(terms.sum(axis=1))


def _himmelblaus_minima(dimensions: int) -> Array:
    if dimensions == 1:
        return np.array([[11**0.5], [-(11**0.5)]])
    x1 = [3, -2.805118086952745, -3.779310253377747, 3.5844283403304917]
    x2 = [2, 3.131312518250573, -3.2831859912861696, -1.8481265269644036]
    return np.column_stack([x1, x2, np.zeros((4, dimensions - 2))])


class Classic(NamedTuple):
    """Every variable runs from −`edge` to `edge`. `minima` takes the number of dimensions."""

    formula: Callable[[Array], Array]
    edge: float
    minima: Callable[[int], Array] = lambda dimensions: np.zeros((1, dimensions))


CLASSICS = {
    "bowl": Classic(bowl, 5.12),
    "ellipse": Classic(ellipse, 5.12),
    "rosenbrock": Classic(rosenbrock, 2.048, lambda dimensions: np.ones((1, dimensions))),
    "rastrigin": Classic(rastrigin, 5.12),
    "ackley": Classic(ackley, 5),  # wider bounds hold more ripples than a picture can show
    "himmelblau": Classic(himmelblau, 6, _himmelblaus_minima),
}


@dataclass(frozen=True, eq=False)
class Moved:
    """A classic's landscape, turned by `rotation` degrees about `pivot`, and then shifted."""

    formula: Callable[[Array], Array]
    pivot: Array
    rotation: float
    shift: Array

    def __call__(self, points: Array) -> Array:
        points = points - self.shift
        if self.rotation:
            points = self.pivot + rotated(points - self.pivot, self.rotation, back=True)
        return self.formula(points)

    def place_of(self, points: Array) -> Array:
        """Return where some points of the unmoved landscape have gone."""
        return self.pivot + rotated(points - self.pivot, self.rotation) + self.shift


def rotated(points: Array, degrees: float, back: bool = False) -> Array:
    """Turn pairs of variables: neighbours, then those 2 apart, 4 apart and so on, to mix them all.

    A matrix product would round differently in batches of different sizes, and spoil a replay.

    >>> rotated(np.array([[1.0, 0.0]]), 30).round(3)
    array([[0.866, 0.5  ]])
    """
    angle, count = np.radians(-degrees if back else degrees), points.shape[1]
    distances = [2**power for power in range((count - 1).bit_length())]
    variables = points.T.copy()
    for apart in reversed(distances) if back else distances:
        first = np.flatnonzero(np.arange(count - apart) // apart % 2 == 0)
        x, y = variables[first], variables[first + apart]
        variables[first] = np.cos(angle) * x - np.sin(angle) * y
        variables[first + apart] = np.sin(angle) * x + np.cos(angle) * y
    return variables.T.copy()
