"""`save`: a figure as SVG or PNG, and a run as a GIF or as one HTML file."""

import io
import os
from html import escape
from pathlib import Path

from matplotlib.figure import Figure

from chped_lib.errors import ChpedError, shown
from chped_lib.export import recording
from chped_lib.files.writing import destination, save_file
from chped_lib.labs.parts.controls import close_all
from chped_lib.labs.parts.lab import Lab
from chped_lib.labs.parts.run_view import RunView
from chped_lib.plots.animation import run_as_gif
from chped_lib.solving import Run, describe, with_history

STILL, MOVING = (".svg", ".png"), (".gif", ".html")
PNG_DPI = 200


def save(
    thing: Figure | Lab | Run, path: str | os.PathLike[str], *, overwrite: bool = False
) -> Path:
    """Save a figure, a lab as it now stands, or a run. The end of the path picks the format.

    All three save as .svg or .png. A run, or a lab that shows one, also saves as .gif, or as .html
    that plays with no network. An existing file is replaced only with `overwrite=True`.
    """
    if not isinstance(thing, Figure | Lab | Run):
        raise ChpedError(f"cannot save {shown(thing)}; give a figure, a lab, or a run from solve.")
    place = destination(path, STILL if isinstance(thing, Figure) else STILL + MOVING, overwrite)
    suffix = place.suffix.lower()
    if isinstance(thing, Figure):
        return save_file(place, figure_bytes(thing, suffix))
    if isinstance(thing, Lab):
        return save_file(place, _lab_bytes(thing, suffix))
    screen = RunView(thing.report.plant)
    try:
        screen.show(with_history(thing))
        still = suffix in STILL
        content = figure_bytes(screen.still(), suffix) if still else _moving(screen, suffix)
    finally:
        close_all(screen.player)
    return save_file(place, content)


def figure_bytes(figure: Figure, suffix: str) -> bytes:
    """Return a figure as SVG or PNG. The same figure always gives the same bytes."""
    from matplotlib import rc_context

    file = io.BytesIO()
    with rc_context({"svg.hashsalt": "chped"}):
        metadata = {"Date": None} if suffix == ".svg" else None
        figure.savefig(file, format=suffix[1:], dpi=PNG_DPI, metadata=metadata)
    return file.getvalue()


def _lab_bytes(lab: Lab, suffix: str) -> bytes:
    if (picture := lab._still()) is None:
        raise ChpedError("the lab is showing an error, so there is nothing to save; press Reset.")
    if suffix in STILL:
        return figure_bytes(picture, suffix)
    if not lab._screens:
        raise ChpedError("this lab has no swarm to play; save it as .svg or .png.")
    if suffix == ".html":
        return _page("A particle swarm", recording.record(lab, {}))
    if len(lab._screens) > 1:
        raise ChpedError("a GIF holds one swarm, and this lab has two; save it as .html.")
    return _moving(lab._screens[0], suffix)


def _moving(screen: RunView, suffix: str) -> bytes:
    if suffix == ".gif":
        assert screen.playing
        return run_as_gif(screen.plant, *screen.playing)
    assert screen.run
    title = f"{describe(screen.plant, screen.run.settings)}, for {screen.run.report.demand}"
    return _page(title, recording.single(screen.player))


def _page(title: str, reel: recording.Reel) -> bytes:
    return f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{escape(title)}</title>
<style>
body {{ max-width: 1240px; margin: 8px auto; padding: 0 12px; background: white; }}
h1 {{ margin: 0 0 6px; font: 600 16px system-ui, sans-serif; color: #1f2430; }}
{recording.style_sheet()}
.chped-player[data-layout="full"] .chped-stage {{ --height: clamp(270px, 100vh - 160px, 520px); }}
</style>
<h1>{escape(title)}</h1>
<main></main>
<script>
{recording.script()}
mountReel(document.querySelector("main"), {recording.as_json(reel)});
</script>
</html>
""".encode()
