"""Combined heat and power economic dispatch by particle swarm optimisation.

The names below, and those in `plots`, `labs`, `exercises` and `export`, are public and will
keep working. The modules behind them are there to be read, but may be rearranged.
"""

from chped_lib.errors import ChpedError, ImpossibleDemandError
from chped_lib.exact.optimum import Optimum, solve_exact
from chped_lib.exact.prices import Prices, marginal_prices
from chped_lib.exact.servable import Servable, servable_demands
from chped_lib.files.plant_file import load_plant
from chped_lib.model.audit import Report, audit
from chped_lib.model.costs import Cost, Valve
from chped_lib.model.losses import Losses
from chped_lib.model.plant import Demand, Dispatch, Plant
from chped_lib.model.region import Region
from chped_lib.model.units import ChpUnit, HeatUnit, PowerUnit
from chped_lib.solving import Run, solve
from chped_lib.study.contest import Contest, contest
from chped_lib.study.harder import stored_contest
from chped_lib.study.paper import reproduce, rivals
from chped_lib.study.statistics import Comparison, Summary, compare, summarise
from chped_lib.study.sweeps import Sweep, sweep
from chped_lib.study.trials import Trials, run_trials
from chped_lib.swarm.settings import SwarmSettings

__all__ = [
    "ChpUnit",
    "ChpedError",
    "Comparison",
    "Contest",
    "Cost",
    "Demand",
    "Dispatch",
    "HeatUnit",
    "ImpossibleDemandError",
    "Losses",
    "Optimum",
    "Plant",
    "PowerUnit",
    "Prices",
    "Region",
    "Report",
    "Run",
    "Servable",
    "Summary",
    "SwarmSettings",
    "Sweep",
    "Trials",
    "Valve",
    "audit",
    "compare",
    "contest",
    "load_plant",
    "marginal_prices",
    "reproduce",
    "rivals",
    "run_trials",
    "servable_demands",
    "solve",
    "solve_exact",
    "stored_contest",
    "summarise",
    "sweep",
]
