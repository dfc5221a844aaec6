"""Write files whole or not at all, and never over a reader's own unless asked."""

import os
from collections.abc import Iterable
from pathlib import Path

from chped_lib.errors import ChpedError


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
    if not isinstance(path, str | os.PathLike):
        raise ChpedError(f'the path is {path!r:.60}; give a file name, as "mine{suffixes[0]}".')
    place = Path(path).expanduser()
    if place.suffix.lower() not in suffixes:
        raise ChpedError(f"{place}: end the name with one of {', '.join(suffixes)}.")
    if not place.parent.is_dir():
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
