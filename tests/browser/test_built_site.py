"""The whole course's site and a saved run, opened from file:// with the network blocked."""

import re
from dataclasses import replace
from urllib.parse import unquote, urlparse
from urllib.request import url2pathname

import pytest
from playwright.sync_api import expect
from support.jupyterlab_driver import picture, wait_for
from support.lesson_cells import LESSONS, cells, tags
from support.site_driver import SLIDE_FAULTS, each_slide, offline_page

from chped_lib import solve
from chped_lib.cli import main
from chped_lib.export import save

STEMS = [path.stem for path in LESSONS]
PROSE_WITHOUT_CODE = """() => {
  const main = document.querySelector("main").cloneNode(true);
  for (const node of main.querySelectorAll("pre, code, .math, .chped-recording")) node.remove();
  return main.textContent;
}"""


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("web") / "the site"
    assert main(["site", str(folder)]) == 0
    return folder


def files_named(page, selector, attribute):
    """Return the file and the anchor behind each link or source."""
    addresses = page.eval_on_selector_all(selector, f"all => all.map(node => node.{attribute})")
    parts = [urlparse(address) for address in addresses if not address.startswith("data:")]
    assert {part.scheme for part in parts} <= {"file"}
    return {(url2pathname(part.path), unquote(part.fragment)) for part in parts}


@pytest.mark.parametrize("stem", ["index", *STEMS, "glossary"])
def test_a_page_is_whole_light_and_fits_a_phone(browser, site, stem):
    with offline_page(browser, 360, 740) as page:
        page.goto((site / f"{stem}.html").as_uri())
        for file, anchor in files_named(page, "a", "href"):
            assert (site / file).is_file()
            assert not anchor or f'id="{anchor}"' in unquote((site / file).read_text("utf-8"))
        loaded = files_named(page, "[src]", "src") | files_named(page, "link", "href")
        weight = sum((site / file).stat().st_size for file, _ in {*loaded, (f"{stem}.html", "")})
        assert weight < 5_000_000
        assert page.evaluate("[...document.images].every(i => i.naturalWidth && i.alt.length > 20)")
        assert page.locator("details[open]").count() == 0
        page.eval_on_selector_all("main details", "all => all.forEach(node => node.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        prose = page.evaluate(PROSE_WITHOUT_CODE)
        assert not re.search(r"\\[a-z]|\$\$|\$\w+\$|Run All|\*\*", prose)
        if stem in STEMS:
            lesson = cells(LESSONS[STEMS.index(stem)])
            formulas = sum(c.source.count("$$") for c in lesson if c.cell_type == "markdown") // 2
            assert page.locator(".equation:has(svg path)").count() == formulas
            assert prose.count("Worked solution") == sum("exercise" in tags(c) for c in lesson)


@pytest.mark.parametrize("stem", [STEMS[n] for n in (0, 4, 5, 6, 7, 8, 12, 13, -1)])
def test_every_swarm_moves_and_every_slider_changes_the_run(browser, site, stem):
    with offline_page(browser) as page:
        page.goto((site / f"{stem}.html").as_uri())
        assert page.locator(".chped-stops input").count()
        for recording in page.locator(".chped-recording").all():
            canvas = recording.locator("canvas").first
            canvas.scroll_into_view_if_needed()
            expect(recording.locator(".chped-counter").first).to_contain_text(
                re.compile("ion [1-9]")
            )
            changes(canvas, lambda: None)
            recording.get_by_label("Iteration", exact=True).first.fill("5")
            for slider in recording.locator(".chped-stops input").all():
                end = slider.get_attribute("max") if slider.input_value() == "0" else "0"
                gap = recording.locator(".chped-gap canvas").first
                gap.scroll_into_view_if_needed()
                page.wait_for_timeout(200)
                changes(canvas, lambda slider=slider, end=end: slider.fill(end), gap)


def changes(canvas, action, *others):
    before = [picture(each) for each in (canvas, *others)]
    action()
    wait_for(lambda: [picture(each) for each in (canvas, *others)] != before, "a new picture", 20)


@pytest.mark.parametrize("stem", STEMS)
def test_no_slide_overflows_and_the_deck_prints_a_page_a_slide(browser, site, stem):
    with offline_page(browser) as page:
        deck = site / f"{stem}.slides.html"
        faults = {number: page.evaluate(SLIDE_FAULTS) for number in each_slide(page, deck)}
        assert {number: found for number, found in faults.items() if found} == {}
        assert page.locator("aside.notes").count() == len(faults) - 1
        pdf = page.pdf(prefer_css_page_size=True)
        assert len(re.findall(rb"/Type /Page\b", pdf)) == len(faults)
        page.evaluate("Reveal.getCurrentSlide().querySelector('h2').append(' more'.repeat(400))")
        assert page.evaluate(SLIDE_FAULTS)  # the check can fail


def test_a_prediction_is_answered_on_the_next_step_even_after_a_drag(browser, site):
    with offline_page(browser) as page:
        page.goto((site / f"{STEMS[0]}.slides.html").as_uri() + "#/7")
        slide = page.locator("section.present")
        expect(slide.locator("h2")).to_contain_text("Predict")
        slide.get_by_label("TF").click(position={"x": 2, "y": 10})
        expect(slide.locator(".chped-message")).to_contain_text("froze")
        expect(slide.locator(".answer")).to_be_hidden()
        page.wait_for_function("document.activeElement === document.body")
        page.keyboard.press("PageDown")
        expect(slide.locator(".answer")).to_be_visible()


def test_a_saved_run_plays_alone_and_names_stay_text(browser, tmp_path, plant, demand):
    units = [replace(unit, name=f"</script><b>{i}") for i, unit in enumerate(plant.units)]
    run = solve(replace(plant, units=units), demand, method="pso", particles=10, iterations=30)
    with offline_page(browser) as page:
        page.goto(save(run, tmp_path / "run.html").as_uri())
        expect(page.locator(".chped-dispatch")).to_contain_text("</script><b>1")
        changes(page.locator("canvas").first, lambda: None)
        page.get_by_label("Iteration", exact=True).fill("30")
        expect(page.locator(".chped-best")).to_contain_text(f"{run.cost:.4f}")
