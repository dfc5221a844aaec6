"""What a run's still picture and its player agree on, before either draws anything."""

from chped_lib.plots import style
from chped_lib.solving import Run, describe
from chped_lib.swarm.settings import nearest_preset

MOST_PANELS = 3


def caption(run: Run) -> tuple[str, str]:
    """Return a run's title and its colour."""
    title = describe(run.report.plant, run.settings)
    title += "" if run.feasible else ": NOTHING FEASIBLE"
    return title, style.METHOD_COLOURS[nearest_preset(run.settings)]
