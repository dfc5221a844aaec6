"""A figure's description, in the form in which a screen reader finds it in a notebook.

JupyterLab gives an image no alt text, whatever the output's metadata say. An HTML image would have
one, but PDF exports and some consoles show only a plain image. So the description follows the
plain image as an output of its own, which takes up no room.
"""

from inspect import currentframe
from traceback import walk_stack

from chped_lib.display import as_html

UNSEEN = "position:absolute;width:1px;height:1px;overflow:hidden"
# Scripts run only in a trusted notebook. In any other, the text is read out after the image.
MOVE_TO_ALT = """{
const text = document.currentScript.previousElementSibling;
const output = text.closest(".jp-OutputArea-child");
const image = output?.previousElementSibling?.querySelector("img");
if (image) [image.alt, output.style.display] = [text.textContent, "none"];
}"""


def describing(description: str) -> str:
    """Return HTML that describes the image in the output before it."""
    return f'<p style="{UNSEEN}">{as_html(description)}</p><script>{MOVE_TO_ALT}</script>'


def shown_for_updating() -> bool:
    """Say whether `display` was given a `display_id`, which IPython does not pass on to us."""
    calls = (frame for frame, _ in walk_stack(currentframe()) if frame.f_code.co_name == "display")
    return any(frame.f_locals.get("display_id") for frame in calls)
