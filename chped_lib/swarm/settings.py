"""One settings object for every swarm. The paper's three methods are presets of it."""

import dataclasses
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from chped_lib.errors import ChpedError, instance, number, numbers, one_of, store
from chped_lib.model.arrays import Array
from chped_lib.swarm import equations

CONSTRAINTS = ("repair", "slack", "penalty")
PAPER_NAMES = {"pso": "PSO", "tviw": "TVIW_PSO", "tviw-cd": "TVIW_PSO_CD"}
LARGEST = 1000  # for any coefficient: far past instability, and far short of overflow


@dataclass(frozen=True, kw_only=True)
class SwarmSettings:
    """How a swarm moves and how it meets the constraints. The defaults are TVIW_PSO.

    inertia               IW's first and last values (eq. 21), or one number to hold it constant
    constriction          TF: "phi" to take it from eq. 22, a number, or None for none
    cognitive, social     n1 and n2, the pulls to a particle's own best and to the swarm's best
    cauchy_angle          the angle in CD (eq. 23), from 0 to π, or None for no Cauchy term
    cauchy_constant       a number that stands in for CD, whatever the angle
    velocity_limit        the longest step, as a share of each variable's range, or None
    constraints           "repair", "slack" or "penalty"
    slack_power           the name of the unit that closes the power balance under "slack"
    slack_heat            likewise for heat; None picks the widest cogeneration unit for either
    penalty               $/h added for each MW or MWth of violation that is left
    printed_inertia       use eq. 21 as the paper misprints it
    printed_constriction  use eq. 22 as the paper misprints it, where constriction is "phi"

    >>> SwarmSettings.preset("tviw-cd").replace(constraints="slack").inertia
    (0.9, 0.4)
    """

    inertia: tuple[float, float] = (0.9, 0.4)
    constriction: float | str | None = "phi"
    cognitive: float = 2.05
    social: float = 2.05
    cauchy_angle: float | None = None
    cauchy_constant: float | None = None
    velocity_limit: float | None = 0.15
    constraints: str = "repair"
    slack_power: str | None = None
    slack_heat: str | None = None
    penalty: float = 10_000.0
    printed_inertia: bool = False
    printed_constriction: bool = False

    def __post_init__(self) -> None:
        store(self, inertia=_first_and_last(self.inertia))
        for name, high in (("cognitive", LARGEST), ("social", LARGEST), ("penalty", 1e100)):
            store(self, **{name: number(getattr(self, name), name, 0, high)})
        for name, low, high in (
            ("cauchy_angle", 0, math.pi),
            ("cauchy_constant", 0, LARGEST),
            ("velocity_limit", 1e-9, LARGEST),
        ):
            if getattr(self, name) is not None:
                store(self, **{name: number(getattr(self, name), name, low, high)})
        if isinstance(self.constriction, str):
            one_of(self.constriction, "constriction, unless a number or None,", ["phi"])
        elif self.constriction is not None:
            store(self, constriction=number(self.constriction, "constriction", 0, LARGEST))
        one_of(self.constraints, "constraints", CONSTRAINTS)
        for name in ("printed_inertia", "printed_constriction"):
            instance(getattr(self, name), name, bool, "True")
        self.constriction_factor()  # refuses a phi for which eq. 22 has no value

    @staticmethod
    def preset(name: str) -> "SwarmSettings":
        """Return one of the paper's methods: "pso", "tviw" or "tviw-cd"."""
        return _PRESETS[one_of(name, "method", _PRESETS)]

    def replace(self, **changes: Any) -> "SwarmSettings":
        """Return a copy with some settings changed."""
        for name in changes:
            one_of(name, "the setting", (field.name for field in dataclasses.fields(self)))
        return dataclasses.replace(self, **changes)

    def constriction_factor(self) -> float:
        """Return the TF that these settings give."""
        if not isinstance(self.constriction, str):
            return 1.0 if self.constriction is None else self.constriction
        phi = self.cognitive + self.social
        if self.printed_constriction:
            return equations.printed_constriction(phi)
        return equations.constriction(phi)

    def inertia_weights(self, iterations: int) -> Array:
        """Return IW for iterations 0 to `iterations`. The first move uses entry 1."""
        counter = np.arange(iterations + 1.0)
        if self.printed_inertia:
            return np.asarray(equations.printed_inertia_weight(*self.inertia, counter))
        return np.asarray(equations.inertia_weight(*self.inertia, counter, iterations))


def _first_and_last(inertia: Any) -> tuple[float, ...]:
    pair = numbers([inertia, inertia] if np.isscalar(inertia) else inertia, "inertia")
    if len(pair) != 2:
        raise ChpedError(f"inertia is {inertia!r}; give one number, or a pair such as (0.9, 0.4).")
    return tuple(number(weight, "inertia", -LARGEST, LARGEST) for weight in pair)


_PRESETS = {
    "pso": SwarmSettings(inertia=(1.0, 1.0), constriction=None),
    "tviw": SwarmSettings(),
    "tviw-cd": SwarmSettings(cauchy_angle=math.pi / 4),
}


def settings_of(method: str | SwarmSettings) -> SwarmSettings:
    """Return the settings for a `method` argument."""
    return method if isinstance(method, SwarmSettings) else SwarmSettings.preset(method)


def nearest_preset(settings: SwarmSettings) -> str:
    """Return the paper's method whose equation these settings fill in."""
    if settings.cauchy_angle is not None or settings.cauchy_constant is not None:
        return "tviw-cd"
    plain = settings.inertia == (1, 1) and settings.constriction is None
    return "pso" if plain and not settings.printed_inertia else "tviw"
