"""The paper's plant, on which most of the exercises are set."""

from functools import cache

from chped_lib.exact.optimum import Optimum, solve_exact
from chped_lib.exact.target import target_of
from chped_lib.files.plant_file import load_plant
from chped_lib.model.plant import Demand
from chped_lib.study.trials import run_trials
from chped_lib.swarm.settings import SwarmSettings

PLANT = load_plant("four-unit")
U2, U3 = PLANT.chp_units
PLAIN = SwarmSettings.preset("pso").replace(constraints="slack")
SWAPPED = "Power and heat have changed places."


@cache
def optimum(demand: Demand) -> Optimum:
    return solve_exact(PLANT, demand)


def successes(settings: SwarmSettings, particles: int, iterations: int) -> int:
    """Return how many of a lab's 20 trials reach the optimum of case 1."""
    demand = PLANT.demands[0]
    trials = run_trials(
        PLANT, demand, method=settings, trials=20, particles=particles, iterations=iterations
    )
    return int(target_of(optimum(demand)).reached(trials.costs).sum())
