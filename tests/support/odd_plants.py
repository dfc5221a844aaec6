"""Plants that differ from the paper's in the ways that a lecturer's own might."""

from dataclasses import replace

from chped_lib import ChpUnit, Cost, Demand, Plant, Region, load_plant
from support.other_units import restated
from support.own_plants import PLANTS

PAPERS = load_plant("four-unit")
U1, U2, U3, U4 = PAPERS.units
NAMES = [
    "Import from the <b>national</b> grid, $1 to $2",
    "Extraction-condensing turbine at the north works, number 1",
    r"Kraftwärme \alpha 'Süd' & \"Ost\"",
    "demand",
]


def back_pressure(name, price, power, heat):
    cost = Cost(const=20, p=price, p2=0.05, h=3)
    return ChpUnit(name=name, cost=cost, region=Region(power=power, heat=heat))


LINES = [
    back_pressure("Engine", 31, [10, 43], [12, 47]),
    back_pressure("Turbine", 22, [5, 24], [20, 95]),
    back_pressure("Fuel cell", 40, [3, 30], [1, 14]),
]
ODD_PLANTS = {
    **{name: load_plant(name) for name in ("five-unit", "seven-unit", "seven-unit-lossy")},
    "kW and rupiah": restated(PAPERS, PAPERS.demands[0], power=1000, money=15_000)[0],
    "GW and thousands": restated(PAPERS, PAPERS.demands[0], power=0.001, money=0.001)[0],
    "odd names": replace(
        PAPERS, units=[replace(u, name=name) for u, name in zip(PAPERS.units, NAMES, strict=True)]
    ),
    "village": load_plant(PLANTS / "village.csv"),
    "dairy": load_plant(PLANTS / "dairy-in-kw.toml"),
    "paper mill": load_plant(PLANTS / "paper-mill.xlsx", sheet="Today"),
    "no boiler": Plant(units=[U1, U2, U3], demands=[Demand(230.5, 115.25)]),
    "no power-only unit": Plant(units=[U2, U3, U4]),
    "two regions": Plant(units=[U2, U3]),
    "lines and a boiler": Plant(units=[*LINES[:2], U4]),
    "lines alone": Plant(units=LINES),
    "no cogeneration": Plant(units=[*load_plant("seven-unit").units[:3], U4]),
    "no heat": Plant(units=load_plant("seven-unit").units[:4]),
    "no power": Plant(units=[U4, load_plant("five-unit").units[4]]),
}
