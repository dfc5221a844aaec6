"""Figures. Each function takes data and returns a matplotlib Figure that shows itself."""

from chped_lib.plots.dispatch import plot_dispatch
from chped_lib.plots.plant import plot_plant
from chped_lib.plots.regions import plot_regions
from chped_lib.plots.run import plot_run

__all__ = ["plot_dispatch", "plot_plant", "plot_regions", "plot_run"]
