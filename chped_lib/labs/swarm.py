"""The swarm lab: each change of a control flies one swarm and hands it to the player."""

from collections import deque
from collections.abc import Sequence
from functools import partial
from string import ascii_uppercase

import ipywidgets as w
from IPython.core.getipython import get_ipython

from chped_lib.dispatch.history import Track
from chped_lib.dispatch.problem import Problem
from chped_lib.display import as_html
from chped_lib.errors import ChpedError, instance, listed, one_of
from chped_lib.files.plant_file import load_plant
from chped_lib.labs.parts.controls import button, styled, tool
from chped_lib.labs.parts.lab import Contents, Lab
from chped_lib.labs.parts.pasting import code_for
from chped_lib.labs.parts.player import pack_curves
from chped_lib.labs.parts.presenter import Presenter, Race
from chped_lib.labs.parts.run_view import RunView
from chped_lib.labs.parts.setups import ITERATIONS, OPENING, PARTICLES, SCENARIOS, Scenario, Setup
from chped_lib.labs.parts.swarm_controls import SwarmControls
from chped_lib.labs.parts.swarm_layout import GROUPS, arrange
from chped_lib.model.plant import Demand, Plant
from chped_lib.model.scale import scale_of
from chped_lib.solving import Run, Search
from chped_lib.study.best_known import target_for
from chped_lib.swarm.settings import PAPER_NAMES, SwarmSettings, settings_of

MOST_PINS = 3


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
    "budget", "demand", "constraints", "slack", "variations" and "tuned". A plant with over three
    cogeneration units also gets menus for which to watch. The lab's `run` attribute is the run on
    screen, and its `close()` removes it.

    Unless `method` is settings of your own, its penalty is restated in the plant's units.
    """
    plant = load_plant("four-unit") if plant is None else plant
    instance(plant, "plant", Plant, 'load_plant("four-unit")')
    if demand is None and not plant.demands:
        raise ChpedError(f"{plant.name} lists no demand; pass one, as Demand(power=200, heat=115).")
    start = Setup(demand or plant.demands[0], settings_of(method), seed, particles, iterations)
    Search(Problem(plant, start.demand), start.settings, seed, particles, iterations)  # checks them
    if method is OPENING or isinstance(method, str):
        start = start.restated(scale_of(plant, start.demand))
    if controls is not None:
        controls = [one_of(name, "the control", GROUPS) for name in listed(controls, "controls")]
    return SwarmLab(plant, start, controls)


class SwarmLab(Lab):
    """The lab that `swarm_lab` returns."""

    def __init__(self, plant: Plant, start: Setup, groups: Sequence[str] | None) -> None:
        self._setup, self._view = start, RunView(plant)
        self._shell = get_ipython()  # kept, because asking for it fails while Python is exiting
        self._pinned: deque[tuple[int, Setup, Track]] = deque(maxlen=MOST_PINS)  # each numbered
        self._controls = SwarmControls(plant, start, self._update)
        self._player, self._call = self._view.player, styled(w.HTML(), "chped-call")
        scenarios = [
            button(name, scenario.hint, partial(self._try, scenario))
            for name, scenario in SCENARIOS.items()
        ]
        tools = [
            tool("Pin", "Keep this run's curves for comparison", self._pin),
            tool("Unpin", "Remove the pinned curves", self._unpin),
            tool("Reset", "Go back to the opening state", partial(self._reset, start)),
        ]
        self._unpin_button, widgets = tools[1], self._controls.widgets
        self._race = Race(plant)
        self._racing = w.ToggleButton(description="Race", tooltip="All three methods, side by side")
        self._racing.observe(lambda _: self._update(), "value")
        foot = [self._call, styled(self._racing, "chped-tool"), Presenter(self._pressed)]
        players = [self._player, self._race.box]
        rows = arrange(
            widgets, groups, scenarios=scenarios, tools=tools, players=players, foot=foot
        )
        super().__init__(rows, Contents(self._view.still, [self._view], widgets), scenarios)
        self._update()
        if self._shell:  # a later cell may give the plant's name to something else
            self._shell.events.register("post_run_cell", self._write_code)

    def close(self) -> None:
        if self.comm is not None:
            self._race.hide()
            if self._shell:
                self._shell.events.unregister("post_run_cell", self._write_code)
        super().close()

    @property
    def run(self) -> Run | None:
        """The run on screen, or None while an error is showing."""
        return self._view.run

    def _update(self) -> None:
        with self._player.hold_sync():
            try:
                self._setup, note = self._controls.read()
                watched = self._controls.watched()
                self._view.watch(watched)
                self._view.fly(self._setup, note)
                if racing := self._racing.value:
                    self._race.fly(self._controls.each_method(), watched, note)
            except (Exception, KeyboardInterrupt) as error:
                if isinstance(error, KeyboardInterrupt) and not self._call.value:
                    raise  # Stop was pressed while the lab's own cell was running
                self._view.fail(error)
                racing = False
            if not racing:
                self._race.hide()
            self._player.layout.display = "none" if racing else None
            self._send_pins()
        self._write_code()

    def _write_code(self, _: object = None) -> None:
        code = code_for(self._view.plant, self._setup) if self.run else ""
        self._call.value = f"<code>{as_html(code)}</code>"

    def _pressed(self, key: str) -> None:
        """Answer a key of the presentation view."""
        if key != "r":
            self._controls.widgets["method"].value = list(PAPER_NAMES)[int(key) - 1]
        self._racing.value = key == "r" and not self._racing.value

    def _try(self, scenario: Scenario) -> None:
        budget = self._setup.seed, scenario.particles, scenario.iterations
        setup = Setup(self._setup.demand, scenario.settings, *budget)
        self._controls.show(setup.restated(self._controls.scale))
        self._update()

    def _reset(self, start: Setup) -> None:
        self._pinned.clear()
        self._controls.show(start)
        self._racing.value = False
        self._update()

    def _pin(self) -> None:
        if self._view.playing and self._setup not in (setup for _, setup, _ in self._pinned):
            number = self._pinned[-1][0] + 1 if self._pinned else 0
            self._pinned.append((number, self._setup, self._view.playing[0]))
            self._send_pins()

    def _unpin(self) -> None:
        self._pinned.clear()
        self._send_pins()

    def _send_pins(self) -> None:
        self._unpin_button.disabled = not self._pinned
        self._player.pins = [
            {
                "name": ascii_uppercase[number % len(ascii_uppercase)],
                "look": number % MOST_PINS,
                "label": setup.differences(self._setup),
                **pack_curves(track, target_for(self._view.plant, setup.demand)),
            }
            for number, setup, track in self._pinned
        ]
