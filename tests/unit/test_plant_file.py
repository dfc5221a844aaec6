import numpy as np
import pytest
from support.known import PLANTS, ROOT

from chped_lib import ChpedError, load_plant

FOUR = (ROOT / "data/plants/four-unit.toml").read_text(encoding="utf-8")
B = "B = [[1e-5, 2e-6, 0], [2e-6, 1e-5, 0], [0, 0, 1e-5]]"


@pytest.fixture
def load(tmp_path):
    def write_and_load(text, encoding="utf-8"):
        (tmp_path / "my plant.toml").write_bytes(text.encode(encoding))
        return load_plant(tmp_path / "my plant.toml")

    return write_and_load


def test_the_bundled_plants_load():
    assert [len(load_plant(name).units) for name in PLANTS] == [4, 5, 7, 7, 24, 48]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_any_editors_file_gives_the_same_plant(load, plant, encoding, line_end):
    loaded = load(FOUR.replace("Four-unit system", "Fernwärme").replace("\n", line_end), encoding)
    assert (loaded.name, loaded.units, loaded.demands) == ("Fernwärme", plant.units, plant.demands)


def test_format_1_may_be_stated_and_a_kind_may_have_capitals(load, plant):
    assert load(FOUR.replace('"chp"', '"CHP"')) == plant
    assert load("format = 1\n" + FOUR) == plant


def test_per_unit_losses_are_converted(load):
    losses = load(f"{FOUR}[losses]\nbase_mva = 100\n{B}\nB0 = [0.1, 0, 0]\nB00 = 0.002").losses
    assert np.array(losses.B)[0] == pytest.approx([1e-7, 2e-8, 0])
    assert ((0.1, 0, 0), pytest.approx(0.2)) == (losses.B0, losses.B00)


def test_per_unit_losses_read_as_mw_draw_a_warning(load):
    with pytest.warns(UserWarning, match="per-unit"):
        load(f"{FOUR}[losses]\n{B.replace('e-5', 'e-2')}")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (FOUR, " \n", "the file is empty"),
        (FOUR, "format = 2\nnovelty = 1", "format 2.*update the kit"),
        (FOUR, "[unit]\nname = 'U1'", r"\[\[unit\]\], in double brackets"),
        (FOUR, "unit = []", "no units"),
        ("p_max = 150", "", r"unit 1 \(U1\): this power unit has no p_max"),
        ("p_max = 150", "pmax = 150", "'pmax' .* Did you mean 'p_max'"),
        ("p_max = 150", "p_max = 150\nh_max = 3", "in this power unit, the key 'h_max'"),
        ("p_max = 150", "p_max = '150 MW'", "p_max is '150 MW'; give a number"),
        ("p_max = 150", "p_max = true", "p_max is True"),
        ("p_max = 150", "p_max = inf", "p_max is inf"),
        ("p_max = 150", "p_max = 150,5", "line 8.*'p_max = 150,5'.*decimal point"),
        ("p_min = 0", "p_min = 200", "p_min is 200, above p_max of 150"),
        ("{ p = 50 }", "{ a = 0, b = 50 }", "cost uses a, b.*both orders"),
        ("{ p = 50 }", "{ p = nan }", "cost term p is nan"),
        ("{ p = 50 }", "{ h = 50 }", "cost term h is 50"),
        ("{ p = 50 }", "50", "cost is 50; give a table"),
        ('"U2"', '"U1"', "2 units are named 'U1'"),
        ('"U2"', "2", "name is 2"),
        ('"power"', '"powr"', "Did you mean 'power'"),
        ("98.8, 81, 215, 247", "98.8, 215, 81, 247", r"unit 2 \(U2\): the region crosses"),
        ("heat = 110", "heat = -110", r"demand 2 \(case 2\): heat demand is -110"),
        (FOUR, f"{FOUR}[losses]\nB = [[1e-5]]", "B has 1 rows, but 3 units make power"),
        (FOUR, f"{FOUR}[losses]\nB = [1e-5]", "B row 1 is 1e-05; give a list"),
        (FOUR, f"{FOUR}[losses]\n{B}\nB0 = [1]", "B0 has 1 entries"),
        (FOUR, f"{FOUR}[losses]\n{B.replace('2e-6', '3e-6', 1)}", "row 1, column 2 is 3e-06"),
    ],
    ids=lambda text: text[-20:],
)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(load, old, new, message):
    with pytest.raises(ChpedError, match=f"my plant.toml: .*{message}"):
        load(FOUR.replace(old, new, 1))


def test_a_source_that_is_no_plant_file(tmp_path, load):
    with pytest.raises(ChpedError, match="Did you mean 'four-unit'"):
        load_plant("four_unit")
    for path in (tmp_path / "missing.toml", tmp_path):
        with pytest.raises(ChpedError, match="cannot be read"):
            load_plant(path)
    with pytest.raises(ChpedError, match="not plain text"):
        load("PK\0\0")
