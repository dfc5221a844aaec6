"""Read a file of a sensible size, in whichever encoding an ordinary program saved it."""

import codecs
from pathlib import Path

from chped_lib.errors import ChpedError

MOST_BYTES = 100_000_000


def read_bytes(path: Path) -> bytes:
    """Return a file's content, unless it is over the limit."""
    try:
        refuse_if_large(path.stat().st_size, "the file is")
        with path.open("rb") as file:
            raw = file.read(MOST_BYTES + 1)  # a pipe does not tell its size
    except OSError as error:
        raise ChpedError(f"the file cannot be read ({error.strerror}); check the path.") from None
    refuse_if_large(len(raw), "the file is at least")
    return raw


def refuse_if_large(size: int, what: str) -> None:
    if size > MOST_BYTES:
        raise ChpedError(
            f"{what} {size / 1e6:.1f} MB, and the limit is {MOST_BYTES / 1e6:.0f} MB; "
            "remove the columns or sheets that are not needed, or split it."
        )


def read_text(path: Path) -> str:
    return decoded(read_bytes(path))


def decoded(raw: bytes) -> str:
    """Return UTF-8, UTF-16 or Windows-1252 text, with plain line ends."""
    encodings = ["utf-8-sig", "cp1252"]
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif (raw[:1] == b"\0") != (raw[1:2] == b"\0"):  # UTF-16 with no mark: every other byte is zero
        encodings = ["utf-16-be" if raw[:1] == b"\0" else "utf-16-le"]
    for encoding in encodings:
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    raise ChpedError("the file is not plain text in a known encoding; save it as UTF-8 text.")
