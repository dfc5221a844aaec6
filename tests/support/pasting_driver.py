"""Paste the swarm lab's code into a cell, as a reader does."""

import html
import re


def shown_code(lab):
    return html.unescape(re.sub("<.*?>", "", lab._call.value))


def pasted(lab, names):
    """Return what the code gives among a notebook's names, which it must leave as they were."""
    imports, _, call = shown_code(lab).rpartition("; ")
    after = dict(names)
    exec(imports, after)
    assert all(after[name] is value for name, value in names.items())
    return eval(call, after)
