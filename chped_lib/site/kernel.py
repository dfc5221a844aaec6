"""Runs inside a lesson's kernel during a build: figures and labs come out in their web forms."""

import base64
from collections.abc import Mapping, Sequence
from typing import Any

from chped_lib.export import reels
from chped_lib.export.saving import figure_bytes
from chped_lib.labs.lab import Lab
from chped_lib.plots.style import Picture

WEB = "application/vnd.chped.web+json"


def prepare(stops: Mapping[str, Sequence[Any]] | None) -> None:
    """Set how the next cell's figures and labs are shown. `stops` is from that cell's metadata."""
    from IPython.core.getipython import get_ipython

    def figure(picture: Picture, **_: Any) -> dict[str, Any]:
        svg, png = (figure_bytes(picture, suffix) for suffix in (".svg", ".png"))
        files = {"svg": base64.b64encode(svg).decode(), "png": base64.b64encode(png).decode()}
        return {
            WEB: {"alt": picture.description, "inches": picture.get_size_inches().tolist(), **files}
        }

    def lab(shown: Lab, **_: Any) -> dict[str, Any]:
        web = figure(shown._still())[WEB] | {"lab": True}
        if shown._screens:
            web["reel"] = reels.as_json(reels.record(shown, stops))
        return {WEB: web}

    formatter = get_ipython().display_formatter.mimebundle_formatter
    formatter.for_type(Picture, figure)
    formatter.for_type(Lab, lab)
