"""What a well-formed answer to each task of an assignment looks like.

The student's answer sheet and the marker both read answers here, so they cannot disagree.
"""

from collections.abc import Callable, Mapping
from typing import Any

from chped_lib.errors import ChpedError, number, numbers, one_of, shown, whole_number
from chped_lib.swarm.settings import SwarmSettings

UNITS = ("U1", "U2", "U3", "U4")
RULES = ("power balance", "heat balance", "U1 limit", "U2 region", "U3 region", "U4 limit")
SLACK = 0.05  # MW or MWth by which a dispatch may break a rule, since people round
LARGEST = 1e9  # for any number: far beyond the plant, and far short of overflow
MOST_CHARACTERS = 2000
FIELDS = {
    "cost": ("costs",),
    "rule": ("rule", "amount"),
    "dispatch": ("power", "heat"),
    "prices": ("power", "heat"),
    "swarm": ("inertia", "cognitive", "social", "particles", "iterations"),
    "judgement": ("text",),
}


def well_formed(task: str, given: object, budget: int) -> dict[str, Any]:
    """Return an answer as plain numbers, lists and text, or say what is wrong with its form.

    >>> well_formed("rule", {"rule": "u2 Region", "amount": 3}, budget=300)
    {'rule': 'U2 region', 'amount': 3.0}
    """
    fields = FIELDS[task]
    if not isinstance(given, Mapping) or set(given) != set(fields):
        raise ChpedError(f"the {task} task takes exactly these: {'=..., '.join(fields)}=...")
    if task == "swarm":
        return _swarm(given, budget)
    one: Callable[[Any, str], Any] = _for_each_unit if task in ("cost", "dispatch") else _figure
    return {name: OTHERS.get(name, one)(given[name], name) for name in fields}


def _figure(value: object, what: str) -> float:
    return number(value, what, -LARGEST, LARGEST)


def _amount(value: object, what: str) -> float:
    return number(value, what, 0, LARGEST)


def _for_each_unit(values: object, what: str) -> list[float]:
    if isinstance(values, set) or len(entries := numbers(values, what)) != len(UNITS):
        raise ChpedError(f"{what} is {shown(values)}; give four numbers, as [U1, U2, U3, U4].")
    return [_figure(x, f"{what} of {unit}") for unit, x in zip(UNITS, entries, strict=True)]


def _rule(value: object, what: str) -> str:
    spellings = {rule.lower(): rule for rule in RULES}
    typed = " ".join(value.split())[:60] if isinstance(value, str) else shown(value)
    return spellings.get(typed.lower()) or one_of(typed, what, RULES)


def _text(value: object, what: str) -> str:
    if not isinstance(value, str) or not value.strip():
        raise ChpedError(f"{what} is {shown(value)}; write some words, between quotes.")
    if len(text := value.strip()) > MOST_CHARACTERS:
        raise ChpedError(f"{what} has {len(text)} characters; cut it to {MOST_CHARACTERS}.")
    return text.encode(errors="replace").decode()  # half of a character cannot be saved


OTHERS = {"rule": _rule, "amount": _amount, "text": _text}


def _swarm(given: Mapping[str, Any], budget: int) -> dict[str, Any]:
    dials = {name: given[name] for name in ("inertia", "cognitive", "social")}
    swarm = SwarmSettings(constriction=None, **dials)
    particles, iterations = (
        whole_number(given[name], name, 1, budget) for name in ("particles", "iterations")
    )
    if (scores := particles * (iterations + 1)) > budget:
        raise ChpedError(
            f"{particles} particles, scored at the start and after each of {iterations} "
            f"iterations, use {scores} scores; the budget is {budget}."
        )
    values = list(swarm.inertia), swarm.cognitive, swarm.social, particles, iterations
    return dict(zip(FIELDS["swarm"], values, strict=True))
