"""Made-up plants such as a reader might bring, and a way to hand one to the plant lab."""

from pathlib import Path

from chped_lib.labs.upload import MOST_BYTES, UploadButton
from chped_lib.labs.widgets import parts

PLANTS = Path(__file__).parent


def upload(lab, name, content):
    """Send what upload.js sends."""
    (button,) = [part for part in parts(lab) if isinstance(part, UploadButton)]
    buffers = [memoryview(content)] if len(content) <= MOST_BYTES else []
    button._handle_custom_msg({"name": name, "size": len(content)}, buffers)
