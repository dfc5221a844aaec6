"""Read the landscape that a player has been sent."""

import numpy as np

from chped_lib.charts.relief import heights_of


def relief_in(chart):
    (mark,) = chart["marks"][0]["marks"]
    return mark


def height_at(chart, across, up):
    """Return the terrace, with its fraction, at the nearest point of the grid. NaN is hatched."""
    mark = relief_in(chart)
    heights, (start, end) = heights_of(mark), np.array(mark["points"])
    shares = (np.array([across, up]) - start) / (end - start)
    column, row = np.rint(shares * (np.array(heights.shape[::-1]) - 1)).astype(int)
    return heights[row, column]


def sent_positions(player):
    """Return the particles as the browser gets them: (iterations, particles, panels, 2)."""
    flight = player.flight
    shape = flight["iterations"] + 1, flight["particles"], -1, 2
    return np.frombuffer(flight["positions"], "<f4").reshape(shape) + flight["origin"]
