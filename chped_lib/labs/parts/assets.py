"""The labs' scripts and style sheets, as text. Given a path, anywidget never frees a widget.

The scripts are ES modules, but anywidget takes a single text, and a page on file:// may not load
modules at all. So they are joined here, and no two may define one name.
"""

import re
from pathlib import Path

WEB = Path(__file__).parents[1] / "web"
IMPORT = re.compile(r'^import \{[^}]*\} from "(.+)";\n', re.MULTILINE)
EXPORT = re.compile(r"^export (default .*)?", re.MULTILINE)


def asset(name: str | Path) -> str:
    """Return a file of labs/web, or any other by its whole path."""
    return (WEB / name).read_text(encoding="utf-8")


def module(name: str | Path) -> str:
    """Return a script as one module, which begins with everything that it imports."""
    return "\n".join(_with_imports((WEB / name).resolve()).values())


def classic_script(name: str | Path) -> str:
    """Return the same for a plain <script>. A default export, of one line, is left out."""
    return f'(() => {{\n"use strict";\n{EXPORT.sub("", module(name))}}})();\n'


def _with_imports(path: Path) -> dict[Path, str]:
    text = asset(path)
    texts: dict[Path, str] = {}
    for imported in IMPORT.findall(text):
        texts |= _with_imports((path.parent / imported).resolve())
    return texts | {path: IMPORT.sub("", text)}
