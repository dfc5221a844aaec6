"""Check the sentences that an exercise's author gives it."""

from collections.abc import Mapping
from typing import Any

from chped_lib.errors import ChpedError, shown


def text(value: object, what: str) -> str:
    if not isinstance(value, str):
        raise ChpedError(f"{what} is {shown(value)}; give text, in quotes.")
    return value


def require_text(exercise: object, *fields: str) -> None:
    for field in fields:
        text(getattr(exercise, field), field)


def hints(wrong: object, example: str) -> dict[Any, str]:
    """Return a copy of `wrong`, which maps each expected mistake to its hint."""
    form = f'each wrong answer and then its hint, as in {{{example}: "A hint."}}'
    if not isinstance(wrong, Mapping):
        raise ChpedError(f"wrong is {shown(wrong)}; give a dict of {form}.")
    for hint in wrong.values():
        if not isinstance(hint, str):
            raise ChpedError(f"wrong has {shown(hint)} as a hint; give {form}.")
    return dict(wrong)


def joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
