"""The bit error rate tester: the two halves of a chain, with a real channel between them.

The `transmitter` sends test frames at each level, a `transport` carries them with a `label`, and
the `receiver` makes the same frames again to count the errors. None of it needs GNU Radio.
"""

from ._arrays import receive, transmit
from .results import LevelPoint, Results

__all__ = ["LevelPoint", "Results", "receive", "transmit"]
