"""Save figures, labs and runs for slides and reports of your own."""

from chped_lib.export.saving import save

__all__ = ["save"]
