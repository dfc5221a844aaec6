"""What the swarm lab can be set to: its opening state, its scenarios, and the matching call."""

import math
from dataclasses import dataclass, fields, replace
from typing import Any

from chped_lib.model.plant import Demand
from chped_lib.model.scale import Scale
from chped_lib.swarm.settings import SwarmSettings, nearest_preset

# Chosen by measuring (benchmarks/lab_settings.py). At the paper's settings the swarm is a dot for
# most of the playback. Here it stays spread out for most of it, and still reaches the optimum.
OPENING = SwarmSettings.preset("tviw-cd").replace(
    inertia=(1.0, 0.6), constriction=0.9, constraints="slack"
)
PARTICLES, ITERATIONS = 30, 60
FOR_A_FUNCTION = {
    name: getattr(SwarmSettings(), name)
    for name in ("constraints", "slack_power", "slack_heat", "penalty", "cusps", "trading")
}


@dataclass(frozen=True)
class Setup:
    """The arguments of one call of `solve` less the plant, or with no demand, of `minimise`."""

    demand: Demand | None
    settings: SwarmSettings
    seed: int = 0
    particles: int = PARTICLES
    iterations: int = ITERATIONS

    def arguments(self) -> dict[str, Any]:
        """Return the keyword arguments that `solve` and `run_trials` share."""
        budget = {"seed": self.seed, "particles": self.particles, "iterations": self.iterations}
        return {"method": self.settings, **budget}

    def restated(self, scale: Scale) -> "Setup":
        """Return this with its penalty, which was chosen for MW and dollars, in a plant's units.

        A function has no constraints, so for one of those their settings are left as they come.
        """
        if self.demand is None:
            return replace(self, settings=self.settings.replace(**FOR_A_FUNCTION))
        penalty = penalty_in(scale, self.settings.penalty)
        return replace(self, settings=self.settings.replace(penalty=penalty))

    def call(self, plant: str = "plant", rule: str = "rule", prefix: str = "") -> str:
        """Return the call that repeats this run. `prefix` goes before the library's names."""
        preset = nearest_preset(self.settings)
        method = f'"{preset}"'
        if changes := _changes(self.settings, SwarmSettings.preset(preset), rule):
            method = f"{prefix}SwarmSettings.preset({method}).replace({', '.join(changes)})"
        budget = f"seed={self.seed}, particles={self.particles}, iterations={self.iterations}"
        if self.demand is None:
            return f"{prefix}minimise({plant}, method={method}, {budget})"
        demand = f"Demand(power={_code(self.demand.power)}, heat={_code(self.demand.heat)})"
        return f"{prefix}solve({plant}, {prefix}{demand}, method={method}, {budget})"

    def differences(self, other: "Setup") -> str:
        """Say how this differs from another setup."""
        changes = _changes(self.settings, other.settings)
        changes += [str(self.demand)] if self.demand != other.demand else []
        changes += [
            f"{name}={getattr(self, name)}"
            for name in ("seed", "particles", "iterations")
            if getattr(self, name) != getattr(other, name)
        ]
        return ", ".join(changes).replace(" * ", " ").replace("math.pi", "π") or "the run on screen"


@dataclass(frozen=True)
class Scenario:
    """A one-click state of the lab. It leaves the demand and the seed alone."""

    hint: str
    settings: SwarmSettings
    particles: int = PARTICLES
    iterations: int = ITERATIONS


def penalty_in(scale: Scale, penalty: float) -> float:
    """Restate a penalty that was chosen for MW and dollars in a plant's own units.

    >>> penalty_in(Scale(output=1000, money=1), 30)
    0.03
    """
    return float(f"{penalty * scale.money / scale.output:.12g}")


_PAPER = SwarmSettings.preset("tviw-cd").replace(constraints="slack")
SCENARIOS = {
    "Paper's settings": Scenario(
        "TVIW_PSO_CD at the paper's 50 particles and 200 iterations, and our other assumptions",
        _PAPER,
        particles=50,
        iterations=200,
    ),
    "Textbook": Scenario(
        "w = 0.7298 and c1 = c2 = 1.496, which is constriction in other letters",
        SwarmSettings(
            inertia=(0.7298, 0.7298),
            constriction=None,
            cognitive=1.496,
            social=1.496,
            constraints="slack",
        ),
    ),
    "Freezes early": Scenario(
        "Little inertia and strong constriction", OPENING.replace(inertia=0.3, constriction=0.5)
    ),
    "Never settles": Scenario(
        "Inertia above 1, and no constriction", OPENING.replace(inertia=1.1, constriction=None)
    ),
    "True Cauchy": Scenario(
        "An angle of π, which gives rare and very strong pulls",
        OPENING.replace(cauchy_angle=math.pi),
    ),
    "As misprinted": Scenario(
        "Eqs. 21 and 22 exactly as the paper prints them",
        _PAPER.replace(printed_inertia=True, printed_constriction=True),
    ),
}


def _changes(settings: SwarmSettings, base: SwarmSettings, rule: str = "rule") -> list[str]:
    changes = []
    for name in (field.name for field in fields(settings)):
        if (value := getattr(settings, name)) == getattr(base, name):
            continue
        text = rule if callable(value) else _code(value)
        turns = round(value / math.pi, 4) if name == "cauchy_angle" and value else 0
        if turns and turns * math.pi == value:
            text = "math.pi" if turns == 1 else f"{_code(turns)} * math.pi"
        changes.append(f"{name}={text}")
    return changes


def _code(value: object) -> str:
    if isinstance(value, str) and value.isalnum():
        return f'"{value}"'
    return repr(value).removesuffix(".0")
