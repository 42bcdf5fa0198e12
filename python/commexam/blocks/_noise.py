"""The base of the blocks that weigh samples by a noise variance."""

from collections.abc import Callable

from .. import _checks as check
from .._streaming import Processor
from ._base import StreamBlock


class NoiseWeighted(StreamBlock):
    """Runs what `build` makes of a function that gives the present noise variance."""

    def __init__(
        self,
        build: Callable[[Callable[[], float]], Processor],
        noise_variance: float,
        vector: int = 1,
    ) -> None:
        # A list, so that the processor need not hold the block: a cycle would keep its graph alive.
        variance = self._variance = [check.noise_variance(noise_variance)]
        super().__init__(build(lambda: variance[0]), vector)

    def set_noise_variance(self, noise_variance: float) -> None:
        with self._lock:
            self._variance[0] = check.noise_variance(noise_variance)
