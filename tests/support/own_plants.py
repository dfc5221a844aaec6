"""Made-up plants such as a reader might bring, and a way to hand one to the plant lab."""

from pathlib import Path

from chped_lib.labs.parts.controls import parts
from chped_lib.labs.parts.upload import MOST_BYTES, UploadButton

PLANTS = Path(__file__).parents[1] / "inputs/own_plants"


def upload(lab, name, content):
    """Send what upload.js sends."""
    (button,) = [part for part in parts(lab) if isinstance(part, UploadButton)]
    buffers = [memoryview(content)] if len(content) <= MOST_BYTES else []
    button._handle_custom_msg({"name": name, "size": len(content)}, buffers)
