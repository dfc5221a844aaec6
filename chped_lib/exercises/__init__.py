"""The checker behind the lessons' exercises. The worked solutions are in the notebooks."""

from chped_lib.exercises.checking import check

__all__ = ["check"]
