"""Blocks between symbols and chips."""

from numpy.typing import ArrayLike

from .. import _checks as check
from ..spreading import SpreadingCode
from ..spreading.rake import Rake
from ..spreading.spreader import Spreader
from ..spreading.tracking import TrackingRake
from ._base import StreamBlock

__all__ = ["despreader", "rake_receiver", "spreader", "tracking_rake_receiver"]


class spreader(StreamBlock):
    """Symbols to chips. Unless `pilot_spacing` is 0, a pilot leads each so many symbols."""

    def __init__(self, code: SpreadingCode, pilot_spacing: int = 0) -> None:
        super().__init__(Spreader(check.instance("code", code, SpreadingCode).chips, pilot_spacing))


class despreader(StreamBlock):
    """Chips to symbols, one for each code length begun."""

    def __init__(self, code: SpreadingCode) -> None:
        super().__init__(Rake(check.instance("code", code, SpreadingCode).chips, [0], [1]))


class rake_receiver(StreamBlock):
    """Chips to symbols, combined over the given paths as `SpreadingCode.rake` does."""

    def __init__(
        self, code: SpreadingCode, delays: ArrayLike, gains: ArrayLike, normalize: bool = True
    ) -> None:
        chips = check.instance("code", code, SpreadingCode).chips
        self._rake = Rake(chips, delays, gains, normalize)
        super().__init__(self._rake)

    def set_paths(self, delays: ArrayLike, gains: ArrayLike) -> None:
        with self._lock:
            self._rake.set_paths(delays, gains)


class tracking_rake_receiver(StreamBlock):
    """Chips with pilots to symbols: see `SpreadingCode.tracking_rake` for the parameters."""

    def __init__(
        self,
        code: SpreadingCode,
        pilot_spacing: int = 8,
        max_delay: int = 15,
        fingers: int = 4,
        memory: int = 16,
        normalize: bool = True,
    ) -> None:
        chips = check.instance("code", code, SpreadingCode).chips
        self._rake = TrackingRake(chips, pilot_spacing, max_delay, fingers, memory, normalize)
        super().__init__(self._rake)

    def set_memory(self, memory: int) -> None:
        with self._lock:
            self._rake.set_memory(memory)

    def paths(self) -> dict[int, complex]:
        """The gain of each delay that had a finger on the last symbol."""
        return self._rake.paths
