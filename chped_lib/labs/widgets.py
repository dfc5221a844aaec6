"""ipywidgets in the labs' compact style."""

import math
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import ipywidgets as w

from chped_lib.display import as_html


def asset(name: str) -> str:
    """Return a script or style sheet as text. Given a path, anywidget never frees the widget."""
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def slider(label: str, low: float, high: float, step: float, value: float | None = None) -> Any:
    """Return a slider, of whole numbers if the step is an int."""
    kind = w.IntSlider if isinstance(step, int) else w.FloatSlider
    widget = kind(low if value is None else value, min=low, max=high, step=step, description=label)
    widget.usual_range = (low, high, step)
    put(widget, widget.value)
    return widget


def steps(label: str, options: Sequence[tuple[str, float]]) -> Any:
    """Return a slider over a few named values, in rising order."""
    return w.SelectionSlider(description=label, options=options)


def dropdown(label: str, options: Sequence[Any], index: int = 0) -> Any:
    return w.Dropdown(description=label, options=options, index=index if options else None)


def checkbox(label: str) -> Any:
    return w.Checkbox(description=label, indent=False)


def button(label: str, hint: str, action: Callable[[], None]) -> Any:
    widget = w.Button(description=label, tooltip=hint)
    widget.on_click(lambda _: action())
    return widget


def tool(label: str, hint: str, action: Callable[[], None]) -> Any:
    """Return a square button for the right-hand end of a lab's top bar."""
    return styled(button(label, hint, action), "chped-tool")


def styled(widget: Any, css_class: str) -> Any:
    widget.add_class(css_class)
    return widget


def card(title: str, controls: Sequence[Any]) -> Any:
    """Return a titled group of controls."""
    heading = styled(w.HTML(as_html(title)), "chped-title")
    return styled(w.VBox([heading, *controls]), "chped-card")


def put(widget: Any, value: Any) -> None:
    """Set a value, and make room for it first: a slider would silently clamp it, or round it."""
    if hasattr(widget, "usual_range"):
        low, high, step = widget.usual_range
        low, high = min(low, value), max(high, value)
        while step > 1e-6 and abs(math.remainder(value - low, step)) > 1e-9:
            step = round(step / 10, 12)
        with widget.hold_sync(), widget.hold_trait_notifications():
            widget.min, widget.max, widget.step, widget.value = low, high, step, value
            widget.readout_format = f".{min(max(0, -math.floor(math.log10(step))), 4)}f"
    elif isinstance(widget, w.SelectionSlider) and value not in dict(widget.options).values():
        widget.options = sorted([*widget.options, (f"{value:g}", value)], key=lambda pair: pair[1])
    elif isinstance(widget, w.BoundedIntText):
        widget.max = max(widget.max, value)
    widget.value = value


def really_changed(change: Any) -> bool:
    """A slider that the browser has just drawn may send back its own value, a hair different."""
    return not (
        isinstance(change.new, float) and math.isclose(change.new, change.old, abs_tol=1e-6)
    )


def value_of(widget: Any) -> Any:
    """Return a control's value. The browser sends 0.7000000000000001 for 0.7."""
    return round(widget.value, 12) if isinstance(widget.value, float) else widget.value


def parts(widget: Any) -> Iterator[Any]:
    """Yield a widget, and everything inside it."""
    yield widget
    for child in getattr(widget, "children", ()):
        yield from parts(child)


def close_all(widget: Any) -> None:
    """Close a widget and everything inside it, each with its layout and style."""
    for part in list(parts(widget)):
        for piece in (getattr(part, "layout", None), getattr(part, "style", None), part):
            if piece is not None:
                w.Widget.close(piece)
