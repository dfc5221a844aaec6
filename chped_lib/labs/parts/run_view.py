"""A player with the Python behind it: fly a run, show it, then add its map and its band."""

import asyncio
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from chped_lib.charts.panels import Panel
from chped_lib.charts.showing import Showing, showing_of
from chped_lib.charts.views import Subject, View, usual_views
from chped_lib.exact.target import Target
from chped_lib.functions.objective import Objective
from chped_lib.functions.pace import seconds_a_point
from chped_lib.functions.search import FunctionRun
from chped_lib.labs.parts.commentary import comment, explain
from chped_lib.labs.parts.player import Player, pack_band, pack_flight, pack_scene
from chped_lib.labs.parts.setups import Setup
from chped_lib.labs.parts.shading import Shading
from chped_lib.solving import Run, minimise, solve
from chped_lib.study.best_known import target_for, target_of_function
from chped_lib.study.trials import Trials, run_trials
from chped_lib.swarm.settings import SwarmSettings

if TYPE_CHECKING:
    from chped_lib.plots.picture import Picture

SEEDS_IN_BAND, FEWEST_SEEDS = 20, 4
BAND_SECONDS = 5  # a slow function gets fewer seeds
QUIET = 0.15  # seconds that the controls must rest before the map and the band are worked out


class RunView:
    """Shows one run at a time. `run` and `playing` are None while an error is showing."""

    def __init__(self, subject: Subject, layout: str = "full", title: str = "") -> None:
        self.subject, self.player, self._look = subject, Player(), (layout, title)
        self.run: Run | FunctionRun | None = None
        self.playing: Showing | None = None
        self._shading, self._bare = Shading(subject), list[Panel]()
        self._shaded: list[Panel] = []  # what the player's landscape was made from
        self._asked: tuple[Setup, str] | None = None  # what `fly` is showing, and its warning
        self._waiting: asyncio.TimerHandle | None = None
        self._waits, self._lowest = 0, np.nan  # the least value seen may refute a stated optimum
        self.watch(usual_views(subject))

    def watch(self, views: Sequence[View], *, own: bool = False) -> None:
        """Give each view a panel. A change of views empties the player until the next run."""
        if own != self._shading.own:
            self._shading.own, self._asked = own, None
        if tuple(views) != self._shading.views or not self.player.scene:
            self._shading.views = tuple(views)
            self._bare = self._shading.bare()
            with self.player.hold_sync():
                self.clear("", "plain")
                self.player.scene = pack_scene(self.subject, views, self._bare, *self._look)

    def fly(self, setup: Setup, warning: str = "", *, rewind: bool = False) -> None:
        """Solve and show one setup, unless it is already showing."""
        if (setup, warning) == self._asked and not rewind:
            return
        run: Run | FunctionRun
        if isinstance(self.subject, Objective):
            in_its_cell = not self._shading.in_use and not self._look[1]  # or no bar could show
            run = minimise(self.subject, history=True, progress=in_its_cell, **setup.arguments())
        else:
            assert setup.demand
            target_for(self.subject, setup.demand)  # explains an impossible demand at once
            run = solve(self.subject, setup.demand, history=True, **setup.arguments())
        self.show(run, warning, warn=bool(warning), rewind=rewind, map_later=self._shading.in_use)
        self._asked = setup, warning
        self._after(QUIET, self._map_and_then_band)

    def show(
        self,
        run: Run | FunctionRun,
        lead: str = "",
        *,
        warn: bool = False,
        rewind: bool = False,
        map_later: bool = False,
    ) -> None:
        """Show a run that has a history. `rewind` starts the playback again."""
        showing = showing_of(run, self._target(run))
        text = f"{lead} {comment(run, showing)}".strip()
        tone = "warning" if warn or run.diverged or not run.feasible else "plain"
        self.play(showing, text, tone, run.settings, rewind=rewind, map_later=map_later)
        self.run = run

    def play(
        self,
        showing: Showing,
        text: str,
        tone: str,
        settings: SwarmSettings | None = None,
        *,
        rewind: bool = False,
        map_later: bool = False,
    ) -> None:
        """Show any swarm's track. With its settings, the player shows the pulls too."""
        now = not map_later or self._shading.ready(showing)
        panels = self._shading.panels(showing) if now else self._bare
        with self.player.hold_sync():
            self._send(pack_flight(showing, panels, settings) | {"rewind": rewind}, text, tone)
            self.playing = showing
            if now or showing.demand:  # a function's last slice stays until the next one comes
                self._shade(panels if now else [])

    def fail(self, error: BaseException) -> None:
        """Say what went wrong, and leave no stale swarm showing."""
        self.clear(explain(error), "error")

    def clear(self, text: str, tone: str) -> None:
        with self.player.hold_sync():
            self._send({}, text, tone)
            self._shade([])

    def say_meanwhile(self, text: str) -> None:
        """Send words ahead of a slow run. A trait would be held back until it had ended."""
        self._waits, self._asked = self._waits + 1, None
        self.player.send({"text": text, "tone": "waiting"})

    def stop(self) -> None:
        """Drop the map and the band that were waiting to be worked out."""
        if self._waiting:
            self._waiting.cancel()
        self._asked = None

    def finish(self) -> None:
        """Add the map and the band now."""
        self.add_map()
        self.add_band()

    def add_map(self) -> None:
        try:
            if self.playing:
                self._shade(self._shading.panels(self.playing))
        except (Exception, KeyboardInterrupt) as error:
            self.fail(error)

    def add_band(self) -> None:
        """Fly the other seeds of the setup that is showing, if that has not been done."""
        if not (self._asked and self.run and self.playing) or self.player.band:
            return
        setup, warning = self._asked
        seeds = int(min(SEEDS_IN_BAND, BAND_SECONDS / max(seconds_for(self.subject, setup), 1e-9)))
        if seeds < FEWEST_SEEDS:
            self.player.band = {"verdict": "Too slow for other seeds"}
            return
        try:
            trials, old = band_trials(self.subject, setup, seeds), self.playing.target
            target = self._target(self.run, trials)
            if target.dispatch is not old.dispatch or target.doubt != old.doubt:
                self.show(self.run, warning, warn=bool(warning))  # another seed has beaten it
                self._asked = setup, warning
            self.player.band = pack_band(trials, self.playing)
        except (Exception, KeyboardInterrupt) as error:
            self.fail(error)

    def panels(self) -> list[Panel]:
        """Return the shaded panels of the run that is showing."""
        assert self.playing
        return self._shading.panels(self.playing)

    def still(self) -> "Picture":
        from chped_lib.plots.run import track_figure

        assert self.playing
        return track_figure(self.playing, self.panels(), self.paused_at)

    @property
    def paused_at(self) -> int | None:
        """The iteration on screen, or None while the swarm is moving."""
        if self.player.paused_at is None or not self.playing:
            return None
        return min(self.player.paused_at, len(self.playing.track.positions) - 1)

    def _target(self, run: Run | FunctionRun, others: Trials | None = None) -> Target:
        if isinstance(run, FunctionRun):
            self._lowest = np.fmin.reduce([self._lowest, *(others.costs if others else [run.cost])])
            return target_of_function(run.objective, [self._lowest])
        seen = others.dispatches if others else [run.dispatch]
        return target_for(run.report.plant, run.report.demand, seen)

    def _send(self, flight: dict[str, Any], text: str, tone: str) -> None:
        self.stop()
        self.run = self.playing = None
        self.player.flight, self.player.band = flight, {}
        # The count makes it a change, so that the same words replace those said meanwhile.
        self.player.message = {"text": text, "tone": tone, "after": self._waits}

    def _shade(self, panels: list[Panel]) -> None:
        if panels != self._shaded:
            self._shaded, self.player.landscape = panels, [vars(x.chart) for x in panels]

    def _map_and_then_band(self) -> None:
        self.add_map()
        self._after(0.01, self.add_band)  # a reader's next move comes first

    def _after(self, seconds: float, work: Callable[[], None]) -> None:
        try:
            self._waiting = asyncio.get_running_loop().call_later(seconds, work)
        except RuntimeError:  # outside a kernel, nobody is dragging
            work()


def seconds_for(subject: Subject, setup: Setup) -> float:
    """Estimate the time that one run spends in a reader's function."""
    scores = setup.particles * (setup.iterations + 1)
    return scores * seconds_a_point(subject) if isinstance(subject, Objective) else 0.0


def band_trials(subject: Subject, setup: Setup, seeds: int = SEEDS_IN_BAND) -> Trials:
    """Fly a setup from many seeds, and keep their curves."""
    flown: dict[str, Any] = setup.arguments() | {"trials": seeds}
    return run_trials(subject, setup.demand, curves=True, progress=False, **flown)
