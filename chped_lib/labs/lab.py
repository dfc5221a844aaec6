"""What every lab has in common: a still picture for readers with no kernel, and a tidy close."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import ipywidgets as w

from chped_lib.labs.screen import Screen
from chped_lib.labs.widgets import close_all, parts


class Lab(w.VBox):  # type: ignore[misc]
    """A lab as a notebook shows it. `still` makes the picture that stands in for it.

    `named` holds its controls, and `unshown` any other widgets that may not be among its rows.
    """

    def __init__(
        self,
        rows: Sequence[Any],
        still: Callable[[], Any],
        *,
        screens: Sequence[Screen] = (),
        named: Mapping[str, Any] | None = None,
        unshown: Sequence[Any] = (),
    ) -> None:
        super().__init__(rows)
        self.add_class("chped-lab")
        self._still, self._screens, self._unshown = still, screens, unshown
        self._named = named or {}

    def _shows(self, widget: Any) -> bool:
        return widget in parts(self)

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        picture = self._still()
        data, metadata = picture._repr_mimebundle_() if picture else ({}, {})
        text = {"text/plain": "A lab. Run this cell in JupyterLab to bring it to life."}
        return data | super()._repr_mimebundle_(**options) | text, metadata

    def close(self) -> None:
        """Remove the lab from the page, and free its widgets."""
        if self.comm is not None:
            for screen in self._screens:
                screen.stop()
            for widget in [*self._named.values(), *self._unshown, self]:
                close_all(widget)
