"""Let a lesson that saves files be built again and again, and leave its folder as it was.

A lesson runs in its own folder, so that it finds its data. When the kit saves a file for it without
`overwrite=True`, a new file stays until the build ends. A file that is there already is left alone,
and the fresh one goes to a scratch folder, from which the site takes it.
"""

import hashlib
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from chped_lib.files import writing


def stand_in(scratch: Path, path: Path) -> Path:
    """Return where the fresh copy of a file would be."""
    return scratch / hashlib.sha256(os.fsencode(path.resolve())).hexdigest()


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Yield the scratch folder for a build. On leaving, remove the new files that it lists."""
    with TemporaryDirectory(prefix="chped-", ignore_cleanup_errors=True) as folder:
        try:
            yield Path(folder)
        finally:
            for note in Path(folder).glob("*.new"):
                Path(os.fsdecode(note.read_bytes())).unlink(missing_ok=True)


def divert(scratch: Path) -> None:
    """In a lesson's kernel, change what the kit's saving functions do."""
    check, write = writing.destination, writing.write_whole
    careful: set[Path] = set()

    def destination(path: object, suffixes: tuple[str, ...], overwrite: bool) -> Path:
        place = check(path, suffixes, overwrite or True)
        (careful.discard if overwrite else careful.add)(place)
        return place

    def write_whole(path: Path, chunks: Iterable[bytes]) -> None:
        fresh = stand_in(scratch, path)
        note = fresh.with_suffix(".new")
        if path in careful and not os.path.lexists(path):
            note.write_bytes(os.fsencode(path.resolve()))
        write(fresh if path in careful and not note.exists() else path, chunks)

    writing.write_whole = write_whole
    for name, module in list(sys.modules.items()):
        if name.startswith("chped_lib.") and vars(module).get("destination") is check:
            vars(module)["destination"] = destination
