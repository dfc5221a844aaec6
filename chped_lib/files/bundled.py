"""Where the kit's own data and notebooks are, and `copy_templates` to hand some of them out."""

import os
from pathlib import Path

from chped_lib.errors import ChpedError
from chped_lib.files.text import path_of
from chped_lib.files.writing import save_file

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries them inside the package; in a clone they sit beside it.
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent

DATA = _ROOT / "data"
NOTEBOOKS = _ROOT / "notebooks"


def copy_templates(folder: str | os.PathLike[str]) -> Path:
    """Put a made-up plant and a made-up year in a folder. A file that is there already stays."""
    place = path_of(folder, "the folder", 'its name, as "my-plant"')
    try:
        place.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ChpedError(f"{place} cannot be made ({error.strerror}); choose another.") from None
    for template in sorted((DATA / "templates").glob("[!.]*.*")):
        if not os.path.lexists(place / template.name):
            save_file(place / template.name, template.read_bytes())
    return place
