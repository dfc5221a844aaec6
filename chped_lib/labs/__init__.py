"""Interactive labs for JupyterLab. Python computes each run, and the browser plays it."""

from chped_lib.labs.swarm import swarm_lab

__all__ = ["swarm_lab"]
