"""The simulated channel as blocks: one set by its noise variance, one by Eb/N0."""

from numpy.typing import ArrayLike

from .. import _checks as check
from ..modem import Channel
from ._base import StreamBlock

__all__ = ["channel_model", "ebn0_channel"]


class _ChannelBlock(StreamBlock):
    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        super().__init__(channel)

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


class channel_model(_ChannelBlock):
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
        channel = Channel(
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
        super().__init__(channel)

    def set_noise_variance(self, noise_variance: float) -> None:
        with self._lock:
            self._channel.set_noise_variance(noise_variance)


class ebn0_channel(_ChannelBlock):
    """`Channel` with the noise that gives an Eb/N0. Eb is the energy sent, ahead of the echoes.

    Args:
        ebn0_db: -90 to 200.
        bits_per_symbol: the message bits of a symbol: 3 for 16-QAM under a code of rate 3/4.
        symbol_energy: the sum of |sample|^2 over a symbol, on average.
    """

    _ebn0_db: float
    _bits: float
    _energy: float

    def __init__(
        self,
        ebn0_db: float,
        bits_per_symbol: float = 1.0,
        symbol_energy: float = 1.0,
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
        channel = Channel(
            0.0,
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
        super().__init__(channel)
        self._set_noise(ebn0_db, bits_per_symbol, symbol_energy)

    @property
    def noise_variance(self) -> float:
        """N0, ahead of the gain: what a soft demapper or an equalizer asks for."""
        return self._energy / self._bits * 10 ** (-self._ebn0_db / 10)

    def set_ebn0_db(self, ebn0_db: float) -> None:
        self._set_noise(ebn0_db, self._bits, self._energy)

    def set_bits_per_symbol(self, bits_per_symbol: float) -> None:
        self._set_noise(self._ebn0_db, bits_per_symbol, self._energy)

    def set_symbol_energy(self, symbol_energy: float) -> None:
        self._set_noise(self._ebn0_db, self._bits, symbol_energy)

    def _set_noise(self, ebn0_db: float, bits_per_symbol: float, symbol_energy: float) -> None:
        level = check.number("ebn0_db", ebn0_db, -90, 200)
        bits = check.number("bits_per_symbol", bits_per_symbol, 1e-4, 1e6)
        energy = check.number("symbol_energy", symbol_energy, 1e-12, 1e6)
        with self._lock:
            self._ebn0_db, self._bits, self._energy = level, bits, energy
            self._channel.set_noise_variance(self.noise_variance)
