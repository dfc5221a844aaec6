"""Read a text file in whichever encoding an ordinary editor saved it."""

import codecs
from pathlib import Path

from chped_lib.errors import ChpedError


def read_text(path: Path) -> str:
    """Return the text of a UTF-8, UTF-16 or Windows-1252 file, with plain line ends."""
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise ChpedError(f"the file cannot be read ({error.strerror}); check the path.") from None
    marked = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ["utf-16"] if marked else ["utf-8-sig", "cp1252"]:
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise ChpedError("the file is not plain text in a known encoding; save it as UTF-8 text.")
