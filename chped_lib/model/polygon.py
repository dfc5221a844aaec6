"""Plane geometry for regions. A point is (heat, power): heat runs across and power up."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import TypeAlias

Point: TypeAlias = tuple[float, float]
Edge: TypeAlias = tuple[Point, Point]

TOUCHING = 1e-9  # MW or MWth


def edges_of(corners: Sequence[Point]) -> list[Edge]:
    """Return the edges of the closed outline through the corners."""
    return list(zip(corners, [*corners[1:], corners[0]], strict=True))


def turn(a: Point, b: Point, c: Point) -> float:
    """Return a positive number if the path a, b, c turns left, and a negative one if right."""
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def distance_to_edge(point: Point, edge: Edge) -> float:
    """Return the distance to the nearest point of an edge.

    >>> distance_to_edge((3, 4), ((-1, 0), (0, 0)))
    5.0
    """
    return math.dist(point, nearest_on_edge(point, edge))


def nearest_on_edge(point: Point, edge: Edge) -> Point:
    """Return the point of an edge that is nearest to a given one."""
    (x, y), ((x0, y0), (x1, y1)) = point, edge
    length = math.hypot(x1 - x0, y1 - y0) or math.inf  # an edge may be a single point
    across, up = (x1 - x0) / length, (y1 - y0) / length
    along = min(max((x - x0) * across + (y - y0) * up, 0), length)
    return x0 + along * across, y0 + along * up


def distance_outside(point: Point, edges: Sequence[Edge]) -> float:
    """Return how far a point lies outside an outline, or 0 if it is inside."""
    x, y = point
    # A ray from a point inside crosses the outline an odd number of times.
    crossings = sum(
        y < y0 + (y1 - y0) * (x - x0) / (x1 - x0)
        for (x0, y0), (x1, y1) in map(sorted, edges)
        if x0 <= x < x1
    )
    return 0.0 if crossings % 2 else min(distance_to_edge(point, edge) for edge in edges)


def first_crossing(edges: Sequence[Edge]) -> tuple[Edge, Edge] | None:
    """Return two edges that cross, touch or double back on each other, if there are any."""
    for (i, first), (j, second) in combinations(enumerate(edges), 2):
        (a, b), (c, d) = first, second
        shared = {b} if j == i + 1 else {a} if j == i + len(edges) - 1 else set()
        ends = [(a, second), (b, second), (c, first), (d, first)]
        touch = any(distance_to_edge(p, edge) < TOUCHING for p, edge in ends if p not in shared)
        cross = (
            turn(a, b, c) * turn(a, b, d) < -TOUCHING and turn(c, d, a) * turn(c, d, b) < -TOUCHING
        )
        if touch or cross:
            return first, second
    return None
