"""The paper's published figures, and our runs under the same conditions."""

import csv
import io
from typing import NamedTuple

from chped_lib.display import Table, fixed
from chped_lib.exact.optimum import solve_exact
from chped_lib.files.bundled import DATA
from chped_lib.files.plant_file import load_plant
from chped_lib.files.text import read_text
from chped_lib.study.trials import REACHED, figures, run_trials
from chped_lib.swarm.settings import PAPER_NAMES, SwarmSettings

CITATION = (
    'Quach Minh Thu, Nguyen Thuy Linh and Do Huynh Thanh Phong, "Applications of PSO Variants\n'
    'for Combined Heat and Power Dispatch Problem"'
)
ASSUMPTIONS = """\
The paper gives 50 particles and 200 iterations. The rest is our assumption:
  50 trials from seed {seed}; n1 = n2 = 2.05; inertia from 0.9 to 0.4;
  velocity limited to 15% of each range, with ranges capped by the demand;
  slack units P2 and H2, at 10,000 $/h for each MW or MWth beyond a limit;
  eqs. 21 and 22 as intended, not as printed."""


class Published(NamedTuple):
    """One method's column of Table 1, 3 or 5, as text, with the digits that the paper prints."""

    table: str
    case: str
    method: str
    min: str
    mean: str
    max: str
    std: str


def published() -> list[Published]:
    """Return the paper's Tables 1, 3 and 5."""
    text = read_text(DATA / "paper" / "tables-1-3-5.csv")
    return [Published(**row) for row in csv.DictReader(io.StringIO(text))]


def reproduce(case: int, seed: int = 0) -> Table:
    """Return the paper's table for case 1, 2 or 3, with our figures under each of its rows."""
    plant = load_plant("four-unit")
    demand = plant.demands[case - 1]
    optimum = solve_exact(plant, demand)
    theirs = {row.method: row for row in published() if row.case == str(case)}
    rows = []
    for preset, name in PAPER_NAMES.items():
        settings = SwarmSettings.preset(preset).replace(
            constraints="slack", slack_power="U2", slack_heat="U2"
        )
        trials = run_trials(plant, demand, method=settings, trials=50, seed=seed)
        counts = (trials.costs <= optimum.cost + REACHED).sum(), trials.feasible.sum()
        paper, ours = theirs[name], (fixed(x, 4) for x in figures(trials.costs))
        rows.append([name, "paper", paper.min, paper.mean, paper.max, paper.std, "", ""])
        rows.append(["", "ours", *ours, *(f"{count}/50" for count in counts)])
    status = "proved optimum" if optimum.proved else "best known cost"
    return Table(
        f"Table {paper.table}. Case {case}, {demand}: {status} {optimum.cost:.4f} $/h",
        ["Method", "", "Min", "Mean", "Max", "Std", "Reached", "Feasible"],
        rows,
        labels=2,
    )
