"""Our modulations and their detectors as steps."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .. import _checks as check
from ..coding.tcm import TcmCode
from ..coding.tcm.code import tcm_codec
from ..equalization import PartialResponse, SequenceDetector
from ..equalization.shortening import shortened
from ..equalization.soft import CancellingEqualizer, observations
from ..modulation import Constellation
from ..modulation.cpm import Cpm, Fsk
from ..modulation.differential import Dpsk
from ..multicarrier import DmtLoading
from ..multicarrier.dmt import modem_of
from .steps import Arrival, ModulationStep, extended, fitted

_SPARE_CPM_BITS, _SPARE_LEVELS = 48, 64  # The last symbols of a stream are less reliable.


@dataclass(frozen=True, eq=False)
class _OnPoints(ModulationStep):
    constellation: Constellation

    @property
    def width(self) -> int:
        return self.constellation.bits_per_symbol

    @property
    def energy(self) -> float:
        return self.constellation.mean_energy

    @property
    def points(self) -> Constellation:
        return self.constellation

    @property
    def takes_priors(self) -> bool:
        return not self.is_own

    def modulate(self, bits: np.ndarray) -> np.ndarray:
        return self.constellation.map(bits)


@dataclass(frozen=True, eq=False)
class Mapped(_OnPoints):
    #: The user's function from symbols and their noise variance to LLRs.
    demapper: Callable[[Arrival, int], np.ndarray] | None = None

    @property
    def is_own(self) -> bool:
        return self.demapper is not None

    @property
    def is_memoryless(self) -> bool:
        return True

    @property
    def burst(self) -> int:
        return self.width

    def demodulate(self, arrival: Arrival, soft: bool, priors: np.ndarray | None) -> np.ndarray:
        if self.demapper is not None:
            return self.demapper(arrival, self.width)
        points = self.constellation
        if len(own := check.overridden(points, Constellation, "demap", "soft_demap")) == 1:
            soft = own == ["soft_demap"]
        if not soft:
            return np.asarray(points.demap(arrival.samples))
        variance = np.clip(arrival.noise_variance, 1e-19, 1e19)
        if priors is None:
            return np.asarray(points.soft_demap(arrival.samples, variance), np.float32)
        return points.soft_demap(arrival.samples, variance, bit_priors=priors) - priors


@dataclass(frozen=True, eq=False)
class _Detected(_OnPoints):
    """A constellation, with a receiver that works on its multipath."""

    #: Symbols that follow a stream, so that its end is received as well as its middle.
    guard: int = 64
    uses_taps = True

    def __post_init__(self) -> None:
        check.instance("constellation", self.constellation, Constellation, "demap", "soft_demap")

    def modulate(self, bits: np.ndarray) -> np.ndarray:
        return extended(self.constellation.map(bits), self.guard)


@dataclass(frozen=True, eq=False)
class SequenceDetected(_Detected):
    """MLSE, or for LLRs the BCJR algorithm on the same trellis."""

    def demodulate(self, arrival: Arrival, soft: bool, priors: np.ndarray | None) -> np.ndarray:
        samples, taps, n0 = arrival.samples, arrival.steady_taps, arrival.n0
        if arrival.is_measured:
            short = shortened(taps, n0, self.constellation)
            if short.warning:
                warnings.warn(short.warning, stacklevel=1)
            samples, taps, n0 = short.prefilter()(samples), short.channel, short.noise_variance
        if taps.tobytes() not in self._latest:
            self._latest.clear()
            self._latest[taps.tobytes()] = SequenceDetector(taps, self.constellation)
        detector = self._latest.get(taps.tobytes()) or SequenceDetector(taps, self.constellation)
        if not soft:
            return detector.detect(samples)
        known = None if priors is None else fitted(priors, len(samples) * self.width)
        return detector.soft_detect(samples, n0, known)

    @cached_property
    def _latest(self) -> dict[bytes, SequenceDetector]:
        return {}


@dataclass(frozen=True, eq=False)
class Cancelling(_Detected):
    """Soft interference cancellation: the MMSE equalizer of a receiver that iterates."""

    #: Each stretch of this many symbols gets the filter for its own priors.
    stretch: int = 1024

    def demodulate(self, arrival: Arrival, soft: bool, priors: np.ndarray | None) -> np.ndarray:
        equalizer = CancellingEqualizer(arrival.steady_taps, self.constellation, arrival.n0)
        count, found = len(arrival.samples), []
        known = fitted(np.zeros(0, np.float32) if priors is None else priors, count * self.width)
        rows = observations(arrival.samples, known.reshape(count, -1))
        for start in range(0, count, self.stretch):
            lead = min(start, equalizer.reach)
            window = rows[None, start - lead : start + self.stretch + equalizer.reach]
            found.append(equalizer.frames(window, not start)[0, lead : lead + self.stretch])
        return np.concatenate(found).ravel()


@dataclass(frozen=True, eq=False)
class TrellisCoded(ModulationStep):
    code: TcmCode
    #: Symbols that follow a stream.
    guard: int = 0

    @property
    def width(self) -> int:
        return self.code.bits_per_symbol

    @property
    def energy(self) -> float:
        return self.points.mean_energy

    @property
    def points(self) -> Constellation:
        return self.code.constellation

    @property
    def is_memoryless(self) -> bool:
        return True

    @property
    def gives_llrs(self) -> bool:
        return False

    @property
    def spare_bits(self) -> int:
        return 0 if self.guard else 512

    def sealed(self) -> "TrellisCoded":
        return replace(self, guard=64)

    def modulate(self, bits: np.ndarray) -> np.ndarray:
        return self.code.encode(extended(bits, self.guard * self.width))

    def demodulate(self, arrival: Arrival, soft: bool, priors: np.ndarray | None) -> np.ndarray:
        is_even = not np.ptp(arrival.noise_variance)
        if is_even or check.overridden(self.code, TcmCode, "decode"):
            return np.asarray(self.code.decode(arrival.samples))
        return tcm_codec(self.code).decode_weighted(arrival.samples, arrival.noise_variance)


@dataclass(frozen=True, eq=False)
class Differential(ModulationStep):
    """A reference symbol begins each stream, so the receiver needs no carrier phase."""

    dpsk: Dpsk

    @property
    def width(self) -> int:
        return self.dpsk.bits_per_symbol

    @property
    def energy(self) -> float:
        return 1

    @cached_property
    def points(self) -> Constellation:  # type: ignore[override]
        size = 8 if self.dpsk.name == "pi/4-dqpsk" else 1 << self.width
        return Constellation(np.exp(2j * np.pi * np.arange(size) / size).round(12))

    @property
    def burst(self) -> int:
        return 2 * self.width

    def modulate(self, bits: np.ndarray) -> np.ndarray:
        return self.dpsk.modulate(np.concatenate([np.zeros(self.width, np.uint8), bits]))

    def demodulate(self, arrival: Arrival, soft: bool, priors: np.ndarray | None) -> np.ndarray:
        return _soft_or_hard(self.dpsk, Dpsk, arrival, soft)[self.width :]


@dataclass(frozen=True, eq=False)
class Continuous(ModulationStep):
    """CPM. A `window` makes the receiver noncoherent."""

    cpm: Cpm
    window: int | None = None
    #: The bits that follow a stream; by default its own first ones.
    spare: np.ndarray | None = None

    @property
    def width(self) -> int:
        return self.cpm.bits_per_symbol

    @property
    def energy(self) -> float:
        return self.cpm.sps

    sps = cost = energy

    @property
    def gives_llrs(self) -> bool:
        return self.window is None

    def drawn(self, random: np.random.Generator) -> "Continuous":
        return replace(self, spare=random.integers(0, 2, _SPARE_CPM_BITS, np.uint8))

    def modulate(self, bits: np.ndarray) -> np.ndarray:
        spare = np.resize(bits, _SPARE_CPM_BITS) if self.spare is None else self.spare
        return self.cpm.modulate(np.concatenate([bits, spare]))

    def demodulate(self, arrival: Arrival, soft: bool, priors: np.ndarray | None) -> np.ndarray:
        if self.window:
            return np.asarray(self.cpm.demodulate_noncoherent(arrival.samples, self.window))
        return _soft_or_hard(self.cpm, Cpm, arrival, soft)


@dataclass(frozen=True, eq=False)
class Orthogonal(ModulationStep):
    fsk: Fsk
    is_coherent: bool = False

    @property
    def width(self) -> int:
        return self.fsk.bits_per_symbol

    @property
    def energy(self) -> float:
        return self.fsk.sps

    sps, burst = energy, width

    @property
    def cost(self) -> float:
        return self.fsk.sps / self.width

    @property
    def is_memoryless(self) -> bool:
        return True

    @property
    def gives_llrs(self) -> bool:
        return False

    def modulate(self, bits: np.ndarray) -> np.ndarray:
        return self.fsk.modulate(bits)

    def demodulate(self, arrival: Arrival, soft: bool, priors: np.ndarray | None) -> np.ndarray:
        return np.asarray(self.fsk.demodulate(arrival.samples, self.is_coherent))


@dataclass(frozen=True, eq=False)
class Correlative(ModulationStep):
    """Partial response. Eb is that of the levels behind the filter."""

    response: PartialResponse
    detection: str = "sequence"

    @property
    def width(self) -> int:
        return self.response.constellation.bits_per_symbol

    @property
    def energy(self) -> float:
        return self.response.mean_energy

    @property
    def gives_llrs(self) -> bool:
        return False

    def modulate(self, bits: np.ndarray) -> np.ndarray:
        return self.response.encode(extended(bits, _SPARE_LEVELS * self.width))

    def demodulate(self, arrival: Arrival, soft: bool, priors: np.ndarray | None) -> np.ndarray:
        return np.asarray(self.response.decode(arrival.samples, self.detection))


@dataclass(frozen=True, eq=False)
class Loaded(ModulationStep):
    """The tones of one DMT symbol, each with its own constellation and power."""

    loading: DmtLoading

    def __post_init__(self) -> None:
        check.instance("loading", self.loading, DmtLoading, "modulate", "demodulate")

    @property
    def width(self) -> int:
        return self.loading.total_bits

    @property
    def energy(self) -> float:
        return 2 * float(self.loading.powers @ (self.loading.bits > 0))

    @property
    def sps(self) -> float:
        return len(self.loading.bits)

    def modulate(self, bits: np.ndarray) -> np.ndarray:
        return modem_of(self.loading, 0).map(bits).ravel() * np.float32(2**0.5)

    def demodulate(self, arrival: Arrival, soft: bool, priors: np.ndarray | None) -> np.ndarray:
        variances = np.broadcast_to(arrival.noise_variance, arrival.samples.shape)
        return modem_of(self.loading, 0).soft_demap(arrival.samples / 2**0.5, variances / 2)


def _soft_or_hard(modulation: Any, kind: type, arrival: Arrival, soft: bool) -> np.ndarray:
    """For a constant envelope, whose likelihoods depend on the samples only over their N0."""
    if len(own := check.overridden(modulation, kind, "demodulate", "soft_demodulate")) == 1:
        soft = own == ["soft_demodulate"]
    samples, n0 = arrival.samples, max(arrival.n0, 1e-19)
    if arrival.is_uneven:
        samples = samples * (n0 / arrival.noise_variance).astype(np.float32)
    found = modulation.soft_demodulate(samples, n0) if soft else modulation.demodulate(samples)
    return np.asarray(found)
