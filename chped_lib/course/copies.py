"""Keep a folder of files up to date, without ever touching one that somebody else wrote.

A hidden record holds a fingerprint of each file as it was written. A file that still matches holds
nothing of the reader's, so it may be replaced or removed.
"""

import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from chped_lib.errors import ChpedError
from chped_lib.files.writing import write_whole


class Copies:
    """The files that the kit has written in one folder, by their paths from that folder."""

    def __init__(self, folder: Path, record: str) -> None:
        self._folder, self._record = folder, folder / record
        with self._explained():
            folder.mkdir(parents=True, exist_ok=True)
            try:
                self._written = dict(json.loads(self._record.read_bytes()))
            except (FileNotFoundError, TypeError, ValueError):
                self._written = {}  # so every differing file counts as the reader's own

    def outcome(self, name: str, content: bytes) -> str:
        """Say what `update` would do with a file: "copied", "updated", "current" or "kept"."""
        if not os.path.lexists(self._folder / name):
            return "copied"
        if (found := self._found(name)) == _fingerprint(content):
            return "current"
        return "updated" if found and found == self._written.get(name) else "kept"

    def update(self, files: Mapping[str, bytes], *, prune: bool = False) -> dict[str, str]:
        """Write what may be written. `prune` also removes our own files that are not wanted now."""
        outcomes = {}
        with self._explained():
            try:
                for name, content in files.items():
                    outcomes[name] = self.outcome(name, content)
                    if outcomes[name] in ("copied", "updated"):
                        (self._folder / name).parent.mkdir(parents=True, exist_ok=True)
                        write_whole(self._folder / name, [content])
                        self._written[name] = _fingerprint(content)
                for name in self._written.keys() - files.keys() if prune else ():
                    if (found := self._found(name)) and found == self._written[name]:
                        (self._folder / name).unlink()
                        with suppress(OSError):  # its folder goes too, if that is left empty
                            (self._folder / name).parent.rmdir()
                    del self._written[name]
            finally:
                write_whole(self._record, [json.dumps(self._written, indent=1).encode()])
        return outcomes

    def _found(self, name: str) -> str | None:
        """Return the fingerprint of an ordinary file inside the folder, or None."""
        path = self._folder / name
        with self._explained():
            inside = path.resolve().is_relative_to(self._folder.resolve())
            ordinary = inside and path.is_file() and not path.is_symlink()
            return _fingerprint(path.read_bytes()) if ordinary else None

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise ChpedError(
                f"{error.filename or self._folder}: the lessons cannot be copied here "
                f"({error.strerror}); name a folder that you can write to."
            ) from None


def _fingerprint(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
