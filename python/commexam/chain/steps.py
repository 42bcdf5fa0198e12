"""Stages in the one form that a pipeline runs.

The design objects have clashing names (`k` has three meanings), so each is wrapped in a step. A
step is immutable, and calls its object's own methods, so that a subclass's overrides run.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from .. import _checks as check
from .._design import state_of
from ..modulation import Constellation

NO_MULTIPATH = check.frozen([1], complex)
#: A generous number of wrong bits for one error event of a trellis decoder.
TRELLIS_BURST = 32


class Arrival(NamedTuple):
    """A received stream, with the true channel in a simulation and an estimate on the air."""

    #: They may go on after the last one sent, with the tail of the multipath.
    samples: np.ndarray
    #: One column of taps, or while they fade, a column for each `span` samples.
    taps: np.ndarray
    #: N0: one number, or one for each sample.
    noise_variance: Any
    #: A measured channel may be of any length, and is shortened for a trellis.
    is_measured: bool = False
    span: int = 1
    #: By so many samples the receiver's timing is late, which makes the first taps precursors.
    lead: int = 0

    @property
    def is_uneven(self) -> bool:
        """Whether each sample has its own noise variance."""
        return isinstance(self.noise_variance, np.ndarray) and self.noise_variance.ndim > 0

    @property
    def n0(self) -> float:
        """One noise variance, for a receiver that can take no more."""
        return float(np.median(self.noise_variance) if self.is_uneven else self.noise_variance)

    @property
    def steady_taps(self) -> np.ndarray:
        return self.taps if self.taps.ndim == 1 else self.taps.mean(axis=1)

    def first(self, count: int) -> "Arrival":
        """Exactly `count` samples. Missing ones are 0."""
        samples, taps, variance = self[:3]
        if taps.ndim == 3 and samples.ndim == 1:  # The vectors of several antennas stay whole.
            return self
        if self.is_uneven:
            variance = np.resize(variance, count) if len(variance) < count else variance[:count]
        return Arrival(
            fitted(samples, count), taps, variance, self.is_measured, self.span, self.lead
        )

    def timed(self, prefix: int) -> "Arrival":
        """A measured channel may start with weak taps. The prefix goes where the energy is."""
        if not self.is_measured or len(self.taps) <= prefix + 1:
            return self
        powers = (abs(self.taps.reshape(len(self.taps), -1)) ** 2).mean(axis=1)
        lead = int(np.convolve(powers, np.ones(prefix + 1), "valid").argmax())
        return self._replace(samples=self.samples[lead:], lead=lead)

    def on_main_path(self, energy: float) -> "Arrival":
        """For a receiver without an equalizer: the strongest path, with the others as noise."""
        if self.taps is NO_MULTIPATH:
            return self
        powers = abs(taps := self.steady_taps) ** 2
        main = int(powers.argmax())
        noise = self.noise_variance[main:] if self.is_uneven else self.noise_variance
        variance = (noise + energy * float(powers.sum() - powers[main])) / float(powers[main])
        return Arrival(self.samples[main:] * np.complex64(1 / taps[main]), NO_MULTIPATH, variance)


class Signal(NamedTuple):
    """What a waveform is told about the items that it is given."""

    energy: float
    #: Where the items are symbols: their constellation.
    points: Constellation | None
    frame_items: int


_UNLINKED = Signal(1.0, None, 1)


@dataclass(frozen=True, eq=False, kw_only=True)
class Step:
    #: What tables and messages call it.
    name: str = ""

    def __getstate__(self) -> dict[str, Any]:
        return state_of(self)

    @property
    def is_own(self) -> bool:
        """Whether it runs the user's code."""
        return False

    @property
    def spare_bits(self) -> int:
        """So many of a burst's last message bits are less reliable than the others."""
        return 0

    def sealed(self) -> Any:
        """The form that has no such bits, since it ends with a tail."""
        return self

    def drawn(self, random: np.random.Generator) -> Any:
        """The form for one batch of an error-rate measurement."""
        return self


@dataclass(frozen=True, eq=False, kw_only=True)
class CodeStep(Step, ABC):
    """It works on rows, each of which is one frame."""

    #: The user's function from the LLRs of one word to its message, in place of our decoder.
    decoder: Callable[[np.ndarray, int], np.ndarray] | None = None
    #: Whether the decoder is given decisions in place of LLRs.
    hard: bool = False
    #: Whether it only moves or flips bits, so that LLRs pass through it both ways.
    is_transparent: ClassVar[bool] = False

    @property
    def is_own(self) -> bool:
        return self.decoder is not None

    @property
    def wants_llrs(self) -> bool:
        return not self.hard

    @property
    def word(self) -> int:
        """A frame is a multiple of this many bits."""
        return 1

    @abstractmethod
    def length(self, bits: int) -> int:
        """The code bits for a frame of this many."""

    def burst(self, bits: int) -> int:
        """How many wrong bits one failure is assumed to cause, in a frame of this many."""
        return max(bits // 10, TRELLIS_BURST)

    @abstractmethod
    def encode(self, rows: np.ndarray) -> np.ndarray: ...

    def decode(self, rows: np.ndarray, bits: int, soft: bool) -> np.ndarray:
        """From LLRs (floats) or decisions, to `bits` of either. `soft` asks for LLRs."""
        if not self.wants_llrs:
            rows = decisions(rows)
        if self.decoder is None:
            return self._decode(rows, bits, soft)
        size = self._message_bits(bits)
        words = llrs(rows, bits / rows.shape[1]).reshape(-1, self.length(size))
        found = [self.decoder(word, size) for word in words]
        is_soft = any(each.dtype.kind == "f" for each in found)
        return np.concatenate([llrs(each) for each in found] if is_soft else found)

    def extrinsic(self, rows: np.ndarray, bits: int) -> np.ndarray:
        """What the code says of each code bit, apart from that bit's own LLR."""
        raise NotImplementedError

    @property
    def has_extrinsic(self) -> bool:
        return type(self).extrinsic is not CodeStep.extrinsic

    def _message_bits(self, frame_bits: int) -> int:
        """Of the word that a user's decoder gets."""
        return self.word

    @abstractmethod
    def _decode(self, rows: np.ndarray, bits: int, soft: bool) -> np.ndarray: ...


@dataclass(frozen=True, eq=False, kw_only=True)
class ModulationStep(Step, ABC):
    """It works on one stream."""

    #: Whether it deals with multipath itself.
    uses_taps: ClassVar[bool] = False

    @property
    @abstractmethod
    def width(self) -> int:
        """Bits per symbol."""

    @property
    @abstractmethod
    def energy(self) -> float:
        """Of the samples of one symbol."""

    @property
    def sps(self) -> float:
        return 1

    @property
    def points(self) -> Constellation | None:
        """Where each sample is a point of a constellation."""
        return None

    @property
    def is_memoryless(self) -> bool:
        """Whether each symbol may fade on its own."""
        return False

    @property
    def gives_llrs(self) -> bool:
        return True

    @property
    def takes_priors(self) -> bool:
        return False

    @property
    def burst(self) -> int:
        return TRELLIS_BURST

    @property
    def cost(self) -> float:
        """The work for a bit, relative to that of adding noise. It sets the size of a batch."""
        return 2

    @abstractmethod
    def modulate(self, bits: np.ndarray) -> np.ndarray: ...

    @abstractmethod
    def demodulate(self, arrival: Arrival, soft: bool, priors: np.ndarray | None) -> np.ndarray:
        """Decisions, or with `soft` LLRs if it can. `priors` are left out of them."""


@dataclass(frozen=True, eq=False, kw_only=True)
class WaveformStep(Step, ABC):
    """It works on one stream."""

    signal: Signal = _UNLINKED
    uses_taps: ClassVar[bool] = True
    #: Whether it leaves white noise as it is, so that the modulation keeps its theory.
    is_transparent: ClassVar[bool] = False

    @property
    def overhead(self) -> float:
        """The energy that it sends, over that of its input."""
        return 1

    @property
    def expansion(self) -> float:
        """The samples for each item."""
        return 1

    @property
    def cost(self) -> float:
        return 2

    @property
    def output(self) -> Signal:
        energy, _, items = self.signal
        return Signal(energy * self.overhead / self.expansion, None, round(items * self.expansion))

    @abstractmethod
    def transmit(self, items: np.ndarray) -> np.ndarray: ...

    @abstractmethod
    def receive(self, arrival: Arrival, count: int, sent: int) -> Arrival:
        """At least `count` items, which `transmit` had made into `sent` samples."""


def decisions(found: np.ndarray) -> np.ndarray:
    return (found > 0).view(np.uint8) if found.dtype.kind == "f" else found


def llrs(found: np.ndarray, rate: float | None = None) -> np.ndarray:
    """LLRs as they are. Decisions get the size 1, or one that suits a code of this `rate`.

    That is the LLR of the worst binary symmetric channel that can carry the rate. Some decoders
    need true LLRs, and the size matters only near that channel.
    """
    if found.dtype.kind == "f":
        return found
    size = 1.0
    if rate is not None:
        p = np.geomspace(0.5, 1e-4, 200)
        capacity = 1 + p * np.log2(p) + (1 - p) * np.log2(1 - p)
        size = float(np.interp(rate, capacity, np.log((1 - p) / p)))
    return found * np.float32(2 * size) - np.float32(size)


def extended(items: np.ndarray, count: int) -> np.ndarray:
    """Each row continued with `count` items from its own start. They are never counted."""
    if not count:
        return items
    if count <= items.shape[-1]:
        return np.concatenate([items, items[..., :count]], axis=-1)
    return np.concatenate([items, items.take(np.arange(count), axis=-1, mode="wrap")], axis=-1)


def filled(items: np.ndarray, multiple: int) -> np.ndarray:
    return extended(items, -items.shape[-1] % multiple)


def fitted(items: np.ndarray, count: int) -> np.ndarray:
    """Each row cut to `count` items, or completed with zeros."""
    if items.shape[-1] >= count:
        return items[..., :count]
    result = np.zeros((*items.shape[:-1], count), items.dtype)
    result[..., : items.shape[-1]] = items
    return result


def bin_gains(rows: np.ndarray, fft_len: int, lead: int) -> np.ndarray:
    """For each row of taps, its gain on each bin, where the timing is `lead` samples late."""
    whole = fitted(rows, -(-rows.shape[1] // fft_len) * fft_len)
    folded = whole.reshape(len(rows), -1, fft_len).sum(axis=1)
    return np.fft.fft(np.roll(folded, -lead, axis=1))
