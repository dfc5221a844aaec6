"""For the lecture hall: the swarm lab on a full screen, and the paper's three methods racing."""

from collections.abc import Callable, Mapping, Sequence

import anywidget

from chped_lib.labs.parts.assets import asset
from chped_lib.labs.parts.controls import row_of, styled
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
        self._plant, self.box = plant, styled(row_of([], "chped-pair"), "chped-race")
        self.views: dict[str, RunView] = {}
        self.box.layout.display = "none"

    def fly(self, setups: Mapping[str, Setup], watched: Sequence[ChpUnit], warning: str) -> None:
        """Show each method in the last watched region. A newly shown race starts afresh."""
        if not self.views:  # most readers never ask for a race, so its players are made late
            self.views = {m: RunView(self._plant, "race", n) for m, n in PAPER_NAMES.items()}
            self.box.children = [view.player for view in self.views.values()]
        opening, self.box.layout.display = self.box.layout.display == "none", None
        for method, view in self.views.items():
            view.watch(watched[-1:])
            view.fly(setups[method], "" if method == "pso" else warning, rewind=opening)

    def hide(self) -> None:
        self.box.layout.display = "none"
        for view in self.views.values():
            view.stop()
