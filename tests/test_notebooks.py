"""The form in which lessons are committed. nbval runs them."""

import nbformat
import pytest
from known import ROOT

LESSONS = sorted((ROOT / "notebooks").glob("*.ipynb"))


@pytest.fixture(params=LESSONS, ids=lambda path: path.stem)
def path(request):
    return request.param


def code_cells(path):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


def test_a_lesson_is_executed_light_and_free_of_widget_state(path):
    text = path.read_text(encoding="utf-8")
    assert nbformat.read(path, 4).metadata.kernelspec.name == "python3"
    assert "vnd.jupyter.widget" not in text and "sys.path" not in text
    assert path.stat().st_size < 700_000
    cells = code_cells(path)
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert any("nbval-check-output" in cell.metadata.get("tags", []) for cell in cells)
    assert not [out for cell in cells for out in cell.outputs if out.get("name") == "stderr"]


def test_every_lab_and_plot_has_one_described_picture(path):
    drawn = [
        c for c in code_cells(path) if "_lab(" in c.source or "plot_" in c.source.splitlines()[-1]
    ]
    assert drawn
    for cell in drawn:
        (picture,) = [out for out in cell.outputs if "image/png" in out.get("data", {})]
        assert len(picture.metadata["image/png"]["alt"]) > 20
