"""What every lab has in common: a still picture for readers with no kernel, and a tidy close."""

import asyncio
from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as w

from chped_lib.errors import ChpedError
from chped_lib.labs.widgets import close_all


class Lab(w.VBox):  # type: ignore[misc]
    """A lab as a notebook shows it. `still` makes the picture that stands in for it."""

    def __init__(self, children: Sequence[Any], still: Callable[[], Any]) -> None:
        super().__init__(children)
        self.add_class("chped-lab")
        self._still = still

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        picture = self._still()
        data, metadata = picture._repr_mimebundle_() if picture else ({}, {})
        text = {"text/plain": "A lab. Run this cell in JupyterLab to bring it to life."}
        return data | super()._repr_mimebundle_(**options) | text, metadata

    def close(self) -> None:
        """Remove the lab from the page, and free its widgets."""
        if self.comm is not None:
            close_all(self)


def explain(error: Exception) -> str:
    """Turn an error in a callback into a sentence. JupyterLab would hide it in a log."""
    if isinstance(error, ChpedError):
        return str(error)
    return f"The lab hit a fault, so nothing is drawn: {type(error).__name__}: {error}"


class Later:
    """Runs slower work once the controls have been still for a moment. Only the last job runs."""

    def __init__(self, seconds: float = 0.15) -> None:
        self._seconds = seconds
        self._waiting: asyncio.TimerHandle | None = None

    def cancel(self) -> None:
        if self._waiting:
            self._waiting.cancel()

    def run(self, job: Callable[[], None]) -> None:
        self.cancel()
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:  # outside a kernel, nobody is dragging
            job()
        else:
            self._waiting = loop.call_later(self._seconds, job)
