"""A lab made of controls and a sheet of charts, which Python describes and charts.js draws."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias

import anywidget
import ipywidgets as w
import traitlets

from chped_lib.labs.parts.assets import asset
from chped_lib.labs.parts.commentary import explain
from chped_lib.labs.parts.controls import button, card, put, styled, tool, value_of
from chped_lib.labs.parts.lab import Lab
from chped_lib.labs.parts.run_view import RunView
from chped_lib.plots.charts import ChartRow

Values: TypeAlias = dict[str, Any]


class ChartWidget(anywidget.AnyWidget):
    """Draws `sheet`, and `reports` the last drag of each handle and click on each chart."""

    _esm = asset("charts.js")
    _css = asset("theme.css") + asset("charts.css")

    size = traitlets.Dict().tag(sync=True)
    sheet = traitlets.Dict().tag(sync=True)
    reports = traitlets.Dict().tag(sync=True)


class ChartLab(Lab):
    """The controls hold all of the lab's state. A drag, a click or a button only sets controls.

    draw      takes the controls' values by name, and returns what to show
    bar       the names of the controls on the top row; `cards` groups others under titles
    buttons   for each label, a function from the values to the changes that it makes
    click     likewise, for a click at (x, y) on a named chart
    screens   players below the charts, which `draw` keeps up to date
    """

    def __init__(
        self,
        controls: Mapping[str, Any],
        draw: Callable[[Values], ChartRow],
        *,
        bar: Sequence[str] = (),
        cards: Mapping[str, Sequence[str]] | None = None,
        buttons: Mapping[str, Callable[[Values], Values]] | None = None,
        click: Callable[[Values, str, float, float], Values] | None = None,
        screens: Sequence[RunView] = (),
        height: int = 310,
        lines: int = 3,
        still: Callable[[], ChartRow] | None = None,
    ) -> None:
        self._controls, self._draw, self._click, self._muted = controls, draw, click, False
        self._board, self._opening = (
            ChartWidget(size={"height": height, "lines": lines}),
            self._values(),
        )
        top = [controls[name] for name in bar]
        top += [
            button(label, label, partial(self._apply, change))
            for label, change in (buttons or {}).items()
        ]
        top.append(tool("Reset", "Go back to the opening state", self._reset))
        made = [card(title, [controls[n] for n in names]) for title, names in (cards or {}).items()]
        rows = [styled(w.Box(top), "chped-bar"), styled(w.Box(made), "chped-cards"), self._board]
        if not height:
            self._board.layout.display = "none"
        if screens:
            rows.append(styled(w.Box([screen.player for screen in screens]), "chped-pair"))

        def picture() -> Any:
            return (
                None
                if self._sheet.tone == "error"
                else (still() if still else self._sheet).figure()
            )

        super().__init__(rows, picture, screens=screens, named=controls)
        for control in controls.values():
            control.observe(self._moved, "value")
        self._answered = 0.0  # the time of the last report that has been acted on
        self._board.observe(self._reported, "reports")
        self._apply(lambda _: {})

    def _values(self) -> Values:
        return {name: value_of(control) for name, control in self._controls.items()}

    def _reset(self) -> None:
        self._apply(lambda _: self._opening)

    def _moved(self, _: Any) -> None:
        if not self._muted:
            self._apply(lambda _: {})

    def _reported(self, change: Any) -> None:
        fresh = [report for report in change.new.values() if report not in change.old.values()]
        for report in sorted(fresh, key=lambda report: report["time"]):
            self._answered = report["time"]
            self._apply(partial(self._pointed, **report))

    def _apply(self, change: Callable[[Values], Values]) -> None:
        """Set some controls, then draw once."""
        self._muted = True
        try:
            for name, value in change(self._values()).items():
                put(self._controls[name], value)
            self._sheet = self._draw(self._values())
        except (Exception, KeyboardInterrupt) as error:
            self._sheet = ChartRow([], [explain(error)], "error")
            for screen in self._screens:
                screen.fail(error)
            if isinstance(error, KeyboardInterrupt) and not self._board.sheet:
                self.close()  # Stop was pressed while the lab's own cell was running
                raise
        finally:
            self._muted = False
        # Not dataclasses.asdict, which would copy every point of every mark.
        charts = [dict(vars(chart)) for chart in self._sheet.charts]
        self._board.sheet = vars(self._sheet) | {"charts": charts, "answered": self._answered}

    def _pointed(
        self, values: Values, kind: str, name: str, x: float, y: float, **_: Any
    ) -> Values:
        if kind == "click":
            return self._click(values, name, x, y) if self._click else {}
        changes = {}
        for key, value in ((f"{name}_heat", x), (f"{name}_power", y)):
            control = self._controls[key]
            changes[key] = min(max(value, control.min), control.max)
        return changes
