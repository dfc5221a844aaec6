"""What every lab has in common: a still picture for readers with no kernel, and a tidy close."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import anywidget
import ipywidgets as w
from IPython.core.getipython import get_ipython
from IPython.display import display

from chped_lib.labs.parts.assets import asset
from chped_lib.labs.parts.controls import close_all, parts
from chped_lib.labs.parts.run_view import RunView

REVIVE = "To bring this lab to life, choose Run ▸ Run All Cells in JupyterLab."
# For each cell of a notebook: the run of it that last made labs, and those labs.
_MADE_BY: dict[str, tuple[str, list["Lab"]]] = {}


class LabStyle(anywidget.AnyWidget):
    """An unseen last row, which styles its lab and looks after its sliders and keys."""

    _esm = asset("controls.js")
    _css = asset("labs.css")


class Lab(w.VBox):  # type: ignore[misc]
    """A lab as a notebook shows it. `still` makes the picture that stands in for it.

    `named` holds its controls, and `unshown` any other widgets that may not be among its rows.
    """

    def __init__(
        self,
        rows: Sequence[Any],
        still: Callable[[], Any],
        *,
        screens: Sequence[RunView] = (),
        named: Mapping[str, Any] | None = None,
        unshown: Sequence[Any] = (),
    ) -> None:
        super().__init__([*rows, LabStyle()])
        self.add_class("chped-lab")
        self._still, self._screens, self._unshown = still, screens, unshown
        self._named = named or {}
        _replace_earlier_labs(self)

    def _shows(self, widget: Any) -> bool:
        return widget in parts(self)

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        picture = self._still()
        data, metadata = picture._repr_mimebundle_() if picture else ({}, {})
        text = {"text/plain": "A lab."}
        return data | super()._repr_mimebundle_(**options) | text, metadata

    def _ipython_display_(self) -> None:
        # An output that holds a widget never falls back on its picture, so the two stand apart.
        # A lab that JupyterLab cannot rebuild loads none of its styles, so the advice has its own.
        picture = self._still()
        text = {"text/plain": "The lab, as it opened:" if picture else "A lab."}
        display(super()._repr_mimebundle_() | text, raw=True)
        if picture:
            display(picture)
        advice = f'<p class="chped-revive">{REVIVE}</p><style>{asset("still.css")}</style>'
        display({"text/html": advice}, raw=True)

    def close(self) -> None:
        """Remove the lab from the page, and free its widgets."""
        if self.comm is not None:
            for screen in self._screens:
                screen.stop()
            for widget in [*self._named.values(), *self._unshown, self]:
                close_all(widget)


def _replace_earlier_labs(lab: Lab) -> None:
    """Running a cell again takes its old labs off the page, but ipywidgets would keep them."""
    request = getattr(get_ipython(), "parent_header", None) or {}
    if cell := request.get("metadata", {}).get("cellId"):
        run, labs = _MADE_BY.get(cell, ("", []))
        if run != request["msg_id"]:
            while labs:
                labs.pop().close()
        _MADE_BY[cell] = request["msg_id"], [*labs, lab]
