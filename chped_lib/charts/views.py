"""What a panel can show: a cogeneration unit's region, or a slice over two variables."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from chped_lib.charts.ticks import round_values
from chped_lib.errors import ChpedError, listed, one_of, shown
from chped_lib.functions.objective import Objective
from chped_lib.model.plant import Demand, Plant
from chped_lib.model.units import ChpUnit
from chped_lib.study.slices import Slice, Variable, slice_of, usual_slice, variables

Subject: TypeAlias = Plant | Objective  # whatever the swarm searches
View: TypeAlias = ChpUnit | Slice
MOST_PANELS = 3


def usual_views(subject: Subject) -> tuple[View, ...]:
    """Return a plant's first regions, or a slice if it has none, or a function's first slices."""
    if isinstance(subject, Plant):
        cut = None if subject.chp_units else usual_slice(subject)
        return (cut,) if cut else subject.chp_units[:MOST_PANELS]
    fixed = np.ptp(subject.bounds, axis=1) == 0
    names = np.array(variable_names(subject))[fixed.argsort(kind="stable")].tolist()
    pairs = [names[:2], names[2:4]] if sum(~fixed) > 3 else [names[:2]]
    return tuple(view_of(subject, pair) for pair in pairs)


def views_of(subject: Subject, panels: Sequence[str | Sequence[str]] | None) -> tuple[View, ...]:
    """Read a `panels` argument."""
    if panels is None:
        return usual_views(subject)
    if not 0 < len(asked := listed(panels, "panels")) <= MOST_PANELS:
        raise ChpedError(f"panels has {len(asked)} entries; give from 1 to {MOST_PANELS}.")
    return tuple(view_of(subject, entry) for entry in asked)


def view_of(subject: Subject, entry: str | Sequence[str]) -> View:
    """A name asks for that unit's region, and a tuple of names for a slice."""
    if isinstance(subject, Objective):
        return _slice_of_function(subject, entry)
    if not isinstance(entry, str):
        return slice_of(subject, listed(entry, "an entry of panels"))
    unit = subject.unit(entry)
    if not isinstance(unit, ChpUnit):
        raise ChpedError(
            f"{entry} makes only {unit.kind}, so it has no region to draw. For a slice, put the "
            "names in round brackets, as panels=[(across, up, balancing)]."
        )
    return unit


def fitted(views: Sequence[View], demand: Demand | None) -> list[View]:
    """Cut slices short where a limit is far above the demand, as that of the paper's boiler is."""

    def cut(side: Variable) -> Variable:
        wanted = demand and (demand.heat if side.index % 2 else demand.power)
        if not wanted or not side.low < wanted < side.high / 2:
            return side
        return replace(side, high=round_values(1.05 * wanted, 2 * wanted, most=3)[0])

    return [
        replace(x, across=cut(x.across), up=x.up and cut(x.up)) if isinstance(x, Slice) else x
        for x in views
    ]


def variable_names(subject: Subject) -> list[str]:
    if isinstance(subject, Plant):
        return variables(subject)
    return [f"x{number}" for number in range(1, len(subject.bounds) + 1)]


def _slice_of_function(objective: Objective, entry: str | Sequence[str]) -> Slice:
    names = variable_names(objective)
    asked = () if isinstance(entry, str) else listed(entry, "an entry of panels")
    places = [names.index(one_of(name, "the variable", names)) for name in asked]
    if not len(places) == len(set(places)) == min(len(names), 2):
        example = tuple(names[:2])
        raise ChpedError(f"an entry of panels is {shown(entry)}; give one such as {example}.")
    low, high = objective.bounds.T.tolist()
    across, *up = (Variable(names[i], i, low[i], high[i], "") for i in places)
    return Slice(across, up[0] if up else None, ())
