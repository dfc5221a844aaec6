"""Runs inside a lesson's kernel during a build: figures and labs come out in their web forms."""

import base64
from collections.abc import Mapping, Sequence
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import display

from chped_lib.errors import ChpedError
from chped_lib.export import recording
from chped_lib.export.saving import figure_bytes
from chped_lib.labs.parts.lab import Lab, contents_of
from chped_lib.plots.picture import Picture

WEB = "application/vnd.chped.web+json"


def prepare(stops: Mapping[str, Sequence[Any]] | None) -> None:
    """Set how the next cell's figures and labs are shown. `stops` is from that cell's metadata."""

    def web_form(picture: Picture) -> dict[str, Any]:
        svg, png = (figure_bytes(picture, suffix) for suffix in (".svg", ".png"))
        files = {"svg": base64.b64encode(svg).decode(), "png": base64.b64encode(png).decode()}
        return {"alt": picture.description, "inches": picture.get_size_inches().tolist(), **files}

    def figure(picture: Picture) -> None:
        display({WEB: web_form(picture)}, raw=True)

    def lab(shown: Lab) -> None:
        contents = contents_of(shown)
        if contents.failed:
            raise ChpedError("the lab opens on an error; try it with Run All in JupyterLab.")
        web = web_form(contents.still()) | {"lab": True}
        if contents.views:
            chosen = recording.usual_stops(shown) if stops is None else stops
            web["recording"] = recording.as_json(recording.record(contents, chosen))
        display({WEB: web}, raw=True)

    formatters = get_ipython().display_formatter
    formatters.ipython_display_formatter.for_type(Picture, figure)
    formatters.ipython_display_formatter.for_type(Lab, lab)
