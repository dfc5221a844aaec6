"""The checker behind the lessons' exercises. The worked solutions are in the notebooks.

Each lesson has a file, named as its notebook is. What those files share is in `parts`.
"""

from chped_lib.exercises import ready_made
from chped_lib.exercises.checking import check

__all__ = ["check", "ready_made"]
