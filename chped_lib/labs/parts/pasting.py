"""The code under the swarm lab, written so that it runs when pasted into the lab's notebook."""

import math
from itertools import count
from typing import Any

from IPython.core.getipython import get_ipython

from chped_lib.charts.views import Subject
from chped_lib.labs.parts.setups import Setup
from chped_lib.model.plant import Demand, Plant
from chped_lib.solving import minimise, solve
from chped_lib.swarm.settings import SwarmSettings

LIBRARY = {"Demand": Demand, "SwarmSettings": SwarmSettings, "minimise": minimise, "solve": solve}


def notebook_names() -> dict[str, Any]:
    """Return the reader's variables."""
    return getattr(get_ipython(), "user_ns", {})


def code_for(subject: Subject, setup: Setup) -> str:
    """Return the imports and the call that repeat a run, in the notebook's own names."""
    names, rule = notebook_names(), setup.settings.velocity_rule
    # An import must not replace something of the reader's, such as their own `solve`.
    needed = LIBRARY.keys() - ({"minimise"} if setup.demand else {"Demand", "solve"})
    taken = any(names.get(name, LIBRARY[name]) is not LIBRARY[name] for name in needed)
    call = setup.call(
        _name_of(subject, names, "lab_plant" if setup.demand else "lab_objective"),
        _name_of(rule, names, "lab_rule") if rule else "",
        prefix="chped_lib." if taken else "",
    )
    if names.get("math", math) is not math:
        call = call.replace("math.pi", repr(math.pi))
    used = ", ".join(name for name in sorted(needed) if f"{name}(" in call or f"{name}." in call)
    imports = ["import math"] if "math.pi" in call else []
    imports.append("import chped_lib" if taken else f"from chped_lib import {used}")
    return "; ".join([*imports, call])


def _name_of(thing: object, names: dict[str, Any], spare: str) -> str:
    """Return the notebook's name for something. One that has none is given the spare name."""
    for name, value in names.items():
        same = value is thing or (isinstance(value, Plant) and value == thing)
        if same and name.isidentifier() and not name.startswith("_"):
            return name
    numbered = (f"{spare}_{number}" if number > 1 else spare for number in count(1))
    name = next(name for name in numbered if name not in names)
    names[name] = thing
    return name
