"""The price lab: drag the demand, and watch the optimum and both prices follow."""

import math

import numpy as np

from chped_lib.exact.impossible import why_impossible
from chped_lib.exact.prices import KINK, Prices, marginal_prices
from chped_lib.exact.servable import servable_demands
from chped_lib.exact.target import target_of
from chped_lib.labs.parts.chart_lab import ChartLab
from chped_lib.labs.parts.controls import Values, slider
from chped_lib.labs.parts.papers_plant import COLOURS, PLANT, U2, U3
from chped_lib.model.audit import Report
from chped_lib.model.plant import Demand
from chped_lib.plots.charts import Chart, ChartRow, box, dots, line, region_chart, text
from chped_lib.plots.servable import SERVED, demand_marks, servable_chart
from chped_lib.study.best_known import best_known

SHAPE = servable_demands(PLANT)
DEAREST = 62  # the top of the price axis


def price_lab() -> ChartLab:
    """Return a lab that solves the paper's plant exactly, wherever the demand is dragged."""
    controls = {
        "demand_power": slider("Power, MW", 0, 560, 1, 200),
        "demand_heat": slider("Heat, MWth", 0, 440, 1, 115),
    }
    return ChartLab(_draw, controls, height=340, lines=6)


def _draw(values: Values) -> ChartRow:
    wanted = Demand(values["demand_power"], values["demand_heat"])
    served, demands = SHAPE.nearest(wanted), servable_chart(SHAPE)
    best, (marks, _) = best_known(PLANT, served), demand_marks(wanted, served, step=1)
    report, prices, name = best.report, marginal_prices(best), target_of(best).name
    assert report
    demands.marks, demands.width = demands.marks + marks, 1.25
    made, lines, place = report.dispatch, [], f"At {wanted}"
    if served != wanted:
        lines = [f"The plant cannot serve {wanted}: {why_impossible(PLANT, wanted)}."]
        nearest = f"{served.power:.1f} MW and {served.heat:.1f} MWth"
        place = f"At the nearest demand that it can, {nearest}"
    lines += [
        f"{place}, the {name} is {report.cost:.2f} $/h.",
        f"U1 makes {made.power[0]:z.1f} MW, and U4, the boiler, {made.heat[3]:z.1f} MWth. "
        + " ".join(f"{u} is {prices.binding.get(u, 'free to move')}." for u in ("U2", "U3")),
    ]
    if blocked := [
        f"no {side} {product}"
        for product, sides in _sides(prices).items()
        for side, price in sides.items()
        if not math.isfinite(price)
    ]:
        lines.append(
            f"On this edge of the shape the plant can make {', and '.join(blocked)}. "
            "A step that it cannot take has no price."
        )
    charts = [demands, _regions(report, f"The {name}"), _prices(prices)]
    return ChartRow(charts, lines, "plain" if served == wanted else "warning")


def _regions(report: Report, title: str) -> Chart:
    chart = region_chart(U2, COLOURS["U2"], costs=False)
    chart.title = title
    chart.marks += region_chart(U3, COLOURS["U3"], costs=False).marks
    for place, name in ((1, "U2"), (2, "U3")):
        at = report.dispatch.heat[place], report.dispatch.power[place]
        chart.marks += [dots(at, "optimum", "*", 11), text(at, name, COLOURS[name], (0, 18))]
    return chart


def _sides(prices: Prices) -> dict[str, dict[str, float]]:
    return {
        "power": {"less": prices.power_below, "more": prices.power},
        "heat": {"less": prices.heat_below, "more": prices.heat},
    }


def _prices(prices: Prices) -> Chart:
    marks, products = [line([(-0.6, 0), (1.6, 0)], "muted", 1)], _sides(prices).values()
    finite = [[price for price in sides.values() if math.isfinite(price)] for sides in products]
    lowest = max(min([0.0, *finite[0], *finite[1]]), -DEAREST)
    bottom = lowest - 0.16 * (DEAREST - lowest)  # room for the figures
    flat = {"U1": PLANT.unit("U1").cost.p, "U4": PLANT.unit("U4").cost.h}
    for x, (sides, (name, rate)) in enumerate(zip(products, flat.items(), strict=True)):
        low, high = np.clip([min(finite[x], default=0), max(finite[x], default=0)], lowest, DEAREST)
        marks += [
            box(x - 0.3, x + 0.3, 0, max(low, min(high, 0)), SERVED, 0.6),
            box(x - 0.3, x + 0.3, low, high, SERVED, 0.22),
            line([(x - 0.42, rate), (x + 0.42, rate)], COLOURS[name], 2, dashed=True),
            text((x, rate), f"{name}: {rate:g}", COLOURS[name], (0, 9)),
        ]
        figures = [f"{side}: {_price(price)}" for side, price in sides.items()]
        if sides["more"] - sides["less"] <= KINK:
            figures = [_price(sides["more"])]
        marks += [
            text((x, bottom), words, "ink", (0, 11 + 15 * row)) for row, words in enumerate(figures)
        ]
    frame, ticks = (-0.6, 1.6, bottom, DEAREST), [(0, "Power"), (1, "Heat")]
    return Chart("The two prices", "", "$/h for one more MW or MWth", frame, marks, x_ticks=ticks)


def _price(value: float) -> str:
    return f"{value:z.2f}".replace("-", "−") if math.isfinite(value) else "none"
