"""Reach a lab's controls as a reader does: by the labels on them."""

import json

import ipywidgets as w

from chped_lib.labs.parts.controls import parts

SLIDERS = (w.IntSlider, w.FloatSlider, w.SelectionSlider)
CONTROLS = (w.Button, w.ToggleButton, w.Checkbox, w.Dropdown, w.BoundedIntText, *SLIDERS)


def controls(lab):
    return {part.description: part for part in parts(lab) if isinstance(part, CONTROLS)}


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


def faults_at_the_ends(lab):
    """Drive every control to its ends. Return the faults, and the controls that did nothing."""
    players = [screen.player for screen in lab._contents.views]
    reset = controls(lab)["Reset"]

    def on_screen():
        return repr([lab._charts.sheet, *(player.flight for player in players)])

    faults, idle = [], []
    for control in [
        part for part in parts(lab) if isinstance(part, CONTROLS) and part is not reset
    ]:
        reset.click()
        seen = {on_screen()}
        for value in extremes(control):
            control.click() if value is None else setattr(control, "value", value)
            seen.add(on_screen())
            json.dumps(lab._charts.sheet, allow_nan=False)  # or it would never reach the browser
            messages = [lab._charts.sheet, *(player.message for player in players)]
            faults += [(control.description, value, m) for m in messages if m["tone"] == "error"]
        if len(seen) == 1:
            idle.append(control.description)
    return faults, idle
