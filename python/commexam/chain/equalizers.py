"""Equalizers as steps: designed from the taps, learnt from training, or in the frequency domain."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .. import _checks as check
from ..equalization import Equalizer, lms, rls
from ..equalization.textbook import MAX_ADAPTIVE_TAPS
from ..modulation import Constellation
from ..multicarrier.prefix import MAX_FFT_LEN
from .steps import NO_MULTIPATH, Arrival, Signal, WaveformStep, bin_gains, extended, filled, fitted

_ANY_POINTS = Constellation.named("qpsk")  # Only feedback looks at them.


@dataclass(frozen=True, eq=False)
class EqualizerStep(WaveformStep):
    """`kind` is "zf", "mmse" or "dfe", an `Equalizer` with fixed taps, or None for no filter."""

    kind: str | Equalizer | None
    ntaps: int = 31
    #: Items that follow a stream, so that its end is received as well as its middle.
    guard: int | None = None

    @property
    def has_feedback(self) -> bool:
        return self.kind == "dfe" or (isinstance(self.kind, Equalizer) and self.kind.nfeedback > 0)

    @property
    def output(self) -> Signal:
        return self.signal._replace(points=None)

    def design(self, taps: np.ndarray, n0: float) -> Equalizer:
        """`n0` is for symbols of unit energy."""
        if isinstance(fixed := self.kind, Equalizer):
            return Equalizer(taps, fixed.taps, fixed.delay, fixed.target, fixed.nfeedback)
        if self.kind == "zf":
            return Equalizer.zero_forcing(taps, self.ntaps)
        if self.kind == "mmse":
            return Equalizer.mmse(taps, self.ntaps, n0)
        return Equalizer.mmse_dfe(taps, self.ntaps, n0) if self.kind else Equalizer(taps)

    def transmit(self, items: np.ndarray) -> np.ndarray:
        return extended(items, self.ntaps + 32 if self.guard is None else self.guard)

    def receive(self, arrival: Arrival, count: int, sent: int) -> Arrival:
        energy, samples = self.signal.energy, arrival.samples
        design = used = self.design(arrival.steady_taps, arrival.n0 / energy)
        if isinstance(self.kind, Equalizer):
            used, samples = self.kind, samples * np.complex64(self.kind.gain / design.gain)
        symbols = np.asarray(used.equalize(samples, self.signal.points or _ANY_POINTS))
        return Arrival(symbols, NO_MULTIPATH, energy * design.error_variance(arrival.n0 / energy))


@dataclass(frozen=True, eq=False)
class Trained(WaveformStep):
    """LMS or RLS, which is not told the channel. Each burst begins with known symbols.

    They are left out of Eb, as in a long burst.
    """

    rule: str
    ntaps: int
    training: int
    #: The further arguments of the rule.
    settings: dict[str, Any]

    @classmethod
    def of(
        cls, rule: str, settings: dict[str, Any], ntaps: int = 21, training: int = 0
    ) -> "Trained":
        ntaps = check.integer("ntaps", ntaps, 1, MAX_ADAPTIVE_TAPS)
        usual = ntaps * (200 if rule == "lms" else 40)
        return cls(rule, ntaps, check.integer("training", training or usual, 8, 1 << 20), settings)

    @property
    def output(self) -> Signal:
        return self.signal._replace(points=None)

    def transmit(self, items: np.ndarray) -> np.ndarray:
        return np.concatenate([self._known, extended(items, self.ntaps)])

    def receive(self, arrival: Arrival, count: int, sent: int) -> Arrival:
        learn: Any = lms if self.rule == "lms" else rls
        steps = learn(fitted(arrival.samples, sent), self._known, self.ntaps, **self.settings)
        known, found = (
            part[self.training // 2 : self.training] for part in (self._known, steps.symbols)
        )
        # A filter of the least squared error shrinks the symbols.
        gain = np.mean(found * known.conj()) / self.signal.energy or 1
        variance = max(float(np.mean(abs(found / gain - known) ** 2)), 1e-9)
        return Arrival(steps.symbols[self.training :] / np.complex64(gain), NO_MULTIPATH, variance)

    @cached_property
    def _known(self) -> np.ndarray:
        quarters = np.random.RandomState(0).randint(0, 4, self.training)
        return (np.sqrt(self.signal.energy) * 1j ** (quarters + 0.5)).astype(np.complex64)


@dataclass(frozen=True, eq=False)
class FrequencyDomain(WaveformStep):
    """A single carrier in blocks with a cyclic prefix, and one MMSE tap for each bin.

    After Falconer and others, IEEE Communications Magazine 40 (4), 2002.
    """

    fft_len: int
    cp_len: int

    @classmethod
    def of(cls, fft_len: int = 64, cp_len: int = 16) -> "FrequencyDomain":
        fft_len = check.integer("fft_len", fft_len, 2, MAX_FFT_LEN)
        return cls(fft_len, check.integer("cp_len", cp_len, 0, fft_len))

    @property
    def overhead(self) -> float:
        return 1 + self.cp_len / self.fft_len

    expansion = overhead

    def transmit(self, items: np.ndarray) -> np.ndarray:
        blocks = filled(items, self.fft_len).reshape(-1, self.fft_len)
        return np.hstack([blocks[:, self.fft_len - self.cp_len :], blocks]).ravel()

    def receive(self, arrival: Arrival, count: int, sent: int) -> Arrival:
        arrival = arrival.timed(self.cp_len)
        size, length = self.fft_len, self.fft_len + self.cp_len
        blocks = fitted(arrival.samples, sent).reshape(-1, length)[:, self.cp_len :]
        middles = (length * np.arange(len(blocks)) + length - size // 2) // arrival.span
        taps = arrival.taps
        rows = taps[None] if taps.ndim == 1 else taps.take(middles, axis=1, mode="clip").T
        gains = bin_gains(rows, size, arrival.lead)
        weights = gains.conj() / (abs(gains) ** 2 + arrival.n0 / self.signal.energy)
        bias = (weights * gains).real.mean(axis=1, keepdims=True).clip(1e-12, 1 - 1e-9)
        symbols = np.fft.ifft(np.fft.fft(blocks) * weights / bias).astype(np.complex64)
        variance = self.signal.energy * (1 / bias.ravel() - 1)
        noise = float(variance[0]) if len(rows) == 1 else variance.repeat(size).astype(np.float32)
        return Arrival(symbols.ravel(), NO_MULTIPATH, noise)
