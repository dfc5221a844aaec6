"""For the lecture hall: the swarm lab on a full screen, and the paper's three methods racing."""

from collections.abc import Callable, Mapping, Sequence

import anywidget
import ipywidgets as w

from chped_lib.labs.parts.assets import asset
from chped_lib.labs.parts.controls import styled
from chped_lib.labs.parts.run_view import RunView
from chped_lib.labs.parts.setups import Setup
from chped_lib.model.plant import Plant
from chped_lib.model.units import ChpUnit
from chped_lib.swarm.settings import PAPER_NAMES


class Presenter(anywidget.AnyWidget):
    """The Present button. It reports the keys that only Python can answer: 1, 2, 3 and r."""

    _esm = asset("presenter.js")
    _css = asset("presenter.css")

    def __init__(self, on_key: Callable[[str], None]) -> None:
        super().__init__()
        self.on_msg(lambda _widget, content, _buffers: on_key(content["key"]))


class Race:
    """Three players side by side. One seed gives all three the same start."""

    def __init__(self, plant: Plant) -> None:
        self._plant, self.box = plant, styled(styled(w.Box(), "chped-pair"), "chped-race")
        self.screens: dict[str, RunView] = {}
        self.box.layout.display = "none"

    def fly(self, setups: Mapping[str, Setup], watched: Sequence[ChpUnit], warning: str) -> None:
        """Show each method in the last watched region. A newly shown race starts afresh."""
        if not self.screens:  # most readers never ask for a race, so its players are made late
            self.screens = {m: RunView(self._plant, "race", n) for m, n in PAPER_NAMES.items()}
            self.box.children = [screen.player for screen in self.screens.values()]
        opening, self.box.layout.display = self.box.layout.display == "none", None
        for method, screen in self.screens.items():
            screen.watch(watched[-1:])
            screen.fly(setups[method], "" if method == "pso" else warning, rewind=opening)

    def hide(self) -> None:
        self.box.layout.display = "none"
        for screen in self.screens.values():
            screen.stop()
