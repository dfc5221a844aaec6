"""Present and `save`, in real JupyterLab on a projector's 1280 by 720 screen."""

import ast

import pytest
from playwright.sync_api import expect
from support.drawings import CUT_OFF
from support.lesson_cells import LESSONS, cells, swarm_labs

from chped_lib.labs.parts.swarm_layout import GROUPS

IMPORTS = """from chped_lib import Objective, load_plant
from chped_lib.export import save
from chped_lib.labs import swarm_lab"""
ON_THE_SCREEN = """lab => lab.scrollHeight <= lab.clientHeight && [...lab.querySelectorAll("*")]
  .filter((part) => part.matches("button, canvas, .widget-readout") && part.offsetParent)
  .map((part) => part.getBoundingClientRect())
  .every((box) => box.top >= 0 && box.bottom <= innerHeight && box.right <= innerWidth)"""


def controls_in_the_lessons():
    """Return each choice of controls that a lesson makes. They decide the lab's height."""
    chosen = set()
    for path in LESSONS:
        for place in swarm_labs(path):
            call = ast.parse(cells(path)[place].source).body[-1].value
            given = [ast.unparse(x.value) for x in call.keywords if x.arg == "controls"]
            chosen.add(given[0].replace(", 'map'", "") if given else "None")  # Present hides it
    return sorted(chosen)


@pytest.fixture
def run(open_notebook):
    """Run the first cell of a new notebook, and return the notebook."""
    pages = []

    def run_first(first, *others):
        sources = [f"{IMPORTS}\n{first}", *others]
        notebook = open_notebook(sources, reduced_motion="reduce")  # swarms at rest cost nothing
        pages.append((notebook.page, notebook.page.viewport_size))
        notebook.page.set_viewport_size({"width": 1280, "height": 720})
        notebook.run_cell(0)
        return notebook

    yield run_first
    for page, size in pages:
        page.evaluate("document.fullscreenElement && document.exitFullscreen()")
        page.set_viewport_size(size)


def present(lab):
    lab.get_by_role("button", name="Present").click()
    expect(lab.get_by_role("button", name="Leave")).to_be_visible()


def test_every_lab_fits_the_screen_alone_and_in_a_race(run):
    calls = [f"controls={x}" for x in [*controls_in_the_lessons(), list(GROUPS)]]
    calls += ["Objective.classic('rastrigin', dimensions=3)", "load_plant('five-unit')"]
    assert len(calls) > 7
    notebook = run("\n".join(f"display(swarm_lab({x}, iterations=10))" for x in calls))
    for number, call in enumerate(calls):
        lab = notebook.page.locator(".chped-lab").nth(number)
        present(lab)
        for players in (1, 3):
            expect(lab.locator(".chped-player:visible")).to_have_count(players)
            notebook.wait_for_answers()
            assert lab.evaluate(ON_THE_SCREEN) and lab.evaluate(CUT_OFF) == [], call
            assert lab.locator(".chped-panel:visible").first.bounding_box()["height"] > 120, call
            notebook.page.keyboard.press("r" if players == 1 else "Escape")
        expect(lab.get_by_role("button", name="Present")).to_be_visible()


def test_a_number_goes_to_its_slider_and_the_arrows_to_the_swarm(run):
    notebook = run("swarm_lab()")
    lab, keys = notebook.lab(), notebook.page.keyboard
    slider, method = lab.locator(".widget-slider", has_text="TF"), lab.locator("select").first
    number, counter = slider.locator(".widget-readout"), lab.locator(".chped-counter").first

    def steps_and_keeps(factor):
        for key in ("Home", "ArrowRight", "ArrowRight"):
            keys.press(key)
        expect(counter).to_have_text("Iteration 2 / 60")
        keys.press("End")
        notebook.wait_for_answers()
        expect(number).to_have_text(f"{factor:.2f}")
        expect(lab.locator("code")).to_contain_text(f"constriction={factor:g},")
        expect(method).to_have_value("TVIW_PSO_CD")

    present(lab)
    keys.type("0.2")  # with no slider chosen
    steps_and_keeps(0.9)
    number.click()
    keys.type("0.35\n")
    expect(number).not_to_be_focused()
    steps_and_keeps(0.35)
    number.click()
    keys.type("0.45 ")  # Space enters it too
    steps_and_keeps(0.45)
    notebook.drag(lab, "TF", 0.5)
    notebook.wait_for_answers()
    steps_and_keeps(float(number.inner_text()))
    keys.type("0.2\n")
    expect(number).not_to_be_focused()
    steps_and_keeps(0.2)

    method.click()
    keys.press("Enter")  # closes the menu, and leaves the focus on it
    steps_and_keeps(0.2)
    number.click()
    keys.press("Shift+Tab")  # whoever has no mouse still moves a slider with the arrows
    keys.press("ArrowRight")
    expect(number).not_to_have_text("0.20")
    lab.locator(".chped-message").first.click()
    keys.press("1")
    expect(method).to_have_value("PSO")


def test_a_paused_race_is_saved_as_it_stands(run, browser):
    saving = "for end in ('svg', 'html'): save(lab, f'race.{end}', overwrite=True)"
    notebook = run("lab = swarm_lab()\nlab", saving)
    lab, folder = notebook.lab(), notebook.path.parent
    lab.get_by_label("Iteration", exact=True).fill("25")
    notebook.run_cell(1)
    assert "Iteration 25 of 60" in (folder / "race.svg").read_text(encoding="utf-8")

    notebook.lab().get_by_role("button", name="Race").click()
    expect(lab.locator(".chped-race .chped-verdict")).to_contain_text(["of 20"] * 3)
    lab.locator(".chped-race").get_by_label("Iteration", exact=True).last.fill("17")
    notebook.run_cell(1)
    title = "PSO against TVIW_PSO against TVIW_PSO_CD, for 200 MW and 115 MWth"
    picture = (folder / "race.svg").read_text(encoding="utf-8")
    assert title in picture and "Iteration 17 of 60" in picture
    with browser.new_page(viewport={"width": 1280, "height": 720}) as page:
        page.goto((folder / "race.html").as_uri())
        expect(page.locator("h1")).to_have_text(title)
        expect(page.locator(".chped-counter")).to_have_text(["Iteration 17 / 60"] * 3)
        expect(page.get_by_role("button", name="Play")).to_have_count(3)
        assert page.evaluate("document.documentElement.scrollHeight <= innerHeight")
