"""Mark each instruction that can be followed only in the notebook."""

import re
from typing import Any

from bs4 import BeautifulSoup, Tag

from chped_lib.course.site.outputs import web_forms

ORDERS = re.compile(r"\b(?:Press|Click|Tick|Drag|Choose|Switch to)\b|\b(?:you|and|then) drag\b")
SETTING = re.compile(r"^Set |\bWhich slider|\bcan be dragged")
CELLS_AND_FILES = re.compile(
    r"\b(?:into a|a new|the first|last two) cells?\b|\b(?:cell|call) above|\bcell again|"
    r"file browser",
    re.IGNORECASE,
)
ON_THE_PAGE = "Click a particle"


def mark(soup: BeautifulSoup, cell: Any, cells: list[Any]) -> None:
    """Mark the prose of one cell. It speaks of the lab that follows it, or else of the last one."""
    blocks = soup.select("p, li:not(:has(p))")
    place = list(map(id, cells)).index(id(cell))
    last, beside, coming = (
        [web for web in web_forms(some) if web.get("lab")][-1:]
        for some in (cells[:place], cells[max(place - 1, 0) : place], cells[place + 1 : place + 2])
    )
    for lab in coming or last:
        for block in blocks:
            if note := _note(block, lab, adjacent=bool(coming or beside)):
                _badge(soup, block, note)["data-lab"] = lab["name"]
    for block in blocks:
        if CELLS_AND_FILES.search(" ".join(block.get_text().split())):
            _badge(soup, block, "cells and files: in the notebook only")


def _badge(soup: BeautifulSoup, block: Tag, note: str) -> Tag:
    tag = soup.new_tag("small", attrs={"class": "notebook-only"}, string=note)
    block.extend([" ", tag])
    return tag


def _note(block: Tag, lab: Any, *, adjacent: bool) -> str:
    text, sliders = " ".join(block.get_text().split()), lab.get("sliders", {})
    bold = [" ".join(tag.get_text().split()) for tag in block.select("strong, b")]
    pressed = [x for x in [*bold, "Reset"] if re.search(f"[Pp]ress {re.escape(x)}", text)]
    missing = [x for x in bold if adjacent and x in lab["labels"] and x not in sliders] + pressed
    for name, stops in sliders.items():
        asked = re.findall(rf"\b{re.escape(name)} (?:\w+ )?(?:to )?(\d+(?:\.\d+)?)", text)
        missing += [f"{name} at {x}" for x in asked if adjacent and x not in stops]
    if missing:
        return f"{', '.join(dict.fromkeys(missing))}: in the notebook only"
    if lab["arrows"]:
        text = text.replace(ON_THE_PAGE, "")
    names_a_slider = any(name.startswith(x) for name in sliders for x in bold)
    cannot = ORDERS.search(text) or (not sliders and SETTING.search(text))
    return "in the notebook only" if adjacent and cannot and not names_a_slider else ""
