"""Write the unit tables from data/templates/plant.toml, and make up a year of demand."""

import csv
from dataclasses import asdict
from typing import Any

import numpy as np
from openpyxl import Workbook
from openpyxl.styles import Font

from chped_lib import ChpUnit, load_plant
from chped_lib.files.bundled import DATA
from chped_lib.files.unit_table import COLUMNS, LIMITS

FOLDER = DATA / "templates"
CORNERS = [f"corner{number}_{product}" for number in range(1, 7) for product in LIMITS]
NOTES = [
    "Makes only power",
    "Corners go in order round the outline",
    "Two corners: back-pressure",
    "Makes only heat",
]


def unit_rows() -> list[list[Any]]:
    rows: list[list[Any]] = [[*COLUMNS, *CORNERS, "notes"]]
    for unit, note in zip(load_plant(FOLDER / "plant.toml").units, NOTES, strict=True):
        cells = {"name": unit.name, "kind": unit.kind, "notes": f"Made up. {note}"}
        numbers = {term: value for term, value in asdict(unit.cost).items() if value}
        if isinstance(unit, ChpUnit):
            corners = np.c_[unit.region.power, unit.region.heat].ravel().tolist()
            numbers |= dict(zip(CORNERS, corners, strict=False))
        else:
            numbers |= {key: getattr(unit, key) for key in LIMITS[unit.kind]}
        shown = {key: int(x) if x.is_integer() else x for key, x in numbers.items()}
        rows.append([(cells | shown).get(key) for key in rows[0]])
    return rows


def year_rows() -> list[list[Any]]:
    """Seasons, working days and spells of weather, by formula. Nothing here was measured."""
    rng, hours = np.random.default_rng(0), np.arange(8760)
    times = np.datetime64("2025-01-01T00:00") + hours.astype("timedelta64[h]")
    winter, clock = np.cos(2 * np.pi * (hours / 24 - 15) / 365), hours % 24

    def peak(at: float, width: float) -> Any:
        return np.exp(-(((clock - at) / width) ** 2))

    weather = np.interp(hours, np.arange(0, 8832, 72), rng.normal(0, 3, 123))
    outdoors = 9.5 - 9.5 * winter + weather + 3 * np.cos(2 * np.pi * (clock - 15) / 24)
    heat = (14 + 5.6 * np.maximum(16 - outdoors, 0)) * (1 + 0.16 * peak(7, 2) + 0.1 * peak(19, 3))
    working = np.where(np.is_busday(times.astype("datetime64[D]")), 1, 0.6)
    power = 40 + 8 * winter + working * (27 * peak(11, 4.5) + (24 + 7 * winter) * peak(18.5, 2.8))
    power, heat = (x * rng.normal(1, 0.03, 8760) for x in (power, heat))
    stamps = [str(time).replace("T", " ") for time in times]
    rows = zip(stamps, power.round(1).tolist(), heat.round(1).tolist(), strict=True)
    return [
        ["A made-up year: not measurements"],
        ["time", "power (MW)", "heat (MWth)"],
        *map(list, rows),
    ]


def write_csv(name: str, rows: list[list[Any]]) -> None:
    with (FOLDER / name).open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def write_workbook(name: str, rows: list[list[Any]]) -> None:
    book = Workbook()
    sheet = book.active
    sheet.title, sheet.freeze_panes, book.properties.creator = "units", "B2", None
    for row in rows:
        sheet.append(row)
    for column in sheet.columns:
        column[0].font = Font(bold=True)
        width = max(len(str(cell.value or "")) for cell in column)
        sheet.column_dimensions[column[0].column_letter].width = width + 3
    book.save(FOLDER / name)


if __name__ == "__main__":
    write_csv("plant.csv", unit_rows())
    write_workbook("plant.xlsx", unit_rows())
    write_csv("made-up-year.csv", year_rows())
