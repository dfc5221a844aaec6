"""A lesson's slides, from the list under "slides" in each cell's metadata.

docs/developing.md describes the keys. A lesson with none gets a slide for each figure and lab.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any

from chped_lib.course.site.kernel import WEB
from chped_lib.errors import ChpedError, instance, listed, one_of

FROM_PROSE = {"equations": r"\$\$.*?\$\$", "table": r"^(?:\|[^\n]*\n?)+"}
FROM_CODE = ("code", "output", "charts", "player")


@dataclass(frozen=True, kw_only=True)
class Slide:
    """A title, then a part of the cell, then words. The answer appears on the next step."""

    cell: Any
    title: str
    show: str = ""
    text: str = ""
    answer: str = ""
    notes: str = ""

    @property
    def quoted(self) -> str:
        """The Markdown that this slide takes from its cell."""
        if self.show == "code":
            return f"```python\n{self.cell.source}\n```"
        pattern = FROM_PROSE.get(self.show, r"(?!)")
        return "\n\n".join(re.findall(pattern, self.cell.source, re.DOTALL | re.MULTILINE))


def slides_of(notebook: Any) -> list[Slide]:
    """Return the slides that follow the title slide."""
    written = [
        _slide(cell, entry)
        for cell in notebook.cells
        for entry in listed(cell.metadata.get("slides", []), "slides")
    ]
    return written or list(_pictures(notebook))


def _slide(cell: Any, entry: Any) -> Slide:
    instance(entry, "a slide", dict, '{"title": "Costs", "show": "output"}')
    for key, value in entry.items():
        one_of(key, "in a slide, the key", [field.name for field in fields(Slide)][1:])
        instance(value, f"a slide's {key}", str, '"some words"')
    if "title" not in entry:
        raise ChpedError(f"the slide {entry!r:.60} has no title; add one.")
    slide = Slide(cell=cell, **entry)
    if slide.show:
        one_of(slide.show, "show", FROM_CODE if cell.cell_type == "code" else FROM_PROSE)
        if not slide.quoted and not cell.get("outputs"):
            raise ChpedError(
                f"the slide {slide.title!r} shows {slide.show}, but its cell has none."
            )
    return slide


def _pictures(notebook: Any) -> Iterator[Slide]:
    heading = ""
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            heading = [heading, *re.findall(r"^##? (.*)", cell.source, re.MULTILINE)][-1]
        for data in (output.get("data", {}) for output in cell.get("outputs", ())):
            if WEB in data:
                show = "player" if data[WEB].get("recording") else "output"
                yield Slide(cell=cell, title=heading, show=show)
                break
