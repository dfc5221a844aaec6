"""The labs of lessons 01 to 09, driven from Python. tests/browser has the drags and clicks."""

import gc
import math
import re
import time
from unittest.mock import Mock

import ipywidgets as w
import numpy as np
import pytest
from support.lab_driver import controls, faults_at_the_ends, parts, use

from chped_lib import ChpedError, Dispatch, labs, solve
from chped_lib.labs import costs, maps
from chped_lib.labs.parts.run_view import RunView
from chped_lib.plots import charts
from chped_lib.study.stability import is_stable

CHART_LABS = [name for name in labs.__all__ if name not in ("swarm_lab", "flight_lab", "plant_lab")]


def words(lab):
    return " ".join(lab._charts.sheet["lines"])


def point(lab, kind, name, x, y):
    lab._charts.reports = {name: {"kind": kind, "name": name, "x": x, "y": y, "time": time.time()}}


@pytest.mark.parametrize("name", CHART_LABS)
def test_every_control_works_at_both_ends_and_closing_frees_the_lab(name):
    gc.collect()
    before = len(w.widgets.widget._instances)
    lab = getattr(labs, name)()
    assert faults_at_the_ends(lab) == ([], [])
    assert lab._repr_mimebundle_()[0]["image/png"].startswith(b"\x89PNG")
    lab.close()
    assert len(w.widgets.widget._instances) == before


def test_a_fault_at_only_a_sliders_maximum_is_caught_and_shown(monkeypatch):
    real = costs.marginal_costs

    def faulty(cost, power, heat):
        return 1 / 0 if cost.ph == 0.15 else real(cost, power, heat)

    monkeypatch.setattr(costs, "marginal_costs", faulty)
    lab = labs.cost_lab()
    ((label, value, sheet),), _ = faults_at_the_ends(lab)
    assert (label, value, sheet["charts"]) == ("m, times HP", 0.15, [])
    assert "ZeroDivisionError" in sheet["lines"][0]


def test_the_cost_lab_gives_eq_5_and_its_slopes():
    lab = labs.cost_lab()
    point(lab, "drag", "point", 40, 160)
    assert all(text in words(lab) for text in ("6267.6 $/h", "MW costs 26.78", "MWth costs 11.56"))
    use(lab, "No cross term")
    assert "MW costs 25.54" in words(lab)
    for label in ("b, times P", "k, times H"):
        use(lab, label, 0)
    use(lab, "Straight lines")  # a flat landscape has no contours
    assert "2650.0 $/h" in words(lab)


def test_the_region_lab_gives_both_ranges():
    lab = labs.region_lab()
    use(lab, "Unit", controls(lab)["Unit"].options[1][1])
    point(lab, "drag", "point", 120, 100)
    assert "from 92.1 to 112.6 MW" in words(lab) and "from 0.0 to 126.8 MWth" in words(lab)
    point(lab, "drag", "point", -20, 900)
    assert controls(lab)["Heat, MWth"].value == 0
    assert "outside the region" in words(lab) and "cannot make" in words(lab)


def test_the_midpoint_lab_finds_the_dent():
    lab = labs.midpoint_lab()
    assert "not convex" not in words(lab)
    point(lab, "drag", "a", 0, 44)
    point(lab, "drag", "b", 75, 40)
    assert "midpoint is 0.537 MW outside" in words(lab) and "not convex" in words(lab)


def test_the_dispatch_lab_hides_the_optimum_until_it_is_reached_or_revealed():
    lab = labs.dispatch_lab()

    def starred():
        return "'*'" in repr(lab._charts.sheet)

    assert "9257" not in words(lab) and not starred()
    point(lab, "drag", "U2", 40, 160)
    assert "20 MW too much power" in words(lab) and "11333.45" in words(lab)
    use(lab, "Reveal the optimum", True)
    assert "9257.0" in words(lab) and starred()
    point(lab, "drag", "U3", 75, 40)
    assert "That is the proved optimum" in words(lab)


@pytest.mark.parametrize("power", [140, 139, 127, 100])
def test_the_dispatch_lab_labels_every_unit_however_little_it_makes(power):
    lab = labs.dispatch_lab()
    point(lab, "drag", "U2", 84, power)
    point(lab, "drag", "U3", 30, 60)
    marks = lab._charts.sheet["charts"][2]["marks"]
    heights = {mark["words"]: mark["points"][0][1] for mark in marks if "words" in mark}
    for stack in ([f"U2: {power}", "U3: 60", f"U1: {140 - power}"], ["U2: 84", "U3: 30", "U4: 1"]):
        assert np.diff([0, *(heights[label] for label in stack)]).min() > 14


@pytest.mark.parametrize(
    ("heat", "power", "reason", "edge"),
    [
        (20, 130, "but not both together", "no less power, and no less heat"),
        (180, 0, "every unit stays on", "no less power."),
        (0, 560, "at most 522.8 MW", "no more power, and no less heat"),
        (0, 200, "At 200 MW and 0 MWth, the optimum", "no less heat."),
    ],
)
def test_the_price_lab_says_why_a_demand_or_a_price_is_missing(heat, power, reason, edge):
    lab = labs.price_lab()
    assert "edge of the shape" not in words(lab)
    point(lab, "drag", "demand", heat, power)
    assert reason in words(lab) and f"can make {edge}" in words(lab)
    figures = [mark.get("words", "") for mark in lab._charts.sheet["charts"][2]["marks"]]
    assert sum(text.endswith(": none") for text in figures) == edge.count("no ")
    assert not any("∞" in text or "inf" in text for text in figures)


def test_a_small_chart_keeps_its_figures():
    points = [[0.00123456, 5000.125], [0.00123467, 0.0]]
    assert charts.line(points, "ink")["points"] == points


def test_the_step_labs_arrows_follow_eq_17():
    lab = labs.step_lab()
    for name in ("own", "swarm"):
        point(lab, "drag", name, 20, 100)  # onto the particle, so that only inertia is left
    assert "X moves from (100.0, 20.0) to (88.0, 32.0)" in words(lab)


@pytest.mark.parametrize(
    ("w_and_c", "stable", "least", "most"),
    [
        ((0.2, 1.6), True, 0, 2),
        ((0.7, 2.8), True, 18, 20),
        ((0.2, 4.8), False, 18, 20),
        ((1.1, 4), False, 0, 6),
    ],
)
def test_the_four_places_that_lesson_05_visits(w_and_c, stable, least, most):
    lab = labs.map_lab()
    point(lab, "click", "map", w_and_c[0] + 0.03, w_and_c[1] - 0.1)
    screen = lab._contents.views[0]
    assert (screen.run.settings.inertia[0], 2 * screen.run.settings.social) == w_and_c
    assert ("is stable" in words(lab)) == stable
    reached = int(words(lab).split("On the plant, ")[1].split()[0])
    assert least <= reached <= most
    assert (
        f"Seeds: {reached} of 20" in screen.player.band["verdict"]
        or "infeasible" in screen.player.band["verdict"]
    )


def test_the_maps_words_number_and_picture_agree_in_every_cell():
    _, typical = maps._free()
    said = {}
    for (row, column), factor in np.ndenumerate(typical):
        w, c = float(maps.INERTIAS[row]), float(maps.ACCELERATIONS[column])
        lines = " ".join(maps._draw(Mock(), {"w": w, "c": c}).lines)
        verdict, growth = re.search(r"is (.*): .* spread by ([\d.e-]+)\. ", lines).groups()
        said[w, c] = verdict, "settle" in lines
        assert (
            verdict
            == ["stable", "on the boundary", "unstable"][int(np.sign(float(growth) - 1)) + 1]
        )
        *paths, spread, _ = (np.array(mark["points"])[:, 1] for mark in maps._traces(w, c).marks)
        if spread[-10:].max() > -6:  # not yet off the foot of the chart
            assert spread[-20:].max() - spread[-40:-20].max() == pytest.approx(
                2 * math.log10(float(growth)), abs=0.25
            )
        change = np.median([path[-10:].max() - path[:10].max() for path in paths])
        if "Most particles settle" in lines:
            assert change < 0 and factor < 1, (w, c)
        if "wider and wider" in lines:
            assert change > 0, (w, c)
    assert said[0.5, 4] == ("on the boundary", True) and said[0.2, 4] == ("unstable", True)
    assert said[0.8, 2.8] == said[0.9, 0.4] == ("stable", True)


def test_unstable_swarms_stop_winning_where_lesson_05_says():
    winners = np.argwhere(maps._successes() >= 0.9)
    places = zip(maps.INERTIAS[winners[:, 0]], maps.ACCELERATIONS[winners[:, 1]], strict=True)
    assert 0.6 <= max(w for w, c in places if not is_stable(w, c)) < 0.8


def test_the_trials_lab_ranks_no_method_above_its_equal():
    lab = labs.trials_lab()
    use(lab, "Setting", "our assumptions")
    assert re.search(r"\(0.00\), level with TVIW_PSO\w* \(0.00\), then PSO", words(lab))
    use(lab, "Setting", "repair")
    assert "nothing to rank" in words(lab)


def test_the_cauchy_labs_angle_reaches_the_histogram_and_the_swarm():
    lab = labs.cauchy_lab()
    use(lab, "The paper's term")
    assert "0 to 0.414, with mean 0.2016" in words(lab)
    use(lab, "True Cauchy")
    assert lab._contents.views[0].run.settings.cauchy_angle == math.pi and "6.3% of" in words(lab)


def test_the_constraints_lab_opens_on_a_cheat_beside_an_honest_swarm():
    left, right = labs.constraints_lab()._contents.views
    assert not left.run.feasible and left.run.cost < right.run.cost == pytest.approx(9257.075)
    assert "below the optimum. It fails the audit" in left.player.message["text"]


def test_a_clicked_dot_replays_that_trial():
    lab = labs.trials_lab()
    assert "Chosen so that some trials stick" in words(lab)
    dots = [m for m in lab._charts.sheet["charts"][0]["marks"] if m.get("shape") == "o"]
    x, y = dots[0]["points"][17]
    point(lab, "click", "trials", x, y)
    run = lab._contents.views[0].run
    assert (run.trial, controls(lab)["Replay"].value) == (17, "pso")
    assert math.log10(run.cost - 9257.075) == pytest.approx(x, abs=1e-3)
    use(lab, "Worst trial")
    worst = math.log10(lab._contents.views[0].run.cost - 9257.075)
    assert worst == pytest.approx(max(x for x, _ in dots[0]["points"]), abs=1e-3)


def test_a_readers_swarm_is_played_as_the_librarys_own_would_be(plant, demand):
    method = labs.swarm_lab().run.settings
    history = solve(plant, demand, method=method, particles=8, iterations=15, history=True).history
    flight = [[Dispatch(*x.T) for x in swarm] for swarm in history.positions]
    sent = labs.flight_lab(plant, demand, flight).children[0].flight
    np.testing.assert_allclose(np.frombuffer(sent["costs"]), history.best_costs)
    np.testing.assert_allclose(np.frombuffer(sent["spread"], "<f4"), history.spreads, rtol=1e-6)
    assert sent["feasible"] == history.feasible.tobytes()


def test_a_flight_that_is_hopeless_or_malformed(plant, demand):
    wild = Dispatch([0, 1e60, 0, 0], [0, 0, 0, 0])
    lab = labs.flight_lab(plant, demand, [[wild], [wild]])
    assert "No particle" in lab.children[0].message["text"]
    for flight, message in (
        ([[wild]], "1 iteration"),
        ([[wild], [wild, wild]], r"\[1, 2\] particles"),
        (np.zeros((3, 2, 2)), "iteration 0: .*give a Dispatch"),
    ):
        with pytest.raises(ChpedError, match=message):
            labs.flight_lab(plant, demand, flight)


def first_slider(lab):
    return next(part for part in parts(lab) if isinstance(part, w.IntSlider | w.FloatSlider))


@pytest.mark.parametrize("name", [*CHART_LABS, "plant_lab"])
def test_200_updates_leave_nothing_behind_and_a_fault_or_stop_is_shown(name, plant, monkeypatch):
    def census():
        gc.collect()
        return len(w.widgets.widget._instances), len(gc.get_objects())

    monkeypatch.setattr(RunView, "add_band", lambda *_: None)  # in a kernel, a drag skips it too
    lab = getattr(labs, name)(*[plant] * (name == "plant_lab"))
    slider, counts = first_slider(lab), []
    values = slider.value + slider.step, slider.value
    for updates in (4, 200):
        for update in range(updates):
            slider.value = values[update % 2]
        counts.append(census())
    assert counts[1][0] == counts[0][0] and counts[1][1] < counts[0][1] + 200

    for value, error, said in zip(
        values, (KeyError, KeyboardInterrupt), ("fault", "Stopped"), strict=True
    ):
        lab._draw = Mock(side_effect=error)
        slider.value = value
        assert said in words(lab) and lab._charts.sheet["charts"] == []
        assert all(screen.player.flight == {} for screen in lab._contents.views)
    lab.close()
