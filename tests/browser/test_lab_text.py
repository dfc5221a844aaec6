"""What a reader can read: whole text in the swarm lab, its code, its still, and descriptions."""

import re

from playwright.sync_api import expect

LAB = "from chped_lib.labs import swarm_lab\nswarm_lab()"
FIGURE = """from dataclasses import replace
from chped_lib import load_plant
from chped_lib.plots import plot_regions
plant = load_plant("four-unit")
plot_regions(replace(plant, units=[replace(u, name=f"<b>${u.name}$") for u in plant.units]))"""
REGIONS = "The feasible regions of <b>$U2$, <b>$U3$, heat across and power up."
CUT_OFF = """lab => [...lab.querySelectorAll(
  ".chped-message, .chped-pins, .chped-counter, .chped-call, .chped-equation, .chped-verdict," +
  ".chped-dispatch, .chped-card, .widget-label, .widget-label-basic, .widget-readout"
)].filter(n => n.scrollWidth > n.clientWidth + 1 || n.scrollHeight > n.clientHeight + 1)
  .map(n => `${n.className}: ${n.textContent}`)"""


def press(lab, name):
    lab.get_by_role("button", name=name, exact=True).click()


def test_no_text_is_cut_off_and_more_settings_leaves_the_swarm_on_screen(open_notebook):
    notebook = open_notebook([LAB, "#\n" * 40], reduced_motion="reduce")
    notebook.run_all()
    lab = notebook.lab()
    for name, code in (
        ("As misprinted", "printed_inertia"),
        ("Never settles", "constriction=None"),
        ("True Cauchy", "math.pi"),
        ("Paper's settings", "iterations=200"),
    ):
        press(lab, name)
        press(lab, "Pin")
        expect(lab.locator("code")).to_contain_text(code)
        assert lab.evaluate(CUT_OFF) == [], name
    expect(lab.locator(".chped-pins b")).to_have_text(["Pin B:", "Pin C:", "Pin D:"])
    for key, part, words in (("End", "counter", "200 / 200"), ("n", "aside", "Particle 0")):
        lab.locator(".chped-player").press(key)
        expect(lab.locator(f".chped-{part}")).to_contain_text(words)
        assert lab.evaluate(CUT_OFF) == [], key

    lab.get_by_role("button", name="More settings").click()
    for part in (".chped-folded", ".chped-stage", ".chped-transport", ".chped-message"):
        expect(lab.locator(part)).to_be_in_viewport(ratio=0.99)
    assert lab.evaluate(CUT_OFF) == []
    lab.get_by_role("button", name="More settings").click()
    expect(lab.locator(".chped-folded")).to_be_hidden()
    expect(lab).to_be_in_viewport(ratio=0.99)


def test_the_copied_code_runs_even_after_the_plants_name_has_been_reused(open_notebook):
    make = """from chped_lib import load_plant
from chped_lib.labs import swarm_lab
seven = load_plant("seven-unit")
swarm_lab(seven, iterations=10)"""
    notebook = open_notebook([make, 'seven = load_plant("five-unit")', ""], reduced_motion="reduce")
    notebook.run_cell(0)
    page, lab = notebook.page, notebook.lab()
    expect(lab.locator("code")).to_contain_text("solve(seven, ")
    notebook.run_cell(1)
    expect(lab.locator("code")).to_contain_text("solve(lab_plant, ")
    lab.locator(".chped-player").press("End")
    expect(lab.locator(".chped-counter")).to_contain_text("10 / 10")
    cost = re.search(r"[\d.]+", lab.locator(".chped-best").inner_text())[0]
    lab.locator("code").click()
    page.keyboard.press("ControlOrMeta+c")
    editor = page.locator(".jp-Notebook .cm-content").nth(2)
    editor.press("ControlOrMeta+v")
    expect(editor).to_contain_text("solve(")
    page.keyboard.type(".cost.__format__('.4f')")
    expect(notebook.run_cell(2)).to_contain_text(cost)


def test_figures_are_described_and_a_reopened_lab_shows_its_still(open_notebook):
    notebook = open_notebook([LAB, FIGURE], reduced_motion="reduce")
    page = notebook.page
    still = page.get_by_role("img", name="Beside the swarm: its gap to the optimum")
    notebook.run_all()
    expect(page.get_by_role("img", name=REGIONS, exact=True)).to_have_count(1)
    notebook.lab()
    expect(still).to_be_hidden()
    notebook.save()
    assert notebook.path.read_text(encoding="utf-8").count("iVBORw0KGgo") == 2  # how a PNG starts

    notebook.menu("Kernel", "Shut Down Kernel")
    expect(page.locator(".chped-lab.jupyter-widgets-disconnected")).to_have_count(1)
    page.reload()
    expect(page.get_by_text("model not found")).to_have_count(1)
    expect(page.get_by_text("model not found")).to_be_hidden()
    expect(still).to_be_visible()
    expect(page.locator(".chped-revive")).to_be_visible()
    notebook.wait_until_idle()
    notebook.run_all()
    notebook.lab()
    expect(still).to_be_hidden()
    expect(page.locator(".chped-revive")).to_be_hidden()


def test_a_notebook_that_is_not_yet_trusted_has_its_descriptions_too(open_notebook):
    first = open_notebook([LAB, FIGURE], reduced_motion="reduce")
    first.run_all()
    first.save()
    # Any edit from outside breaks the signature, as handing the file to someone else does.
    text = first.path.read_text(encoding="utf-8").replace("swarm_lab()", "swarm_lab( )")
    first.path.with_name("handed_on.ipynb").write_text(text, encoding="utf-8")
    page = open_notebook("handed_on.ipynb").page
    lab, figure = (page.locator(".jp-OutputArea").nth(number) for number in (0, 1))
    expect(lab.locator("img")).to_be_visible()
    expect(lab).not_to_contain_text(re.compile("widget|display: none|currentScript"))
    assert "Beside the swarm" in lab.aria_snapshot()
    figure.scroll_into_view_if_needed()
    expect(figure.locator("img")).to_be_visible()
    assert REGIONS in figure.aria_snapshot()
    assert figure.locator("p").bounding_box()["height"] <= 1


def test_a_closed_lab_leaves_nothing_behind(open_notebook):
    notebook = open_notebook([LAB.replace("swarm_lab()", "(lab := swarm_lab())"), "lab.close()"])
    output = notebook.run_cell(0)
    notebook.lab()
    notebook.run_cell(1)
    expect(output.locator(".chped-lab, img, p").locator("visible=true")).to_have_count(0)
