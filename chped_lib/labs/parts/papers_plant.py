"""What the lessons' labs share: the paper's plant, and controls and charts for its units."""

from typing import Any

from chped_lib.files.plant_file import load_plant
from chped_lib.labs.parts.controls import dropdown, slider
from chped_lib.model.units import ChpUnit
from chped_lib.plots import style
from chped_lib.plots.contours import frame

PLANT = load_plant("four-unit")
U2, U3 = PLANT.chp_units
COLOURS = {unit.name: style.unit_colour(PLANT, unit) for unit in PLANT.units}


def point_sliders(
    name: str, unit: ChpUnit, power: float, heat: float, step: float
) -> dict[str, Any]:
    """Return the two sliders that a handle of this name moves, covering a unit's panel."""
    _, right, _, top = frame(unit)
    return {
        f"{name}_power": slider("Power, MW", 0, int(top), step, power),
        f"{name}_heat": slider("Heat, MWth", 0, int(right), step, heat),
    }


def case_menu() -> Any:
    """Return a menu of the paper's three demands."""
    return dropdown("Demand", [(f"{d.name}: {d.power:g} / {d.heat:g}", d) for d in PLANT.demands])
