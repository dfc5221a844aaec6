"""The feasible region of a cogeneration unit: eqs. 7 and 8, and the paper's Fig. 1."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from chped_lib.arrays import Amount, Array
from chped_lib.errors import ChpedError, numbers, store
from chped_lib.model.polygon import (
    TOUCHING,
    Edge,
    Point,
    distance_outside,
    edges_of,
    first_crossing,
)

MOST_CORNERS = 100
ON_A_STEP = 1e-7  # MWth: this close to an edge of constant heat counts as on it


class Cut(NamedTuple):
    """The lowest and highest power at one heat."""

    heat: float
    low: float
    high: float


@dataclass(frozen=True, kw_only=True)
class Region:
    """The corners of a region, in order, in MW and MWth. Two corners make a back-pressure line.

    >>> u3 = Region(power=[44, 44, 40, 110.2, 125.8, 125.8], heat=[0, 15.9, 75, 135.6, 32.4, 0])
    >>> u3.contains(power=40, heat=75), u3.contains(power=43.5, heat=15)
    (True, False)
    """

    power: Sequence[float]
    heat: Sequence[float]
    # Cuts at every corner's heat split the region into trapezoids, each with a left and right cut.
    _slices: tuple[tuple[Cut, Cut], ...] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        corners = _distinct_corners(self.power, self.heat)
        store(self, heat=tuple(h for h, _ in corners), power=tuple(p for _, p in corners))
        _refuse_crossing(self._edges)
        store(self, _slices=_slice(self._edges))

    def power_range(self, heat: Amount) -> tuple[Amount, Amount]:
        """Return Pmin(H) and Pmax(H) (eq. 7). Heat beyond the region counts as its nearest end."""
        low, high = np.interp(heat, *self._floor), np.interp(heat, *self._roof)
        for step in self._steps:
            on_step = np.abs(heat - step.heat) <= self._on_a_step
            low, high = np.where(on_step, step.low, low), np.where(on_step, step.high, high)
        return (low, high) if low.ndim else (float(low), float(high))

    def heat_ranges(self, power: float) -> list[tuple[float, float]]:
        """Return Hmin(P) and Hmax(P) (eq. 8): one pair, or more where a dent splits the range.

        >>> Region(power=[0, 10, 10], heat=[0, 0, 20]).heat_ranges(5)
        [(0.0, 10.0)]
        """
        ranges: list[tuple[float, float]] = []
        for left, right in self._slices:
            ends = [cut.heat for cut in (left, right) if cut.low <= power <= cut.high]
            for start, stop in ((left.low, right.low), (left.high, right.high)):
                if min(start, stop) < power < max(start, stop):
                    share = (power - start) / (stop - start)
                    ends.append(left.heat + share * (right.heat - left.heat))
            if ends and ranges and ranges[-1][1] == min(ends):
                ranges[-1] = (ranges[-1][0], max(ends))
            elif ends:
                ranges.append((min(ends), max(ends)))
        return ranges

    def distance(self, power: float, heat: float) -> float:
        """Return the straight-line distance to the region, or 0 inside. MW and MWth count alike."""
        return distance_outside((float(heat), float(power)), self._edges)

    def contains(self, power: float, heat: float) -> bool:
        """Say whether the unit can run at this point. The outline belongs to the region."""
        return self.distance(power, heat) <= TOUCHING

    def convex_pieces(self) -> list[list[Point]]:
        """Split the region at its dents. Each piece is a list of (heat, power) corners."""
        pieces = [list(self._slices[0])]
        for (before, left), (again, right) in pairwise(self._slices):
            share = (left.heat - before.heat) / (right.heat - before.heat)
            floor_bulges = left.low <= before.low + share * (right.low - before.low) + TOUCHING
            roof_bulges = left.high >= before.high + share * (right.high - before.high) - TOUCHING
            if left == again and floor_bulges and roof_bulges:
                pieces[-1].append(right)
            else:
                pieces.append([again, right])
        outlines = (
            [(cut.heat, cut.low) for cut in cuts] + [(cut.heat, cut.high) for cut in cuts[::-1]]
            for cuts in pieces
        )
        return [list(dict.fromkeys(outline)) for outline in outlines]

    @cached_property
    def _edges(self) -> list[Edge]:
        return edges_of(list(zip(self.heat, self.power, strict=True)))

    @cached_property
    def _floor(self) -> tuple[Array, Array]:
        return self._corners_among([(cut.heat, cut.low) for cut in chain(*self._slices)])

    @cached_property
    def _roof(self) -> tuple[Array, Array]:
        return self._corners_among([(cut.heat, cut.high) for cut in chain(*self._slices)])

    def _corners_among(self, points: list[Point]) -> tuple[Array, Array]:
        """Return the heats of those points that are corners, and then their powers."""
        corners = set(zip(self.heat, self.power, strict=True))
        heats, powers = zip(*(x for x in dict.fromkeys(points) if x in corners), strict=True)
        return np.array(heats), np.array(powers)

    @cached_property
    def _on_a_step(self) -> float:
        """A region in GW needs a finer tolerance, or it would gain a strip that is not there."""
        return ON_A_STEP * (1 if max(self.heat) >= 1 else max(self.heat) / 100)

    @cached_property
    def _steps(self) -> list[Cut]:
        """Where an edge keeps its heat, the limits jump, and the wider of each pair holds."""
        return [
            Cut(left.heat, min(left.low, right.low), max(left.high, right.high))
            for (_, left), (right, _) in pairwise(self._slices)
            if left != right
        ]


def trapezoids(region: Region) -> tuple[tuple[Cut, Cut], ...]:
    """Return the left and right side of each piece, when a region is cut at its corners' heats."""
    return region._slices


def _distinct_corners(power: object, heat: object) -> list[Point]:
    powers, heats = numbers(power, "region power", low=0), numbers(heat, "region heat", low=0)
    if len(powers) != len(heats):
        raise ChpedError(
            f"the region has {len(powers)} power values and {len(heats)} heat values; "
            "give one of each for every corner."
        )
    listed = list(zip(heats, powers, strict=True))
    if len(set(listed)) < 2:
        raise ChpedError(
            f"the region has {len(set(listed))} different corner(s); give two for a "
            "back-pressure line, or three or more for an area."
        )
    corners = [corner for corner, following in edges_of(listed) if corner != following]
    if len(corners) > MOST_CORNERS:
        raise ChpedError(
            f"the region has {len(corners)} corners, and the limit is {MOST_CORNERS}; "
            "leave out those that hardly change its shape."
        )
    return corners


def _refuse_crossing(edges: list[Edge]) -> None:
    if len(edges) > 2 and (crossing := first_crossing(edges)):
        first, second = (
            " to ".join(f"({power:g} MW, {heat:g} MWth)" for heat, power in edge)
            for edge in crossing
        )
        raise ChpedError(
            f"the region crosses or touches itself: the edge from {first} meets the edge from "
            f"{second}. List the corners in order around the outline, or only the two ends of "
            "a back-pressure line."
        )


def _slice(edges: list[Edge]) -> tuple[tuple[Cut, Cut], ...]:
    levels = sorted({heat for (heat, _), _ in edges})
    if len(levels) == 1:
        powers = [power for (_, power), _ in edges]
        only = Cut(levels[0], min(powers), max(powers))
        return ((only, only),)
    slices = []
    for left, right in pairwise(levels):
        spanning = [
            np.interp([left, right], [h0, h1], [p0, p1]).tolist()
            for (h0, p0), (h1, p1) in map(sorted, edges)
            if h0 <= left and right <= h1
        ]
        if len(spanning) > 2:
            raise ChpedError(
                f"between {left:g} and {right:g} MWth the region gives {len(spanning) // 2} "
                "separate ranges of power, and eq. 7 allows one. Fill in the notch, or keep the "
                "part in which the unit runs."
            )
        floor, roof = sorted(spanning, key=sum)
        slices.append((Cut(left, floor[0], roof[0]), Cut(right, floor[1], roof[1])))
    return tuple(slices)
