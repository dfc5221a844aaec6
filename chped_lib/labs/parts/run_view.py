"""A player with the Python behind it: fly a run, show it, then add its band of seeds."""

import asyncio
from collections.abc import Sequence
from typing import Any

from chped_lib.dispatch.history import Track
from chped_lib.exact.target import Target
from chped_lib.labs.parts.commentary import comment, explain
from chped_lib.labs.parts.player import Player, pack_band, pack_flight, pack_scene
from chped_lib.labs.parts.setups import Setup
from chped_lib.model.plant import Plant
from chped_lib.model.units import ChpUnit
from chped_lib.plots.captions import MOST_PANELS, caption
from chped_lib.plots.run import track_figure
from chped_lib.solving import Run, solve
from chped_lib.study.best_known import target_for
from chped_lib.study.trials import run_trials

SEEDS_IN_BAND = 20
QUIET = 0.15  # seconds that the controls must rest before the band is worked out


class RunView:
    """Shows one run at a time. `run` is None while an error is showing.

    `playing` is what a still picture or a GIF needs: a track, its target, a title and a colour.
    """

    def __init__(self, plant: Plant, layout: str = "full", title: str = "") -> None:
        self.plant, self.player, self._look = plant, Player(), (layout, title)
        self.rows = [-1]  # the places in the plant of the units that have a panel
        self.run: Run | None = None
        self.playing: tuple[Track, Target, str, str] | None = None
        self._setup: Setup | None = None
        self._warned = False
        self._waiting: asyncio.TimerHandle | None = None
        self.watch(plant.chp_units[:MOST_PANELS])

    def watch(self, units: Sequence[ChpUnit]) -> None:
        """Give each of these units a panel. A change empties the screen until the next run."""
        if (rows := [self.plant.units.index(unit) for unit in units]) != self.rows:
            with self.player.hold_sync():
                self.send({}, "", "plain")
                self.rows, self.player.scene = rows, pack_scene(self.plant, units, *self._look)

    def fly(self, setup: Setup, warning: str = "", *, rewind: bool = False) -> None:
        """Solve and show one setup, unless it is already on screen."""
        if setup == self._setup and not (warning or rewind or self._warned):
            return
        target_for(
            self.plant, setup.demand
        )  # explains an impossible demand before any swarm tries it
        run = solve(self.plant, setup.demand, history=True, **setup.arguments())
        self.show(run, warning, warn=bool(warning), rewind=rewind)
        self._setup, self._warned = setup, bool(warning)
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:  # outside a kernel, nobody is dragging
            self._add_band(setup)
        else:
            self._waiting = loop.call_later(QUIET, self._add_band, setup)

    def show(self, run: Run, lead: str = "", *, warn: bool = False, rewind: bool = False) -> None:
        """Show a run that has a history. `rewind` starts the playback again."""
        assert run.history is not None
        target = target_for(self.plant, run.report.demand, [run.dispatch])
        flight = pack_flight(self.rows, run.history, run.settings, target) | {"rewind": rewind}
        text = f"{lead} {comment(run, run.history, target)}".strip()
        self.send(flight, text, "warning" if warn or run.diverged or not run.feasible else "plain")
        self.run, self.playing = run, (run.history, target, *caption(run))

    def fail(self, error: BaseException) -> None:
        """Say what went wrong, and leave no stale swarm on screen."""
        self.send({}, explain(error), "error")

    def send(self, flight: dict[str, Any], text: str, tone: str) -> None:
        self.stop()
        self.run = self.playing = None
        with self.player.hold_sync():
            self.player.flight, self.player.band = flight, {}
            self.player.message = {"text": text, "tone": tone}

    def stop(self) -> None:
        """Drop the band that was waiting to be worked out."""
        if self._waiting:
            self._waiting.cancel()
        self._setup = None

    def finish(self) -> None:
        """Work out the band now, if it is still waiting."""
        if self._setup and self._waiting and not self.player.band:
            self._waiting.cancel()
            self._add_band(self._setup)

    def still(self) -> Any:
        return track_figure(self.plant, *self.playing) if self.playing else None

    def _add_band(self, setup: Setup) -> None:
        try:
            trials = run_trials(
                self.plant,
                setup.demand,
                trials=SEEDS_IN_BAND,
                curves=True,
                progress=False,
                **setup.arguments(),
            )
            assert self.run and self.playing
            target = target_for(self.plant, setup.demand, trials.dispatches)
            if target.dispatch is not self.playing[1].dispatch:
                self.show(self.run)
            self.player.band = pack_band(trials, target)
        except (Exception, KeyboardInterrupt) as error:
            self.fail(error)
