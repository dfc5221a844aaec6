"""The set of demands that a plant can serve, and a demand to drag across it."""

import math

import numpy as np

from chped_lib.charts import style
from chped_lib.charts.chart import Chart, Mark, area, arrow, handle, line
from chped_lib.exact.servable import Servable
from chped_lib.model.plant import Demand

SERVED = style.OTHER_COLOURS[0]


def servable_chart(shape: Servable, heat: float = 0, power: float = 0) -> Chart:
    """Return the shape, in a frame that also reaches a given heat and power."""
    # A large boiler stretches the shape a long way to the right, where nothing more happens.
    useful = 1.4 * sum(unit.h_max for unit in shape.plant.chp_units) or np.inf
    right = max(1.12 * heat, min(1.08 * shape.heat.max(), useful + shape.heat.min()))
    top = 1.08 * max(power, shape.power.max())
    right, top = right or top or 1, top or right or 1  # a plant may make only one of the two
    outline = np.c_[shape.heat, shape.power]
    marks = [area(outline, SERVED, 0.14), line([*outline, outline[0]], SERVED)]
    frame = (-0.03 * right, right, 0, top)
    return Chart(
        "Demands that can be served", "Heat demand, MWth", "Power demand, MW", frame, marks
    )


def demand_marks(wanted: Demand, served: Demand, step: float) -> tuple[list[Mark], str]:
    """Return a demand as a point to drag, and the start of a sentence on what is served."""
    at, possible = (wanted.heat, wanted.power), served == wanted
    grip = handle(at, "demand", "The demand", "ink" if possible else "wrong", step)
    if possible:
        return [grip], f"At {wanted}, the"
    decimals = max(1, 1 - math.floor(math.log10(step)))
    nearest = f"{served.power:.{decimals}f} MW and {served.heat:.{decimals}f} MWth"
    lead = f"The plant cannot serve {wanted}. At the nearest demand that it can, {nearest}, the"
    return [arrow(at, (served.heat, served.power), "wrong"), grip], lead
