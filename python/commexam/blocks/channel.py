"""The simulated channel as a block."""

from numpy.typing import ArrayLike

from ..modem import Channel
from ._base import StreamBlock

__all__ = ["channel_model"]


class channel_model(StreamBlock):
    """`Channel` as a block: see there for the parameters."""

    def __init__(
        self,
        noise_variance: float = 0.0,
        echoes: ArrayLike = (1,),
        frequency_offset: float = 0.0,
        phase: float = 0.0,
        clock_ppm: float = 0.0,
        delay: float = 0.0,
        gain_db: float = 0.0,
        dc_offset: complex = 0.0,
        seed: int = 0,
        doppler: float | None = None,
    ) -> None:
        self._channel = Channel(
            noise_variance,
            echoes,
            frequency_offset,
            phase,
            clock_ppm,
            delay,
            gain_db,
            dc_offset,
            seed,
            doppler,
        )
        super().__init__(self._channel)

    def set_noise_variance(self, noise_variance: float) -> None:
        with self._lock:
            self._channel.set_noise_variance(noise_variance)

    def set_echoes(self, echoes: ArrayLike) -> None:
        with self._lock:
            self._channel.set_echoes(echoes)

    def set_frequency_offset(self, frequency_offset: float) -> None:
        with self._lock:
            self._channel.set_frequency_offset(frequency_offset)

    def set_phase(self, phase: float) -> None:
        with self._lock:
            self._channel.set_phase(phase)

    def set_gain_db(self, gain_db: float) -> None:
        with self._lock:
            self._channel.set_gain_db(gain_db)

    def set_doppler(self, doppler: float | None) -> None:
        with self._lock:
            self._channel.set_doppler(doppler)
