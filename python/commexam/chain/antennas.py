"""Several antennas: Alamouti's code, and spatial multiplexing with ZF, MMSE or ML detection.

The channel is flat and known, alone or on each carrier of OFDM. Here a stream has a row for each
antenna, and the taps are [receive antenna, transmit antenna, use of the channel or delay].
"""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import _checks as check
from .._items import bit_table
from ..modulation import alamouti
from .modulations import Mapped
from .steps import NO_MULTIPATH, Arrival, WaveformStep, filled, fitted
from .waveforms import Multicarrier

MAX_ANTENNAS = 4
_MAX_HYPOTHESES = 1 << 16
_COSTS_AT_ONCE = 1 << 21


@dataclass(frozen=True, eq=False)
class Antennas(WaveformStep):
    rx: int
    tx: int
    ofdm: Multicarrier | None = None

    @property
    def block(self) -> int:
        """The uses of the channel over which it must stand still."""
        return 1

    @property
    def cost(self) -> float:
        return self.rx * self.tx

    @property
    def overhead(self) -> float:
        """The antennas share the power."""
        return (self.ofdm.overhead if self.ofdm else 1) * self.block / self.tx

    @property
    def expansion(self) -> float:
        return (self.ofdm.expansion if self.ofdm else 1) * self.block / self.tx

    def transmit(self, items: np.ndarray) -> np.ndarray:
        """The symbols are laid out as [time, carrier, antenna]."""
        groups = filled(items, self.tx * self._carriers).reshape(-1, self._carriers, self.tx)
        rows = self._spread(groups).reshape(-1, self.tx).T * np.float32(self.tx**-0.5)
        return np.array([self.ofdm.transmit(row) for row in rows]) if self.ofdm else rows

    def receive(self, arrival: Arrival, count: int, sent: int) -> Arrival:
        samples, taps = fitted(arrival.samples, sent), arrival.taps * np.float32(self.tx**-0.5)
        if self.ofdm:
            profile = self.ofdm.profile
            samples = np.array([profile.demodulate(row) for row in samples])
            turns = np.outer(np.arange(taps.shape[2]) - arrival.lead, profile.data_carriers)
            taps = taps @ np.exp(-2j * np.pi * turns / profile.fft_len).astype(np.complex64)
        heard = samples.T.reshape(-1, self.block, self._carriers, self.rx).swapaxes(1, 2)
        gains = np.moveaxis(taps, 2, 0)
        gains = gains[None] if self.ofdm else gains[:, None]
        gains = np.broadcast_to(gains, (len(heard), self._carriers, self.rx, self.tx))
        return self._detected(
            heard.reshape(-1, self.block, self.rx), gains.reshape(-1, self.rx, self.tx), arrival.n0
        )

    @property
    def _carriers(self) -> int:
        return len(self.ofdm.profile.data_carriers) if self.ofdm else 1

    def _spread(self, groups: np.ndarray) -> np.ndarray:
        return groups

    @abstractmethod
    def _detected(self, heard: np.ndarray, gains: np.ndarray, n0: float) -> Arrival:
        """From [group, time, antenna] and a matrix for each group."""


@dataclass(frozen=True, eq=False)
class Alamouti(Antennas):
    @classmethod
    def of(cls, rx: int = 1) -> "Alamouti":
        return cls(check.integer("rx", rx, 1, MAX_ANTENNAS), 2)

    @property
    def block(self) -> int:
        return 2

    def _spread(self, groups: np.ndarray) -> np.ndarray:
        return alamouti.encoded(groups).swapaxes(1, 2)

    def _detected(self, heard: np.ndarray, gains: np.ndarray, n0: float) -> Arrival:
        symbols, powers = alamouti.combined(heard, gains)
        return Arrival(symbols.ravel(), NO_MULTIPATH, (n0 / powers).repeat(2))


@dataclass(frozen=True, eq=False)
class Multiplexed(Antennas):
    detector: str = "mmse"

    @classmethod
    def of(cls, tx: int = 2, rx: int | None = None, detector: str = "mmse") -> "Multiplexed":
        tx = check.integer("tx", tx, 1, MAX_ANTENNAS)
        kind = check.choice("detector", detector, ("zf", "mmse", "ml"))
        least = tx if kind == "zf" else 1
        return cls(check.integer(f"rx, for {kind},", rx or tx, least, MAX_ANTENNAS), tx, None, kind)

    def _detected(self, heard: np.ndarray, gains: np.ndarray, n0: float) -> Arrival:
        adjoint = gains.conj().swapaxes(1, 2).astype(complex)
        matched, gram = adjoint @ heard.swapaxes(1, 2), adjoint @ gains
        if self.detector == "ml":  # `JointlyMapped` goes on from these.
            return Arrival(matched.ravel(), gram, n0)
        loading = n0 / self.signal.energy if self.detector == "mmse" else 0
        inverse = np.linalg.inv(gram + (loading + 1e-12) * np.eye(self.tx))
        errors = np.einsum("gii->gi", inverse).real
        biases = np.maximum(1 - loading * errors, 1e-12)
        symbols = (inverse @ matched)[..., 0] / biases
        return Arrival(
            symbols.astype(np.complex64).ravel(), NO_MULTIPATH, (n0 * errors / biases).ravel()
        )


@dataclass(frozen=True, eq=False)
class JointlyMapped(Mapped):
    """Max-log LLRs from a search over the symbols of all `streams` together."""

    streams: int = 2
    uses_taps = True

    def __post_init__(self) -> None:
        check.integer(
            "the number of symbol vectors, for ml,",
            self.points.order**self.streams,
            1,
            _MAX_HYPOTHESES,
        )

    @property
    def takes_priors(self) -> bool:
        return False

    def demodulate(self, arrival: Arrival, soft: bool, priors: np.ndarray | None) -> np.ndarray:
        """|y - Hx|^2 is, but for a constant, linear in the matched outputs and the Gram matrix."""
        gram, table, bits = arrival.taps, self._table, self.streams * self.width
        matched = fitted(arrival.samples, len(gram) * self.streams).reshape(len(gram), -1)
        rows = (
            np.hstack([matched, gram.reshape(len(gram), -1)]).astype(np.complex64).view(np.float32)
        )
        found, step = np.empty((len(rows), bits), np.float32), max(1, _COSTS_AT_ONCE // len(table))
        for start in range(0, len(rows), step):
            costs = table @ rows[start : start + step].T
            for bit in range(bits):
                zero, one = costs.reshape(2, -1, costs.shape[1])
                found[start : start + step, bit] = zero.min(axis=0) - one.min(axis=0)
                costs = np.minimum(zero, one)
        return found.ravel() / np.float32(arrival.n0)

    @cached_property
    def _table(self) -> np.ndarray:
        vectors = self.points.map(bit_table(self.streams * self.width)).reshape(-1, self.streams)
        products = vectors[:, :, None] * vectors.conj()[:, None]
        return np.hstack([-2 * vectors, products.reshape(len(vectors), -1)]).view(np.float32)
