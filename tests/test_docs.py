"""The examples and links in the documentation work."""

import re

import pytest
from known import ROOT

from chped_lib import load_plant, solve_exact

PAGES = [ROOT / "README.md", ROOT / "data/README.md", *sorted((ROOT / "docs").glob("*.md"))]


def example(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.search(f"```{language}\n(.*?)```", text, re.DOTALL)[1]


def test_the_readme_example_prints_what_it_says(capsys):
    code = example("README.md", "python")
    exec(code, {})
    assert capsys.readouterr().out == code.rpartition("# ")[2]


def test_the_example_plant_can_be_solved(tmp_path):
    (tmp_path / "plant.toml").write_text(example("docs/plant-files.md", "toml"), encoding="utf-8")
    plant = load_plant(tmp_path / "plant.toml")
    assert solve_exact(plant, plant.demands[0]).proved


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_link_is_dead(page):
    links = re.findall(r"\]\((?!https:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
