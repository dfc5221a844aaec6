"""The labs' scripts, which are joined into one text, and their colours."""

import re
from collections import Counter

import pytest

from chped_lib.charts.style import NAMED
from chped_lib.export import recording
from chped_lib.labs.parts.assets import asset, classic_script, module


def test_each_file_is_joined_once_and_before_those_that_import_it(tmp_path):
    (tmp_path / "a.js").write_text("export const a = 1;\n")
    (tmp_path / "b.js").write_text('import { a } from "./a.js";\nexport const b = a;\n')
    imports = 'import { b } from "./b.js";\nimport {\n  a,\n} from "./a.js";\n'
    (tmp_path / "c.js").write_text(imports + "export default { a, b };\n")
    expected = "export const a = 1; export const b = a; export default { a, b };"
    assert module(tmp_path / "c.js").split() == expected.split()
    assert "\nconst a = 1;\n\nconst b = a;\n\n\n})" in classic_script(tmp_path / "c.js")


def test_no_two_files_define_one_name():
    """The linter reads each file alone, and a second function would silently replace the first."""
    names = Counter(re.findall(r"^(?:const|let|class|function) (\w+)", recording.script(), re.M))
    assert {"createPlayer", "createChartRow", "clamp"} <= set(names)
    assert [name for name, count in names.items() if count > 1] == []


@pytest.mark.parametrize("name", NAMED)
def test_a_light_page_has_the_colours_of_the_figures(name):
    assert re.search(f"--{name}: (.*);", asset("theme.css"))[1] == NAMED[name]
