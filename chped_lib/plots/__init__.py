"""Figures. Each function takes data and returns a matplotlib Figure that shows itself."""

from chped_lib.plots.convergence import plot_convergence
from chped_lib.plots.curves import plot_bars, plot_curves
from chped_lib.plots.dispatch import plot_dispatch
from chped_lib.plots.landscape import plot_landscape
from chped_lib.plots.paper import plot_reproduction
from chped_lib.plots.plant import plot_plant
from chped_lib.plots.points import plot_points
from chped_lib.plots.regions import plot_regions
from chped_lib.plots.run import plot_run
from chped_lib.plots.series import plot_hours, plot_saving, plot_series
from chped_lib.plots.servable import plot_servable
from chped_lib.plots.surface import plot_surface
from chped_lib.plots.sweep import plot_sweep
from chped_lib.plots.trials import plot_contest, plot_trials
from chped_lib.plots.turbine import plot_turbine

__all__ = [
    "plot_bars",
    "plot_contest",
    "plot_convergence",
    "plot_curves",
    "plot_dispatch",
    "plot_hours",
    "plot_landscape",
    "plot_plant",
    "plot_points",
    "plot_regions",
    "plot_reproduction",
    "plot_run",
    "plot_saving",
    "plot_series",
    "plot_servable",
    "plot_surface",
    "plot_sweep",
    "plot_trials",
    "plot_turbine",
]
