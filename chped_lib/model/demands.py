"""A series of demands, each with how long it lasts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chped_lib.display import ShownAsTable, Table, fixed
from chped_lib.errors import ChpedError, store
from chped_lib.model.arrays import Array
from chped_lib.model.plant import Demand


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Demands(ShownAsTable):
    """MW, MWth and hours for each row. `demands[5]` is a Demand, and `demands[:24]` a series.

    `times` is None if the rows have no dates. `notes` lists what was odd about their file.
    """

    power: Array
    heat: Array
    hours: Array
    times: NDArray[np.datetime64] | None
    notes: tuple[str, ...]

    def __init__(
        self,
        power: ArrayLike,
        heat: ArrayLike,
        *,
        hours: ArrayLike = 1.0,
        times: Any = None,
        notes: Sequence[str] = (),
    ) -> None:
        powers = _column(power, "power")
        heats = _column(heat, "heat")
        lengths = _column(np.full(len(powers), hours) if np.isscalar(hours) else hours, "hours")
        try:
            stamps = None if times is None else np.array(times, dtype="datetime64[s]", ndmin=1)
        except ValueError as error:
            raise ChpedError(f"times must be dates and times ({error}).") from None
        sizes = [len(column) for column in (powers, heats, lengths, stamps) if column is not None]
        if len(set(sizes)) > 1:
            raise ChpedError(f"the columns have {sizes} entries; give each one for every row.")
        store(self, power=powers, heat=heats, hours=lengths, times=stamps, notes=tuple(notes))

    def __len__(self) -> int:
        return len(self.power)

    def __iter__(self) -> Iterator[Demand]:
        return map(Demand, self.power.tolist(), self.heat.tolist())

    @overload
    def __getitem__(self, rows: int) -> Demand: ...
    @overload
    def __getitem__(self, rows: slice | NDArray[Any]) -> "Demands": ...
    def __getitem__(self, rows: int | slice | NDArray[Any]) -> "Demand | Demands":
        if isinstance(rows, int | np.integer):
            return Demand(float(self.power[rows]), float(self.heat[rows]))
        times = None if self.times is None else self.times[rows]
        return Demands(self.power[rows], self.heat[rows], hours=self.hours[rows], times=times)

    def span(self) -> str:
        """Say how many rows and hours there are, and when."""
        words = f"{len(self):,} row{'s' * (len(self) != 1)}, {self.hours.sum():,.10g} h"
        if self.times is not None:
            first, last = (str(x)[:16].replace("T", " ") for x in np.sort(self.times)[[0, -1]])
            words += f", from {first} to {last}"
        return words

    def _table(self) -> Table:
        rows = [
            [name, *(fixed(float(x), 1) for x in (values.min(), values.max(), values @ self.hours))]
            for name, values in (("Power, MW", self.power), ("Heat, MWth", self.heat))
        ]
        return Table(f"Demands: {self.span()}", ["", "Least", "Most", "MWh"], rows, self.notes)


def _column(values: ArrayLike, what: str) -> Array:
    try:
        column = np.array(values, dtype=float)
    except (TypeError, ValueError):
        column = np.array([])
    if column.ndim != 1 or not len(column):
        raise ChpedError(f"{what} is {values!r:.60}; give a list of one or more numbers.")
    for place in np.flatnonzero(~(np.isfinite(column) & (column >= 0)))[:1]:
        raise ChpedError(f"{what}, entry {place + 1}, is {column[place]}; give 0 or more.")
    column.flags.writeable = False
    return column
