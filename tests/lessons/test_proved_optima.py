"""The optima that the lessons quote are proved afresh."""

import pytest
from support.known import PROVED

from chped_lib import audit, load_plant, solve_exact


@pytest.mark.parametrize("name", PROVED)
def test_every_proved_value_is_found_in_silence(name, capfd):
    plant = load_plant(name)
    for demand, cost in zip(plant.demands, PROVED[name], strict=True):
        best = solve_exact(plant, demand, time_limit=600)
        report = audit(plant, demand, best.dispatch)
        assert best.proved and report.feasible
        assert best.cost == report.cost == pytest.approx(cost, abs=0.001)
        assert cost - 0.01 <= best.lower_bound <= best.cost
    assert capfd.readouterr() == ("", "")
