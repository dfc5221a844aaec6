"""The least and the most power that a whole plant can make, at each total of heat."""

from collections.abc import Iterator, Sequence
from functools import lru_cache, reduce
from itertools import pairwise

import numpy as np

from chped_lib.arrays import Array
from chped_lib.model.plant import Plant
from chped_lib.model.polygon import TOUCHING, edges_of
from chped_lib.model.scale import output_scale
from chped_lib.model.units import ChpUnit, Unit

MOST_CORNERS = 300  # in all the regions together


@lru_cache(maxsize=8)
def outline(plant: Plant) -> tuple[Array, Array] | None:
    """Return a plant's floor and roof, or None if it has losses or this would take too long."""
    if plant.losses or sum(len(unit.region.heat) for unit in plant.chp_units) > MOST_CORNERS:
        return None
    size = output_scale(plant)
    return _envelope(plant.units, -1, size), _envelope(plant.units, +1, size)


def powers_at(floor: Array, roof: Array, heat: Array, size: float) -> tuple[Array, Array]:
    """Return the least and most power at each heat. Heat beyond the ends counts as the nearest."""
    limits, touching = [], TOUCHING * size
    for chain, wider in ((floor, np.minimum), (roof, np.maximum)):
        (h0, p0), (h1, p1) = chain.transpose(1, 2, 0)
        slope = (p1 - p0) / np.maximum(h1 - h0, touching)
        # Where the chain jumps, the wider of the two pieces holds.
        near = (
            np.searchsorted(h1, heat + 100 * x).clip(max=len(h1) - 1) for x in (-touching, touching)
        )
        limits.append(wider(*(p0[i] + slope[i] * (heat.clip(h0[i], h1[i]) - h0[i]) for i in near)))
    return limits[0], limits[1]


def _envelope(units: Sequence[Unit], side: int, size: float) -> Array:
    """Return the plant's floor (side −1) or roof (side +1), before any losses.

    It is a chain of straight pieces from left to right, shaped (pieces, 2, 2): each piece has two
    ends, and each end is (heat, power). The chain may jump between one piece and the next.
    """
    flip = np.array([1, -side])  # a roof is the floor of the plant turned upside down
    floors = (_lowest(_edges(unit) * flip / size) for unit in units)
    return np.asarray(reduce(_together, floors) * flip * size)


def _edges(unit: Unit) -> Array:
    if isinstance(unit, ChpUnit):
        corners = list(zip(unit.region.heat, unit.region.power, strict=True))
    else:
        corners = [(unit.h_min, unit.p_min), (unit.h_max, unit.p_max)]
    return np.array([sorted(edge) for edge in edges_of(corners)])


def _together(first: Array, second: Array) -> Array:
    """On the floor of two units together, one of the two is at the end of a piece."""
    slid = [
        (pieces + np.unique(other.reshape(-1, 2), axis=0)[:, None, None]).reshape(-1, 2, 2)
        for pieces, other in ((first, second), (second, first))
    ]
    return _lowest(np.concatenate(slid))


def _lowest(pieces: Array) -> Array:
    """Return the chain that lies under all the pieces."""
    heats = np.unique(pieces[..., 0])
    heats = heats[np.diff(heats, prepend=-np.inf) > TOUCHING]
    if len(heats) == 1:
        return np.full((1, 2, 2), [heats[0], pieces[..., 1].min()])
    (h0, p0), (h1, p1) = pieces[pieces[:, 1, 0] - pieces[:, 0, 0] > TOUCHING].transpose(1, 2, 0)
    slope = (p1 - p0) / (h1 - h0)
    chain: list[list[float]] = []
    for left, right in pairwise(heats.tolist()):
        over = (h0 <= left + 2 * TOUCHING) & (h1 >= right - 2 * TOUCHING)
        at_left = p0[over] + slope[over] * (left - h0[over])
        for start, stop, height, rise in _lowest_lines(left, right, at_left, slope[over]):
            end = [stop, height + rise * (stop - start)]
            if chain and abs(chain[-1][3] - height) + abs(chain[-1][4] - rise) < 1e-8:
                chain[-1][2:4] = end  # the same line goes on
            else:
                chain.append([start, height, *end, rise])
    return np.array(chain)[:, :4].reshape(-1, 2, 2)


def _lowest_lines(
    left: float, right: float, heights: Array, slopes: Array
) -> Iterator[tuple[float, float, float, float]]:
    """Follow the lowest line from left to right, changing lines where another dips under it."""
    while right - left > TOUCHING:
        line = np.where(heights < heights.min() + 1e-8, slopes, np.inf).argmin()
        steeper = slopes < slopes[line] - 1e-12
        crossings = (heights[steeper] - heights[line]) / (slopes[line] - slopes[steeper])
        stop = min(left + float(crossings.min(initial=np.inf)), right)
        yield left, stop, float(heights[line]), float(slopes[line])
        # Only a steeper line can come next. With the rest, rounding could stall this loop.
        left, heights, slopes = stop, (heights + slopes * (stop - left))[steeper], slopes[steeper]
