"""Steps in a row: their order, their sizes, and the way of a burst through them and back."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import Any, cast

import numpy as np

from .. import _checks as check
from .antennas import Antennas, JointlyMapped, Multiplexed
from .codes import Convolutional
from .equalizers import EqualizerStep
from .modulations import Cancelling, Mapped, TrellisCoded
from .steps import (
    Arrival,
    CodeStep,
    ModulationStep,
    Signal,
    Step,
    WaveformStep,
    decisions,
    filled,
    fitted,
)
from .waveforms import Multicarrier, Spread, SymbolsInterleaved

MAX_STAGES = 32
MAX_FRAME_BITS = 1 << 20
MAX_FRAME_ITEMS = 1 << 24
#: A frame has at least this many bits, unless it is the word of a lone code.
USUAL_FRAME_BITS = 1024
_LEAST_FILL = 0.99  # The default frame is the shortest that needs no more padding than this leaves.


class Pipeline:
    """Any number of codes, one modulation, then any number of waveforms.

    The codes work on a row for each frame, and each pads its rows to its own words. The rest works
    on streams: all frames joined, or where a fade lasts for a frame, one stream for each.
    """

    codes: tuple[CodeStep, ...]
    modulation: ModulationStep
    waveforms: tuple[WaveformStep, ...]

    def __init__(
        self, steps: Sequence[Step], frame_bits: int | None = None, iterations: int = 1
    ) -> None:
        self.iterations = check.integer("iterations", iterations, 1, 100)
        self.codes, self.modulation, waveforms = _in_order(steps)
        word = self.codes[0].word if self.codes else self.modulation.width
        if frame_bits is None:
            self.frame_bits = self._usual_frame_bits(word)
        else:
            self.frame_bits = _whole(
                check.integer("frame_bits", frame_bits, 1, MAX_FRAME_BITS), word
            )
        #: The bits of a frame ahead of each code, and at last those that are modulated.
        self.sizes = self._sizes(self.frame_bits)
        self.frame_symbols = -(-self.sizes[-1] // self.modulation.width)
        if self.iterations > 1:
            waveforms = self._prepare_iterations(waveforms)
        self.waveforms = tuple(self._linked(waveforms))
        self._join_antennas()
        if self.frame_samples > MAX_FRAME_ITEMS:
            raise ValueError(
                f"a frame would have {self.frame_samples:.0f} samples, and the limit is "
                f"{MAX_FRAME_ITEMS}: give a smaller frame_bits, or shorter codes"
            )
        self._lengths: dict[int, list[int]] = {}

    @property
    def steps(self) -> tuple[Step, ...]:
        return *self.codes, self.modulation, *self.waveforms

    @cached_property
    def coders(self) -> list[CodeStep]:
        """The codes without the interleavers and scramblers."""
        return [step for step in self.codes if not step.is_transparent]

    @property
    def antennas(self) -> Antennas | None:
        last = self.waveforms[-1] if self.waveforms else None
        return last if isinstance(last, Antennas) else None

    @property
    def rate(self) -> Fraction:
        return Fraction(self.frame_bits, self.sizes[-1])

    @property
    def overhead(self) -> float:
        return prod(step.overhead for step in self.waveforms)

    @cached_property
    def bit_energy(self) -> float:
        """Eb: the energy sent for a message bit, with parity, tails, prefix and pilots."""
        return self.modulation.energy * self.overhead / self.modulation.width / self.rate

    @property
    def frame_samples(self) -> float:
        """In a long burst."""
        return self.frame_symbols * self.modulation.sps * prod(s.expansion for s in self.waveforms)

    @property
    def uses_taps(self) -> bool:
        return self.modulation.uses_taps or any(step.uses_taps for step in self.waveforms)

    @cached_property
    def symbol_span(self) -> int | None:
        """The samples of a symbol, if each can fade on its own."""
        shaping = [step for step in self.waveforms if not isinstance(step, SymbolsInterleaved)]
        if not self.modulation.is_memoryless or not all(isinstance(s, Spread) for s in shaping):
            return None
        return round(self.modulation.sps * prod(step.expansion for step in shaping))

    @property
    def spare_frames(self) -> int:
        """So many frames at the end of a burst hold bits that are less reliable."""
        sizes = zip((*self.codes, self.modulation), self.sizes, strict=True)
        return max(-(-step.spare_bits // bits) for step, bits in sizes)

    def sealed(self) -> "Pipeline":
        """The form for blocks and packets, in which a stream's code ends with a tail."""
        if self.antennas:
            raise ValueError(f"{self.antennas.name} needs several antennas, and a stream has one")
        return Pipeline([step.sealed() for step in self.steps], self.frame_bits, self.iterations)

    def drawn(self, random: np.random.Generator) -> "Pipeline":
        """The form for one batch of an error-rate measurement."""
        steps = tuple(step.drawn(random) for step in self.steps)
        if steps == self.steps:
            return self
        other, count = copy(self), len(self.codes)
        other.codes, other.modulation, other.waveforms = (
            steps[:count],
            steps[count],
            steps[count + 1 :],
        )
        return other

    def signals(self, rows: np.ndarray) -> Iterator[np.ndarray]:
        """What each step makes of these frames, as one burst."""
        for step in self.codes:
            yield (rows := _encoded(step, rows)).ravel()
        yield from self._stream_signals(filled(rows, self.modulation.width).ravel())

    def transmit(self, rows: np.ndarray, streams: int = 1) -> list[np.ndarray]:
        """From a row of message bits for each frame, to the samples of each stream."""
        for step in self.codes:
            rows = _encoded(step, rows)
        sent = []
        for bits in filled(rows, self.modulation.width).reshape(streams, -1):
            signals = list(self._stream_signals(bits))
            self._lengths[len(rows) // streams] = [signal.shape[-1] for signal in signals]
            sent.append(signals[-1])
        return sent

    def receive(self, arrivals: Iterable[Arrival], frames: int, streams: int = 1) -> np.ndarray:
        """A row of message bits for each frame."""
        heard = [self.symbols(arrival, frames // streams) for arrival in arrivals]
        priors: Any = [None] * streams
        for _ in range(self.iterations - 1):
            priors = self.feedback(self.demodulated(heard, frames, priors)).reshape(streams, -1)
        found = self.demodulated(heard, frames, priors)
        for index in reversed(range(len(self.codes))):
            found = self._decoded(index, found)
        return decisions(found)

    def symbols(self, arrival: Arrival, frames: int) -> Arrival:
        """One stream back through the waveforms: what the modulation's receiver is given."""
        lengths = self.lengths(frames)
        for index, step in reversed(list(enumerate(self.waveforms))):
            if not step.uses_taps:
                arrival = arrival.on_main_path(step.output.energy)
            arrival = step.receive(arrival, *lengths[index : index + 2])
        if not self.modulation.uses_taps:
            arrival = arrival.on_main_path(self.modulation.energy / self.modulation.sps)
        return arrival.first(lengths[0])

    def demodulated(self, heard: list[Arrival], frames: int, priors: Any) -> np.ndarray:
        """A row of code bits or their LLRs for each frame, from the `symbols` of each stream."""
        soft = self.iterations > 1 or self._wants_llrs(len(self.codes))
        count = frames // len(heard) * self.frame_symbols * self.modulation.width
        found = [
            self.modulation.demodulate(arrival, soft, known)[:count]
            for arrival, known in zip(heard, priors, strict=True)
        ]
        rows = (found[0] if len(found) == 1 else np.concatenate(found)).reshape(frames, -1)
        return np.ascontiguousarray(rows[:, : self.sizes[-1]])

    def feedback(self, found: np.ndarray) -> np.ndarray:
        """From the demodulator's LLRs, the priors that the inner code has for it."""
        inner = self.codes.index(self.coders[-1])
        for index in reversed(range(inner + 1, len(self.codes))):
            found = self._decoded(index, found)
        bits = _whole(self.sizes[inner], self.codes[inner].word)
        found = np.reshape(self.codes[inner].extrinsic(found, bits), (len(found), -1))
        for step in self.codes[inner + 1 :]:
            found = _encoded(step, fitted(found, _whole(found.shape[1], step.word)))
        return fitted(found, self.frame_symbols * self.modulation.width)

    def lengths(self, frames: int) -> list[int]:
        """Those of a stream of this many frames, behind the modulation and each waveform."""
        if frames not in self._lengths:
            bits = np.resize(
                np.array([0, 1, 1], np.uint8), frames * self.frame_symbols * self.modulation.width
            )
            self._lengths[frames] = [signal.shape[-1] for signal in self._stream_signals(bits)]
        return self._lengths[frames]

    def frames_in(self, samples: int) -> int:
        """The most frames whose burst has no more than this many samples."""
        fitting, beyond, step = 0, None, 1
        guess = max(1, round((samples - self.lengths(1)[-1]) / self.frame_samples) + 1)
        while beyond is None or beyond - fitting > 1:
            if self.lengths(guess)[-1] <= samples:
                fitting, guess = guess, guess + step
            else:
                beyond, guess = guess, guess - step
            step *= 2
            if beyond is not None and not fitting < guess < beyond:
                guess = (fitting + beyond) // 2
        return fitting

    def _stream_signals(self, bits: np.ndarray) -> Iterator[np.ndarray]:
        yield (samples := np.asarray(self.modulation.modulate(bits), np.complex64))
        for step in self.waveforms:
            yield (samples := np.asarray(step.transmit(samples), np.complex64))

    def _decoded(self, index: int, found: np.ndarray) -> np.ndarray:
        step, bits = self.codes[index], self.sizes[index]
        # Once the soft decoder has been used for the iterations, it also makes the last decisions.
        soft = self._wants_llrs(index) or (self.iterations > 1 and step is self.coders[-1])
        rows = np.reshape(step.decode(found, _whole(bits, step.word), soft), (len(found), -1))
        return np.ascontiguousarray(
            rows[:, :bits], np.float32 if rows.dtype.kind == "f" else np.uint8
        )

    def _wants_llrs(self, index: int) -> bool:
        """Whether the next decoder, among the codes ahead of `index`, does."""
        coders = [step for step in self.codes[:index] if not step.is_transparent]
        return bool(coders) and coders[-1].wants_llrs

    def _sizes(self, bits: int) -> list[int]:
        sizes = [bits]
        for step in self.codes:
            sizes.append(step.length(_whole(sizes[-1], step.word)))
        return sizes

    def _usual_frame_bits(self, word: int) -> int:
        def fill(bits: int) -> float:
            words = [*(step.word for step in self.codes), self.modulation.width]
            return prod(n / _whole(n, w) for n, w in zip(self._sizes(bits), words, strict=True))

        first = self.codes[0] if self.codes else None
        is_stream = isinstance(first, Convolutional) and not first.code.frame_bits
        is_lone_word = len(self.codes) == 1 and hasattr(first, "code") and not is_stream
        has_word = is_lone_word or (isinstance(first, Convolutional) and not is_stream)
        least = word if has_word else _whole(USUAL_FRAME_BITS, word)
        sizes = range(least, max(least, min(1 << 17, 64 * least + 4096)) + 1, word)
        return next((bits for bits in sizes if fill(bits) >= _LEAST_FILL), 0) or max(
            sizes, key=fill
        )

    def _prepare_iterations(self, waveforms: list[WaveformStep]) -> list[WaveformStep]:
        """An MMSE equalizer becomes the soft canceller, which can use what the decoder learns."""
        if not self.coders:
            raise ValueError("iterations need a code, whose decoder takes turns with the detector")
        if not (inner := self.coders[-1]).has_extrinsic or inner.hard:
            raise ValueError(
                f"iterations need extrinsic LLRs from the inner code, and {inner.name} gives none: "
                "use a convolutional code with soft decisions, or your own with extrinsic(llrs)"
            )
        if not self.modulation.takes_priors:
            raise ValueError(
                f"iterations need a detector that takes priors, and {self.modulation.name} does "
                "not: use a constellation, alone or with mlse or mmse, or your own with detect()"
            )
        first = waveforms[0] if waveforms else None
        is_mmse = isinstance(first, EqualizerStep) and first.kind == "mmse"
        if first and is_mmse and isinstance(mapped := self.modulation, Mapped):
            name, stretch = f"{mapped.name}, {first.name}", self.frame_symbols
            self.modulation = Cancelling(mapped.constellation, stretch=stretch, name=name)
            return waveforms[1:]
        return waveforms

    def _join_antennas(self) -> None:
        """The antennas take in any OFDM that follows them, and ML detection takes the demapper's
        place.
        """
        for index, step in enumerate(self.waveforms):
            if not isinstance(step, Antennas):
                continue
            if [*map(type, after := self.waveforms[index + 1 :])] not in ([], [Multicarrier]):
                raise ValueError(f"only ofdm may follow {step.name}")
            for ofdm in cast(tuple[Multicarrier], after):
                ofdm = replace(ofdm, signal=step.signal)
                step = replace(step, ofdm=ofdm, name=f"{step.name}, {ofdm.name}")
            self.waveforms = (*self.waveforms[:index], step)
            if isinstance(step, Multiplexed) and step.detector == "ml":
                if (
                    index
                    or not isinstance(mapped := self.modulation, Mapped)
                    or mapped.is_own
                    or self.iterations > 1
                ):
                    raise ValueError(
                        "ml detection must directly follow a constellation, without iterations"
                    )
                self.modulation = JointlyMapped(mapped.points, streams=step.tx, name=mapped.name)
            return

    def _linked(self, waveforms: list[WaveformStep]) -> Iterator[WaveformStep]:
        """Each waveform, told about its input."""
        first, sps = self.modulation, self.modulation.sps
        signal = Signal(first.energy / sps, first.points, round(self.frame_symbols * sps))
        for step in waveforms:
            if isinstance(step, EqualizerStep) and step.has_feedback and signal.points is None:
                raise ValueError(
                    f"{step.name} feeds decisions back, so it must directly follow a constellation"
                )
            yield (linked := replace(step, signal=signal))
            signal = linked.output


def _in_order(
    steps: Sequence[Step],
) -> tuple[tuple[CodeStep, ...], ModulationStep, list[WaveformStep]]:
    check.integer("the number of stages", len(steps), 1, MAX_STAGES)
    rule = "a chain is any codes, then one modulation, then any waveforms"
    modulations = [step for step in steps if isinstance(step, ModulationStep)]
    if not modulations:
        raise ValueError(f"it has no modulation, such as bpsk: {rule}")
    if len(modulations) > 1:
        names = " and ".join(step.name for step in modulations[:2])
        raise ValueError(f"it can have one modulation, not {names}: {rule}")
    at, (modulation,) = steps.index(modulations[0]), modulations
    codes, waveforms = [], []
    for step in steps[:at]:
        if not isinstance(step, CodeStep):
            raise ValueError(
                f"{step.name} works on symbols, so it must follow {modulation.name}: {rule}"
            )
        codes.append(step)
    for step in steps[at + 1 :]:
        if not isinstance(step, WaveformStep):
            raise ValueError(
                f"{step.name} works on bits, so it must come before {modulation.name}: {rule}"
            )
        if isinstance(step, SymbolsInterleaved) and not isinstance(modulation, TrellisCoded):
            raise ValueError(
                f"{step.name} works on bits, so it must come before {modulation.name}: {rule}"
            )
        waveforms.append(step)
    return tuple(codes), modulation, waveforms


def _encoded(step: CodeStep, rows: np.ndarray) -> np.ndarray:
    return np.reshape(step.encode(filled(rows, step.word)), (len(rows), -1))


def _whole(count: int, multiple: int) -> int:
    return -(-count // multiple) * multiple
