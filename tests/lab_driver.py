"""Reach a lab's controls as a reader does: by the labels on them."""

import ipywidgets as w


def parts(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from parts(child)


def controls(lab):
    kinds = (w.Button, w.ToggleButton, w.Checkbox, w.Dropdown, w.BoundedIntText)
    sliders = (w.IntSlider, w.FloatSlider, w.SelectionSlider)
    return {part.description: part for part in parts(lab) if isinstance(part, kinds + sliders)}


def use(lab, label, value=None):
    control = controls(lab)[label]
    if isinstance(control, w.Button):
        control.click()
    else:
        control.value = value


def extremes(control):
    """Return both ends of a slider, or every choice of a menu or switch."""
    if isinstance(control, w.Button):
        return [None]
    if isinstance(control, w.Checkbox | w.ToggleButton):
        return [not control.value, control.value]
    if hasattr(control, "options"):
        values = [x[1] if isinstance(x, tuple) else x for x in control.options]
        return values if isinstance(control, w.Dropdown) else [values[0], values[-1]]
    return [control.min, control.max]
