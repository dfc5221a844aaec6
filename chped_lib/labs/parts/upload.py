"""A button that takes a file from the reader's computer."""

from collections.abc import Callable, Sequence
from pathlib import PurePath
from typing import Any

import anywidget
import traitlets

from chped_lib.labs.parts.assets import asset

# Jupyter's server drops the connection at a message of 10 MiB. ipywidgets' own button would send
# one all the same, and then wait for ever, so ours weighs the file in the browser.
MOST_BYTES = 10_000_000


class UploadButton(anywidget.AnyWidget):
    """Calls `take` with a file's name and content, or `refuse` with the reason why it cannot."""

    _esm = asset("upload.js")

    options = traitlets.Dict().tag(sync=True)

    def __init__(
        self,
        label: str,
        suffixes: Sequence[str],
        take: Callable[[str, bytes], None],
        refuse: Callable[[str], None],
    ) -> None:
        options = {"label": label, "accept": ",".join(suffixes), "most_bytes": MOST_BYTES}
        super().__init__(options=options)
        self.description, self._take, self._refuse = label, take, refuse
        self.on_msg(self._received)

    def _received(self, _: object, file: dict[str, Any], buffers: Sequence[memoryview]) -> None:
        name = PurePath(file["name"]).name
        try:
            if file["size"] > MOST_BYTES:
                self._refuse(
                    f"{name} is {file['size'] / 1e6:.1f} MB, and an upload must be under "
                    f"{MOST_BYTES / 1e6:.0f} MB. Save the table of units as a file of its own."
                )
            elif file["size"] and not buffers:
                self._refuse(f"the browser could not read {name}. Close it, and try again.")
            else:
                self._take(name, b"".join(buffers))
        finally:
            self.send("done")
