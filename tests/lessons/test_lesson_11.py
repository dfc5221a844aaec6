"""Lesson 11, worked through with three made-up plants. No expected figure comes from the kit.

village.csv       a small back-pressure engine, a diesel and a large boiler
paper-mill.xlsx   two boilers, in two orders on two sheets, with formulas; saved by LibreOffice
dairy-in-kw.toml  in kW, with losses and no boiler
"""

import io
import re
from contextlib import chdir, redirect_stdout
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import linprog
from support.known import ROOT
from support.lab_driver import use
from support.lesson_cells import LESSONS, LOAD_YEAR, cells, exercises
from support.own_plants import PLANTS, upload

from chped_lib import Cost, Demands, load_plant, solve_series
from chped_lib.exercises import check

(LESSON,) = [path for path in LESSONS if path.name.startswith("11")]
YEAR = ROOT / "data/templates/made-up-year.csv"
POWER, HEAT = np.loadtxt(YEAR, delimiter=",", skiprows=2, usecols=(1, 2)).T
SOME = slice(0, None, 97)  # every season and every time of day, in a moment


def work_through(folder, file=None, sheet=None, scales=(1, 1), rows=SOME):
    """Run every cell, uploading a file to the lab on the way. Return the names and the text."""
    names, printed = {}, io.StringIO()
    year = f"{LOAD_YEAR[:-1]}, power_scale={scales[0]}, heat_scale={scales[1]})[{rows}]"
    with chdir(folder), redirect_stdout(printed):
        for cell in cells(LESSON):
            if cell.cell_type == "code":
                exec(cell.source.replace(LOAD_YEAR, year), names)
                if "plant_lab(" in cell.source and file:
                    upload(names["lab"], file.name, file.read_bytes())
                    if sheet:
                        use(names["lab"], "Sheet", sheet)
    return SimpleNamespace(**names, printed=printed.getvalue(), names=names)


def assert_figures(lesson, together, apart):
    """Hold each row, and each printed sentence, against costs that were worked out here."""
    served = ~np.isnan(together)
    assert lesson.whole.costs == pytest.approx(together, rel=1e-4, nan_ok=True)
    assert lesson.apart[served] == pytest.approx(apart[served], rel=1e-4)
    assert np.isnan(lesson.saving).tolist() == (~served).tolist()
    saved = (apart - together)[served].sum()
    assert f"Rows compared: {served.sum():,}. Rows left out: {(~served).sum():,}." in lesson.printed
    assert f"saves about {float(f'{saved:.3g}'):,.0f} $." in lesson.printed
    assert f"That is {saved / apart[served].sum():.0%} of" in lesson.printed
    losing = (together > 1.001 * apart).sum()
    assert re.findall(r"baseline is cheaper: (\d+)", lesson.printed) == [str(losing)] * bool(losing)
    assert "gap to the optimum: 0.00 $/h" in lesson.printed
    assert re.findall(r"add up to (\S+)", lesson.printed) == ["0.00%"] * 3


def test_the_village_has_a_baseline_in_every_hour(tmp_path):
    lesson = work_through(tmp_path, PLANTS / "village.csv", None, (0.1, 1 / 7))
    power, heat = POWER[SOME] / 10, HEAT[SOME] / 7
    # With its heat, the engine's power costs 70 + 1.1 × 10 = 81, so it always beats the diesel.
    engine = np.minimum(np.minimum(power, 4), heat / 1.1)
    together = 20 + 81 * engine + 180 * (power - engine) + 36 * (heat - 1.1 * engine)
    together[power - engine > 5 + 1e-6] = np.nan
    alone = np.minimum(power, 4)
    assert_figures(lesson, together, 20 + 81 * alone + 180 * (power - alone) + 36 * heat)
    # On winter days the engine runs flat out, and spares the boiler 4.4 MWth. Such an hour needs
    # more power than the diesel and an idling engine could give.
    busy = (power > 6) & (heat > 4.4)
    assert busy.sum() > 10 and lesson.saving[busy] == pytest.approx(4.4 * 36, rel=1e-3)
    assert lesson.for_power.feasible.all() and lesson.for_heat.feasible.all()


def mill(power, heat, *, apart):
    """The variables are the grid, the oil, gas and new boilers, and a weight for each corner."""
    corner_power, corner_heat = np.array([15, 25, 40, 50]), np.array([0, 60, 60, 0])
    prices = [70, 68 / 0.85, 27 / 0.9, 68 / 0.85, *(45 * corner_power + 8 * corner_heat)]
    balances = [
        [1, 0, 0, 0, *corner_power],
        [0, 1, 1, 1, *corner_heat * (not apart)],
        [0, 0, 0, 0, 1, 1, 1, 1],
    ]
    limits = [(0, 60), (0, 40), (5, 70), (0, None if apart else 0), *[(0, 1)] * 4]
    best = linprog(prices, A_eq=balances, b_eq=[power, heat, 1], bounds=limits)
    return 350 + best.fun if best.success else np.nan


@pytest.mark.parametrize("sheet", ["Today", "Reordered"])
def test_the_mill_saves_the_same_whichever_boiler_is_listed_first(tmp_path, sheet):
    lesson = work_through(tmp_path, PLANTS / "paper-mill.xlsx", sheet, (1, 1.2))
    rows = list(zip(POWER[SOME], 1.2 * HEAT[SOME], strict=True))
    together, apart = (np.array([mill(*row, apart=x) for row in rows]) for x in (False, True))
    assert np.isnan(together).any()  # the coldest hours are too much for it
    assert lesson.new.cost == Cost(h=80)
    assert_figures(lesson, together, apart)


def dairy(power, heat):
    """Try the turbine's every power. With no heat named, it makes the least that it can."""
    low, high = 1500, 5000
    if heat is not None:
        low = np.interp(heat, [500, 15000], [1500, 2500])
        high = np.interp(heat, [500, 2000], [1500, 5000])
    alone = (1 - np.sqrt(1 - 4e-6 * power)) / 2e-6  # its power when the grid gives none
    if min(high, alone) < low or not 500 <= (heat or 500) <= 15000:
        return np.nan
    turbine = np.linspace(low, min(high, alone), 5000)
    grid = (1 - np.sqrt(1 - 16e-6 * (power - turbine + 1e-6 * turbine**2))) / 8e-6
    made = np.interp(turbine, [1500, 5000], [500, 2000]) if heat is None else heat
    costs = 0.12 * grid + 2e-6 * grid**2 + 40 + 0.08 * turbine + 6e-6 * turbine**2 + 0.012 * made
    return costs[grid <= 6000].min() if (grid <= 6000).any() else np.nan


def test_the_dairy_in_kw_with_losses_and_no_boiler(tmp_path):
    lesson = work_through(tmp_path, PLANTS / "dairy-in-kw.toml", None, (100, 100))
    power, heat = 100 * POWER[SOME], 100 * HEAT[SOME]
    price = (40 + 0.08 * 2500 + 6e-6 * 2500**2 + 0.012 * 15000) / 17500
    together = np.array([dairy(*row) for row in zip(power, heat, strict=True)])
    assert_figures(lesson, together, np.array([dairy(x, None) for x in power]) + price * heat)


def test_what_the_text_says_of_riverside(tmp_path):
    lesson = work_through(tmp_path, rows=slice(0, None, 13))
    month = lesson.year.times.astype("datetime64[M]").astype(int) % 12 + 1
    january, july = (lesson.saving[month == x].mean() for x in (1, 7))
    assert round(january / july) == 5
    assert lesson.whole.feasible.all() and "100 rows add up to 0.00%" in lesson.printed
    boiler = lesson.whole.heat[:, 3]
    assert boiler[np.isin(month, (6, 7, 8))].max() < 0.01 and boiler[month == 1].max() > 40


@pytest.mark.parametrize(
    ("table", "rows", "words"),
    [
        ((PLANTS / "village.csv").read_text("utf-8"), SOME, "Rows compared: 0. Rows left out: 91."),
        ("name,kind,p,p_min,p_max\nGrid,power,70,0,100\n", SOME, "Are these the demands of"),
        ("name,kind,h,h_min,h_max\nBoiler,heat,30,0,200\n", slice(1), "Rows compared: 0."),
        (
            "name,kind,p,h,h2,p_min,p_max,h_min,h_max\nG,power,70,,,0,99,,\nB,heat,,30,0.1,,,0,200",
            slice(3),
            "saves about 0 $",
        ),
    ],
    ids=["too small", "power only", "heat only", "no cogeneration"],
)
def test_any_plant_reaches_the_export(tmp_path, table, rows, words):
    (tmp_path / "mine.csv").write_text(table, encoding="utf-8")
    lesson = work_through(tmp_path, tmp_path / "mine.csv", rows=rows)
    assert words in lesson.printed
    assert load_plant(tmp_path / lesson.results / "plant.toml") == load_plant(tmp_path / "mine.csv")


def test_each_plant_and_year_keeps_its_own_results_and_riverside_is_still_judged(tmp_path):
    def results():
        return {path: path.read_bytes() for path in tmp_path.glob("my-plant/results-*/*")}

    (namesake := tmp_path / "plant.csv").write_bytes((PLANTS / "village.csv").read_bytes())
    few, small = slice(3), (0.1, 0.1)
    work_through(tmp_path, rows=few)
    for file, scales in ((namesake, small), (None, (0.1, 0.12))):
        before = results()
        lesson = work_through(tmp_path, file, scales=scales, rows=few)
        assert lesson.plant.units[0].name == "Diesel"
        assert results().items() > before.items() and len(results()) == len(before) + 4
    before = results()
    work_through(tmp_path, scales=(0.1, 0.12), rows=few)
    assert results() == before

    exec(list(exercises(LESSON))[-1].solution, lesson.names)
    assert check("room-to-grow", lesson.names["factor"]).status == "correct"
    for wrong in (0.7, 1.05, 3):
        assert "Riverside" in check("room-to-grow", wrong).message


def test_rows_of_unequal_length_are_weighed(tmp_path):
    lesson = work_through(tmp_path, PLANTS / "village.csv", scales=(0.1, 0.1), rows=slice(1))
    year = Demands([5, 5, 50], [10, 2.2, 10], hours=[0.25, 100, 1])
    lesson.names.update(year=year, whole=solve_series(lesson.plant, year))
    for cell in cells(LESSON):
        if cell.id in ("cell-boiler-house", "cell-baseline", "cell-saving"):
            exec(cell.source, lesson.names)
    # In the long row, the heat holds the engine to 2 MW, and the baseline runs it at 4 MW.
    assert lesson.names["saved"] == pytest.approx(0.25 * 4.4 * 36 + 100 * (2.2 * 36 - 2 * 99))
