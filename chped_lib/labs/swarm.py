"""The swarm lab: each change of a control flies one swarm and hands it to the player."""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import Any

import ipywidgets as w

from chped_lib.display import as_html
from chped_lib.errors import ChpedError, instance, listed, one_of
from chped_lib.exact.optimum import Optimum, solve_exact
from chped_lib.files.plant_file import load_plant
from chped_lib.labs.commentary import comment
from chped_lib.labs.lab import Lab, Later, explain
from chped_lib.labs.player import Player, pack_band, pack_curves, pack_flight, pack_scene
from chped_lib.labs.setups import ITERATIONS, OPENING, PARTICLES, SCENARIOS, Scenario, Setup
from chped_lib.labs.swarm_controls import SwarmControls
from chped_lib.labs.swarm_layout import GROUPS, arrange
from chped_lib.labs.widgets import button, close_all, styled
from chped_lib.model.plant import Demand, Plant
from chped_lib.plots.run import plot_run
from chped_lib.solving import Run, Search, solve
from chped_lib.study.trials import run_trials
from chped_lib.swarm.problem import Problem
from chped_lib.swarm.settings import SwarmSettings, settings_of

SEEDS_IN_BAND = 20
PIN_NAMES = "ABC"


def swarm_lab(
    plant: Plant | None = None,
    demand: Demand | None = None,
    *,
    method: str | SwarmSettings = OPENING,
    seed: int = 0,
    particles: int = PARTICLES,
    iterations: int = ITERATIONS,
    controls: Sequence[str] | None = None,
) -> "SwarmLab":
    """Return the swarm lab, opening on the run that `solve` would give for these arguments.

    The plant defaults to the paper's, and the demand to the plant's first. `controls` picks which
    groups show, from "method", "scenarios", "inertia", "constriction", "cauchy", "pulls",
    "budget", "demand", "constraints", "slack" and "variations". The lab's `run` attribute is the
    run on screen, and its `close()` removes it.
    """
    plant = load_plant("four-unit") if plant is None else plant
    instance(plant, "plant", Plant, 'load_plant("four-unit")')
    if demand is None and not plant.demands:
        raise ChpedError(f"{plant.name} lists no demand; pass one, as Demand(power=200, heat=115).")
    start = Setup(demand or plant.demands[0], settings_of(method), seed, particles, iterations)
    Search(Problem(plant, start.demand), start.settings, seed, particles, iterations)  # checks them
    if controls is not None:
        controls = [one_of(name, "the control", GROUPS) for name in listed(controls, "controls")]
    return SwarmLab(plant, start, controls)


class SwarmLab(Lab):
    """The lab that `swarm_lab` returns. `run` is None while an error is showing."""

    def __init__(self, plant: Plant, start: Setup, groups: Sequence[str] | None) -> None:
        self.run: Run | None = None
        self._plant, self._setup, self._later = plant, start, Later()
        self._pinned: list[tuple[Setup, dict[str, bytes]]] = []
        self._optimum = lru_cache(maxsize=256)(partial(solve_exact, plant, time_limit=2))
        self._controls = SwarmControls(plant, start, self._update)
        self._player = Player(scene=pack_scene(plant))
        self._call = styled(w.HTML(), "chped-call")
        scenarios = [
            button(name, scenario.hint, partial(self._try, scenario))
            for name, scenario in SCENARIOS.items()
        ]
        tools = [
            button("Pin", "Keep this run's curves for comparison", self._pin),
            button("Unpin", "Remove the pinned curves", self._unpin),
            button("Reset", "Go back to the opening state", partial(self._reset, start)),
        ]
        self._buttons = {b.description: b for b in [*scenarios, *tools]}
        for tool in tools:
            tool.add_class("chped-tool")
        widgets = self._controls.widgets
        rows = arrange(
            widgets, groups, scenarios=scenarios, tools=tools, player=self._player, call=self._call
        )
        super().__init__(rows, still=self._picture)
        self._update()

    def close(self) -> None:
        if self.comm is not None:
            self._later.cancel()
            for widget in [*self._controls.widgets.values(), *self._buttons.values()]:
                close_all(widget)
        super().close()

    def _update(self) -> None:
        self._later.cancel()
        try:
            self._setup, note = self._controls.read()
            optimum = self._optimum(self._setup.demand)
            self.run = solve(self._plant, self._setup.demand, history=True, **self._arguments())
            assert self.run.history is not None
            flight = pack_flight(self._plant, self.run.history, self.run.settings, optimum)
            text = f"{note} {comment(self.run, self.run.history, optimum)}".strip()
        except Exception as error:
            self._fail(error)
            return
        warn = bool(note) or self.run.diverged or not self.run.feasible
        self._show(flight, text, "warning" if warn else "plain", self._setup.call())
        self._later.run(partial(self._add_band, optimum))

    def _add_band(self, optimum: Optimum) -> None:
        try:
            trials = run_trials(
                self._plant,
                self._setup.demand,
                trials=SEEDS_IN_BAND,
                curves=True,
                **self._arguments(),
            )
            self._player.band = pack_band(trials, optimum)
        except Exception as error:
            self._fail(error)

    def _arguments(self) -> dict[str, Any]:
        setup = self._setup
        budget = {"seed": setup.seed, "particles": setup.particles, "iterations": setup.iterations}
        return {"method": setup.settings, **budget}

    def _fail(self, error: Exception) -> None:
        self.run = None
        self._show({}, explain(error), "error", call="")

    def _show(self, flight: dict[str, Any], text: str, tone: str, call: str) -> None:
        with self._player.hold_sync():
            self._player.flight, self._player.band = flight, {}
            self._player.message = {"text": text, "tone": tone}
            self._send_pins()
        self._call.value = f"<code>{as_html(call)}</code>"

    def _try(self, scenario: Scenario) -> None:
        self._controls.show(scenario.applied_to(self._setup))
        self._update()

    def _reset(self, start: Setup) -> None:
        self._pinned = []
        self._controls.show(start)
        self._update()

    def _pin(self) -> None:
        if self.run and self.run.history and self._setup not in (s for s, _ in self._pinned):
            curves = pack_curves(self.run.history, self._optimum(self._setup.demand))
            self._pinned = [*self._pinned, (self._setup, curves)][-len(PIN_NAMES) :]
            self._send_pins()

    def _unpin(self) -> None:
        self._pinned = []
        self._send_pins()

    def _send_pins(self) -> None:
        self._buttons["Unpin"].disabled = not self._pinned
        self._player.pins = [
            {"name": name, "label": setup.differences(self._setup), **curves}
            for name, (setup, curves) in zip(PIN_NAMES, self._pinned, strict=False)
        ]

    def _picture(self) -> Any:
        return plot_run(self.run, self._optimum(self._setup.demand)) if self.run else None
