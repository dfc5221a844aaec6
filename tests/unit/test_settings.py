import dataclasses
import math

import numpy as np
import pytest

from chped_lib import ChpedError, SwarmSettings
from chped_lib.swarm.equations import cauchy_term

TVIW = SwarmSettings.preset("tviw")


def test_the_presets_are_the_papers_methods():
    plain, cauchy = SwarmSettings.preset("pso"), SwarmSettings.preset("tviw-cd")
    assert plain.constriction_factor() == 1
    assert set(plain.inertia_weights(10)) == {1}
    assert TVIW.constriction_factor() == pytest.approx(0.72984, abs=1e-5)
    assert TVIW.inertia_weights(200)[[0, 100, 200]] == pytest.approx([0.9, 0.65, 0.4])
    assert cauchy == TVIW.replace(cauchy_angle=math.pi / 4)
    assert {s.constraints for s in (plain, TVIW, cauchy)} == {"repair"}
    with pytest.raises(dataclasses.FrozenInstanceError):
        TVIW.social = 1


def test_the_printed_forms_are_switches():
    printed = TVIW.replace(printed_inertia=True, printed_constriction=True)
    assert printed.constriction_factor() == pytest.approx(0.25436, abs=1e-5)
    assert printed.inertia_weights(200)[[1, 200]] == pytest.approx([0.5, 100])


def test_the_papers_cauchy_term_is_small_and_a_true_one_is_not():
    draws = (np.arange(100_000) + 0.5) / 100_000
    assert cauchy_term(draws).max() == pytest.approx(0.4142, abs=1e-4)
    assert cauchy_term(draws).mean() == pytest.approx(0.2016, abs=1e-4)
    assert np.median(cauchy_term(draws, math.pi)) == pytest.approx(1, abs=1e-4)
    assert (cauchy_term(draws, math.pi) > 10).mean() == pytest.approx(0.0635, abs=1e-3)


def test_one_number_is_a_constant_inertia():
    assert TVIW.replace(inertia=0.7).inertia == (0.7, 0.7)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"social": 1}, "3.05.*4 or more"),
        ({"social": 0.25, "cognitive": 0.25, "printed_constriction": True}, "divides by zero"),
        ({"inertia": (1, 2, 3)}, "a pair"),
        ({"inertia": math.nan}, "inertia.*nan"),
        ({"cauchy_angle": 45}, "cauchy_angle is 45.*3.14159"),
        ({"velocity_limit": 0}, "velocity_limit is 0"),
        ({"constraints": "Repair"}, "Did you mean 'repair'"),
        ({"constriction": "auto"}, "phi"),
        ({"intertia": 1}, "Did you mean 'inertia'"),
    ],
)
def test_bad_settings_are_refused(changes, message):
    with pytest.raises(ChpedError, match=message):
        TVIW.replace(**changes)
