"""The swarm lab against `interact` with matplotlib, side by side in real JupyterLab."""

import sys
import tempfile
from pathlib import Path
from statistics import median
from typing import Any

from playwright.sync_api import sync_playwright

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests"))
from support.jupyterlab_driver import (
    CHROMIUM_FLAGS,
    Notebook,
    find_chromium,
    serving,
    write_notebook,
)

SETUP = """import io, ipywidgets as w
from IPython.display import Image, display
from chped_lib import *
from chped_lib.labs import swarm_lab
from chped_lib.labs.parts.setups import OPENING
from chped_lib.plots import plot_run
plant = load_plant("four-unit")
demand = plant.demands[0]
best = solve_exact(plant, demand)

def fly(TF, particles):
    method = OPENING.replace(constriction=TF)
    return solve(plant, demand, method=method, particles=particles, iterations=60, history=True)

def show(run, iteration):
    plot_run(run, best, iteration=iteration).savefig(png := io.BytesIO(), format="png")
    display(Image(png.getvalue()))
"""
SLIDER = "w.FloatSlider(0.9, min=0.2, max=1.1, step=0.01)"
CELLS = {
    ("slider", "lab"): "swarm_lab()",
    ("slider", "interact"): f"w.interact(lambda TF: show(fly(TF, 30), 3), TF={SLIDER});",
    ("playback", "lab"): "swarm_lab(particles=200)",
    ("playback", "interact"): "run = fly(0.9, 200)\n"
    "play = w.Play(max=60, interval=16, repeat=True)\n"
    "w.interact(lambda at: show(run, at), at=play);",
}
# Note the time of each key press, and of each frame in which a new picture is on the page.
WATCH = """() => {
  Object.assign(window, { presses: [], pictures: [], frames_drawn: [] });
  addEventListener("keydown", (event) => presses.push(event.timeStamp), true);
  const clear = CanvasRenderingContext2D.prototype.clearRect;
  CanvasRenderingContext2D.prototype.clearRect = function (...box) {
    const first = document.querySelector(".chped-panel canvas");
    if (this.canvas === first) frames_drawn.push(performance.now());
    clear.apply(this, box);
  };
  let last;
  (function look() {
    const image = document.querySelector(".jp-RenderedImage img");
    const factor = document.querySelector(".chped-equation > :nth-child(2)");
    const now = factor ? factor.textContent : image?.complete && image.src; // a lab has a still too
    if (now && now !== last) pictures.push(performance.now());
    last = now || last;
    requestAnimationFrame(look);
  })();
}"""


def answer_times(notebook: Any) -> list[float]:
    """Return the ms from a key press on the TF slider to the new picture, with the lab playing."""
    page, times = notebook.page, []
    handle = page.locator(".widget-slider", has_text="TF").locator(".noUi-handle")
    for _ in range(10):
        page.evaluate("pictures.length = 0")
        handle.press("ArrowLeft")
        page.wait_for_function("pictures.length")
        times.append(page.evaluate("pictures[0] - presses.at(-1)"))
        page.wait_for_timeout(600)
    return times


def frame_rates(notebook: Any, way: str) -> list[float]:
    """Return frames a second, over five seconds of playback."""
    page, frames = notebook.page, "frames_drawn" if way == "lab" else "pictures"
    if way == "interact":
        page.locator(".widget-play button").first.click()
    page.evaluate(f"{frames}.length = 0")
    page.wait_for_timeout(5000)
    return [page.evaluate(f"1000 * ({frames}.length - 1) / ({frames}.at(-1) - {frames}[0])")]


def measure(rounds: int = 3) -> list[str]:
    """Return the rows of a table."""
    found: dict[tuple[str, str], list[float]] = {key: [] for key in CELLS}
    with (
        tempfile.TemporaryDirectory() as home,
        serving(Path(home)) as address,
        sync_playwright() as p,
    ):
        chromium = p.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        for turn, (work, way) in enumerate(list(CELLS) * rounds):
            write_notebook(Path(home, "my lessons", f"{turn}.ipynb"), [SETUP, CELLS[work, way]])
            page = chromium.new_context(viewport={"width": 1366, "height": 768}).new_page()
            notebook = Notebook(page, address, f"{turn}.ipynb")
            notebook.run_all(wait=False)
            page.locator(".chped-player, .jp-RenderedImage img").first.wait_for()
            page.locator(".jp-OutputArea").last.evaluate("node => node.scrollIntoView()")
            page.evaluate(WATCH)
            page.wait_for_timeout(2000)
            found[work, way] += (
                answer_times(notebook) if work == "slider" else frame_rates(notebook, way)
            )
            notebook.close()
            page.context.close()
    lab, plain, ours, theirs = map(median, found.values())
    return [
        "In JupyterLab | The lab | `interact` with matplotlib | Times as fast",
        f"Slider to new picture, ms | {lab:.0f} | {plain:.0f} | {plain / lab:.1f}",
        f"200 particles, frames/s | {ours:.1f} | {theirs:.1f} | {ours / theirs:.1f}",
    ]
