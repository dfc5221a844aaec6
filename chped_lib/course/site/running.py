"""Run one lesson for the site, and gather its figures and recordings as files."""

import base64
import json
import os
import re
import subprocess
import tempfile
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError

from chped_lib.course.site import kernel
from chped_lib.course.site.kernel import WEB
from chped_lib.errors import ChpedError
from chped_lib.export import recording

FOR_PICTURES = 4_600_000  # bytes of figures and recordings; the rest of 5 MB is text and scripts


def run(notebook: Any, folder: os.PathLike[str] | None = None) -> None:
    """Run a notebook in place, in a fresh kernel of this very Python."""
    cells, with_preparation = notebook.cells, []
    for cell in cells:
        if cell.cell_type == "code":
            stops = json.loads(json.dumps(cell.metadata.get("sliders")))
            source = f"__import__({kernel.__name__!r}, fromlist=['_']).prepare({stops!r})"
            with_preparation.append(nbformat.v4.new_code_cell(source))
        with_preparation.append(cell)
    notebook.cells = with_preparation
    # With no folders to search, "python3" is the running Python and not one installed elsewhere.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        client = NotebookClient(
            notebook,
            km=manager,
            timeout=None,
            coalesce_streams=True,
            store_widget_state=False,
            resources={"metadata": {"path": folder or scratch}},
        )
        try:
            client.execute(cleanup_kc=True, stderr=subprocess.DEVNULL)
        except CellExecutionError as error:
            raise ChpedError(f"a cell raised {error.ename}: {error.evalue}") from None
        except DeadKernelError:
            raise ChpedError("its kernel died; try it with Run All in JupyterLab.") from None
    notebook.cells = cells
    for cell in cells:
        # An error while a result is being shown does not stop the cell.
        for fault in (out for out in cell.get("outputs", ()) if out.output_type == "error"):
            raise ChpedError(f"showing a result raised {fault.ename}: {fault.evalue}")


def take_files(notebook: Any, stem: str) -> dict[str, bytes]:
    """Move each figure and recording out of a run notebook, and leave the file's name."""
    files, recorded = {}, {}
    outputs = [out for cell in notebook.cells for out in cell.get("outputs", ())]
    pictures = [out.data[WEB] for out in outputs if WEB in out.get("data", {})]
    for place, web in enumerate(pictures, start=1):
        web["name"] = name = f"{re.sub(r'[^0-9A-Za-z_]', '_', stem)}-{place}"
        for kind in ("svg", "png"):
            files[f"figures/{name}.{kind}"] = base64.b64decode(web.pop(kind))
        if "recording" in web:
            recorded[name], web["recording"] = web["recording"], True
            web["sliders"] = len(json.loads(recorded[name])["controls"])

    room = FOR_PICTURES - sum(len(data) for name, data in files.items() if name.endswith(".svg"))
    for name in sorted(recorded, key=lambda name: -len(recorded[name])):
        if sum(map(len, recorded.values())) > room:
            recorded[name] = recording.as_json(recording.without_arrows(json.loads(recorded[name])))
    if (size := sum(map(len, recorded.values()))) > room:
        raise ChpedError(
            f"its swarms take {size / 1e6:.1f} MB, which would put its page over 5 MB; list fewer "
            'stops under "sliders" in the lab cells\' metadata, or use smaller swarms.'
        )
    for name, text in recorded.items():
        files[f"recordings/{name}.js"] = (
            f'(window.recordings ??= {{}})["{name}"] = {text};\n'.encode()
        )
    return files
