"""A player with the Python behind it: fly a run, show it, then add its band of seeds."""

import asyncio
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from chped_lib.dispatch.history import Track
from chped_lib.exact.target import Target
from chped_lib.labs.parts.commentary import comment, explain
from chped_lib.labs.parts.player import Player, pack_band, pack_flight, pack_scene
from chped_lib.labs.parts.setups import Setup
from chped_lib.model.plant import Plant
from chped_lib.model.units import ChpUnit
from chped_lib.plots.captions import MOST_PANELS, caption
from chped_lib.solving import Run, solve
from chped_lib.study.best_known import target_for
from chped_lib.study.trials import Trials, run_trials

if TYPE_CHECKING:
    from chped_lib.plots.picture import Picture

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
        self._asked: tuple[Setup, str] | None = None  # what `fly` is showing, and its warning
        self._waiting: asyncio.TimerHandle | None = None
        self.watch(plant.chp_units[:MOST_PANELS])

    def watch(self, units: Sequence[ChpUnit]) -> None:
        """Give each of these units a panel. A change empties the player until the next run."""
        if (rows := [self.plant.units.index(unit) for unit in units]) != self.rows:
            with self.player.hold_sync():
                self.send({}, "", "plain")
                self.rows, self.player.scene = rows, pack_scene(self.plant, units, *self._look)

    def fly(self, setup: Setup, warning: str = "", *, rewind: bool = False) -> None:
        """Solve and show one setup, unless it is already showing."""
        if (setup, warning) == self._asked and not rewind:
            return
        target_for(self.plant, setup.demand)  # explains an impossible demand before a swarm tries
        run = solve(self.plant, setup.demand, history=True, **setup.arguments())
        self.show(run, warning, warn=bool(warning), rewind=rewind)
        self._asked = setup, warning
        try:
            self._waiting = asyncio.get_running_loop().call_later(QUIET, self.add_band)
        except RuntimeError:  # outside a kernel, nobody is dragging
            self.add_band()

    def show(self, run: Run, lead: str = "", *, warn: bool = False, rewind: bool = False) -> None:
        """Show a run that has a history. `rewind` starts the playback again."""
        assert run.history is not None
        target = target_for(self.plant, run.report.demand, [run.dispatch])
        flight = pack_flight(self.rows, run.history, run.settings, target) | {"rewind": rewind}
        text = f"{lead} {comment(run, run.history, target)}".strip()
        self.send(flight, text, "warning" if warn or run.diverged or not run.feasible else "plain")
        self.run, self.playing = run, (run.history, target, *caption(run))

    def fail(self, error: BaseException) -> None:
        """Say what went wrong, and leave no stale swarm showing."""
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
        self._asked = None

    def add_band(self) -> None:
        """Fly the other seeds of the setup that is showing, if that has not been done."""
        if not (self._asked and self.run and self.playing) or self.player.band:
            return
        setup, warning = self._asked
        try:
            trials = band_trials(self.plant, setup)
            target = target_for(self.plant, setup.demand, trials.dispatches)
            if target.dispatch is not self.playing[1].dispatch:  # another seed has beaten it
                self.show(self.run, warning, warn=bool(warning))
                self._asked = setup, warning
            self.player.band = pack_band(trials, target)
        except (Exception, KeyboardInterrupt) as error:
            self.fail(error)

    def still(self) -> "Picture":
        from chped_lib.plots.run import track_figure

        assert self.playing
        return track_figure(self.plant, *self.playing)


def band_trials(plant: Plant, setup: Setup) -> Trials:
    """Fly a setup from many seeds, and keep their curves."""
    flown: dict[str, Any] = setup.arguments() | {"trials": SEEDS_IN_BAND}
    return run_trials(plant, setup.demand, curves=True, progress=False, **flown)
