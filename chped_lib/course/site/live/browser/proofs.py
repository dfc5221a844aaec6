"""SCIP's answers, written down during the build and looked up in the browser.

`solve_exact` still audits each one. Any other question finds SCIP missing, and a lab then says
"best known".
"""

import hashlib
import json
from typing import Any

import numpy as np

from chped_lib.dispatch.problem import Problem
from chped_lib.exact import optimum
from chped_lib.files.plant_file import document_of

ask_scip = optimum._ask_scip


def key_of(problem: Problem) -> str:
    plant, demand = document_of(problem.plant), problem.demand
    question = [plant["unit"], plant.get("losses"), float(demand.power), float(demand.heat)]
    return hashlib.sha256(json.dumps(question).encode()).hexdigest()[:20]


def answer_from(table: dict[str, Any]) -> None:
    """Make `solve_exact` look in the table first."""

    def look_up(problem: Problem, *rest: Any) -> Any:
        if (key := key_of(problem)) not in table:
            return ask_scip(problem, *rest)
        status, bound, position = table[key]
        return status, bound, None if position is None else np.array(position)

    optimum._ask_scip = look_up  # type: ignore[assignment]
