"""Markdown as HTML, by nbconvert, with the mathematics typeset now so that no script is needed."""

import re
from collections.abc import Collection
from functools import cache
from typing import Any
from xml.etree import ElementTree

import ziamath
from latex2mathml.converter import convert
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from chped_lib.errors import ChpedError

EM = 16  # formulas are drawn with an em of this many units, and then sized in ems


class _Renderer(IPythonRenderer):  # type: ignore[misc]
    def block_math(self, body: str) -> str:
        # Equations that stand side by side may go under one another on a phone.
        parts = (typeset(part, inline=False) for part in body.split(r"\qquad\qquad"))
        return f'<span class="equation">{"".join(parts)}</span>'

    def inline_math(self, body: str) -> str:
        return typeset(body, inline=True)

    def latex_environment(self, name: str, body: str) -> str:
        return self.block_math(f"\\begin{{{name}}}{body}\\end{{{name}}}")


def as_html(markdown: str, pages: Collection[str] = (), attachments: Any = None) -> str:
    """Render a cell. A link to a notebook whose stem is in `pages` leads to its page instead."""
    renderer = _Renderer(escape=False, attachments=attachments, anchor_link_text="#")
    html = MarkdownWithMath(renderer=renderer).render(markdown)
    html = html.replace("<table>", '<div class="wide"><table>')
    html = html.replace("</table>", "</table></div>")
    return re.sub(
        r'href="([^"/]+)\.ipynb',
        lambda link: f'href="{link[1]}.html' if link[1] in pages else link[0],
        html,
    )


@cache
def typeset(tex: str, inline: bool) -> str:
    """Return a formula as a drawing for the eye, and as MathML for screen readers."""
    ziamath.config.svg2, ziamath.config.precision = False, 2  # glyphs as plain paths, with no ids
    try:
        drawing = ziamath.Latex(tex.strip(), size=EM, inline=inline).svgxml()
        spoken = convert(tex)
    except Exception as error:  # the typesetter has no error class of its own
        raise ChpedError(f"the formula {tex!r} cannot be typeset ({error!r}).") from None
    _, top, width, height = (float(x) / EM for x in drawing.attrib["viewBox"].split())
    size = f"width:{width:.3f}em;height:{height:.3f}em;vertical-align:{-top - height:.3f}em"
    drawing.attrib = {"viewBox": drawing.attrib["viewBox"], "style": size, "aria-hidden": "true"}
    svg = ElementTree.tostring(drawing, encoding="unicode")
    return f'<span class="math">{svg}<span class="spoken">{spoken}</span></span>'
