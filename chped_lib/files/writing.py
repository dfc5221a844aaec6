"""Write files whole or not at all, and never over a reader's own unless asked."""

import os
from collections.abc import Iterable
from pathlib import Path

from chped_lib.errors import ChpedError
from chped_lib.files.text import path_of


def write_whole(path: Path, chunks: Iterable[bytes]) -> None:
    """Write under another name first, so that an interruption leaves no half of a file."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        with draft.open("wb") as file:
            file.writelines(chunks)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def destination(path: object, suffixes: tuple[str, ...], overwrite: bool) -> Path:
    """Check where a reader wants to save, before any time is spent on what will go there."""
    place = path_of(path, "the path", f'a file name, as "mine{suffixes[0]}"')
    if isinstance(overwrite, str):  # "no" would count as true
        raise ChpedError(f"overwrite is {overwrite!r}; give True or False, without quotes.")
    if place.suffix.lower() not in suffixes:
        raise ChpedError(f"{place}: end the name with one of {', '.join(suffixes)}.")
    if not os.path.isdir(place.parent):  # noqa: PTH112 (Path's own fails on a very long name)
        raise ChpedError(f"{place}: there is no folder {place.parent}; make it first.")
    if os.path.lexists(place) and not overwrite:
        raise ChpedError(
            f"{place} already exists; choose another name, or replace it with overwrite=True."
        )
    return place


def save_file(path: Path, content: bytes | Iterable[bytes]) -> Path:
    """Write a reader's file, and explain a failure."""
    try:
        write_whole(path, [content] if isinstance(content, bytes) else content)
    except OSError as error:
        raise ChpedError(
            f"{path} cannot be written ({error.strerror}); close it if it is open in another "
            "program, or choose another place."
        ) from None
    return path
