"""How test frames cross a real channel: in the stream link, or as the packets of a modem."""

import binascii
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import NamedTuple, cast

import numpy as np

from ...chain.identity import Signature
from ...chain.options import Options
from ...chain.steps import NO_MULTIPATH, Arrival
from ...channel.measured import SPS
from ...modem import Frame, Mode
from ...modem.mode import with_options
from ...modem.ofdm.mode import OfdmMode
from ...stream import StreamFrame, StreamLink
from ...stream.frame import noise_by_item
from ...stream.link import carrying
from ...stream.receiver import StreamReceiver
from .._scheme import Scheme, setup_of
from ..links.link import Link, Tally, compared
from ..links.medium import Medium
from ..links.modem import Modem
from ..links.simulated import Batch, ChainLink
from .label import VERSION, Label, label_bytes
from .sounding import ChannelMeter

_LEAST_ITEMS = 8192  # in a test frame, so that its header and its spare bits cost little
#: At least this many zeros end a test frame, so that multipath carries nothing of it into the next.
_GUARD_ITEMS = 32
_NUMBER_BYTES = 4


class Measurement(NamedTuple):
    """What one test frame that arrived whole has shown."""

    #: Its place among the test frames of its level.
    number: int
    tally: Tally
    #: As a ratio, not in dB.
    ebn0: float
    evm: float
    symbols: np.ndarray
    #: The lowest and the highest Eb/N0 within the frame, as ratios.
    extremes: tuple[float, float]


class HeardTestFrame(NamedTuple):
    """A frame whose header was read. It has no label if it belongs to no test."""

    label: Label | None
    measurement: Measurement | None = None


class Transport(ABC):
    """A test frame holds `frame_words` of the scheme's own frames, or at a level's end fewer."""

    link: Link
    frame_words: int
    #: What its labels carry.
    signature: tuple[int, ...]
    #: The usual carrier search, in cycles per sample.
    max_offset: float
    meter: ChannelMeter
    #: The samples per symbol on the air, if all frames have the same.
    sps: float | None = None

    def frame_count(self, words: int) -> int:
        return -(-words // self.frame_words)

    def is_ours(self, label: Label) -> bool:
        if label.version == 1:
            return label.signature == self._check_sum
        return self._signature.matches(Signature(*label.signature))

    def _sign(self, samples: np.ndarray, version: int = VERSION) -> None:
        """`samples` are those of the first test frame."""
        self.meter = ChannelMeter()
        self._check_sum, self._signature = (_check_sum(samples),), Signature.of(samples)
        self.signature = self._check_sum if version == 1 else self._signature

    @abstractmethod
    def send(self, labels: Iterable[Label]) -> Iterator[np.ndarray]:
        """The samples of one level at 0 dB, with a test frame for each label."""

    @abstractmethod
    def listen(self, max_offset: float) -> None:
        """Start a new reception, with a carrier search in cycles per sample."""

    @abstractmethod
    def receive(self, samples: np.ndarray | None) -> Iterator[HeardTestFrame]:
        """Takes the next samples, or None at their end."""


def transport_for(scheme: Scheme) -> Transport:
    """Fading in the scheme's name chooses only the theory: the channel is a real one."""
    setup = setup_of(scheme)
    if setup.medium.branches > 1 or (
        isinstance(setup.link, ChainLink) and setup.link.pipeline.antennas
    ):
        raise ValueError(
            f"scheme {scheme.name}: bert has one antenna, so no diversity, alamouti or mimo"
        )
    if isinstance(setup.link, Modem):
        return _Packets(setup.link)
    assert isinstance(setup.link, ChainLink)
    return _Stream(ChainLink(setup.steady_pipeline(), Medium(Options({}))), setup.is_short_form)


class _Stream(Transport):
    """Each level is a stream of its own, and each test frame a batch of the scheme's link."""

    link: ChainLink
    sps = SPS

    def __init__(self, link: ChainLink, is_short_form: bool) -> None:
        self.link, self.frame_words = link, 1 if is_short_form else max(1, 4 * link.spare_frames)
        while (items := self._batch(0, 0, self.frame_words).streams[0]).size < _LEAST_ITEMS:
            self.frame_words *= 2
        self._sign(items)
        self._stream, frames = carrying(items, _GUARD_ITEMS, link.pipeline.bit_energy)
        self._frame_items = frames * self._stream.frame_len
        self._guard = self._frame_items - items.size
        self.max_offset = cast(float, self._stream.max_offset)
        self._parts: list[StreamFrame] = []
        self._expected: tuple[bytes | None, int] = None, 0

    def send(self, labels: Iterable[Label]) -> Iterator[np.ndarray]:
        transmitter = self._stream.transmitter()
        for number, label in enumerate(labels):
            transmitter.set_label(label.packed())
            items = self._batch_of(label, number).streams[0]
            yield transmitter.process(np.pad(items, (0, self._guard)))
        yield transmitter.flush()

    def listen(self, max_offset: float) -> None:
        link = StreamLink(max_offset=max_offset)
        self._receiver = link.receiver(equalize=not self.link.pipeline.uses_taps, max_fill=0)

    def receive(self, samples: np.ndarray | None) -> Iterator[HeardTestFrame]:
        for frame, label in _stream_frames(self._receiver, samples):
            is_ours = frame.ok and label is not None and self.is_ours(label)
            yield HeardTestFrame(label, self._measure(frame, label) if label and is_ours else None)

    def _measure(self, frame: StreamFrame, label: Label) -> Measurement | None:
        """A long test frame comes in several of the stream's frames, and needs them all."""
        self.meter.add(frame, label.level_db)
        offset = frame.stream_offset or 0
        number, start = divmod(offset, self._frame_items)
        continues = self._parts and self._expected == (frame.label, offset)
        self._parts = [frame] if not start else [*self._parts, frame] if continues else []
        self._expected = frame.label, offset + len(frame.items)
        if not self._parts or number >= self.frame_count(label.words):
            return None
        batch = self._batch_of(label, number)
        sent = batch.streams[0]
        if start + len(frame.items) < len(sent):
            return None
        parts, self._parts = self._parts, []
        items = np.concatenate([part.items for part in parts])[: len(sent) + _GUARD_ITEMS]
        noise = np.array([(part.noise_variance, part.input_noise_variance) for part in parts])
        n0, pipeline = float(noise[:, 0].mean()), batch.pipeline
        arrival = Arrival(items, np.asarray(parts[0].channel, complex), n0, is_measured=True)
        frames = len(batch.bits) + self.link.spare_frames
        symbols = pipeline.symbols(arrival, frames).samples
        ideal = pipeline.symbols(Arrival(sent, NO_MULTIPATH, n0), frames).samples
        evm = float(np.linalg.norm(symbols - ideal) / np.linalg.norm(ideal))
        ebn0 = pipeline.bit_energy * float(np.mean(1 / noise[:, 1]))
        tally = compared(batch.bits, self.link.receive(batch, [arrival]), self.link.symbol_bits)
        low, high = np.percentile(np.concatenate([noise_by_item(part) for part in parts]), [10, 90])
        return Measurement(number, tally, ebn0, evm, symbols, (ebn0 * n0 / high, ebn0 * n0 / low))

    def _batch_of(self, label: Label, number: int) -> Batch:
        words = min(self.frame_words, label.words - number * self.frame_words)
        return self._batch(label.level_index, number, words)

    def _batch(self, level_index: int, number: int, words: int) -> Batch:
        return self.link.transmit(words, _random(level_index, number))


class _Packets(Transport):
    """A modem sends its own frames, whose payloads begin with the label and the frame's number.

    A stream without items goes before each level. It lets a receiver of any other scheme say
    which scheme is being sent.
    """

    link: Modem
    frame_words = 1

    def __init__(self, link: Modem) -> None:
        self.link, self.max_offset = link, link.mode.max_offset
        self._room = link.frame_bits // 8 - _NUMBER_BYTES
        if self._room < label_bytes(1):
            raise ValueError(f"bert needs frame_bytes of at least {label_bytes(1) + _NUMBER_BYTES}")
        burst = link.mode.transmit(_random(0, 0).bytes(link.frame_bits // 8))
        self._sign(burst, VERSION if self._room >= label_bytes(VERSION) else 1)
        self._symbols_per_bit = len(burst) / _samples_per_es(link.mode) / link.frame_bits

    def send(self, labels: Iterable[Label]) -> Iterator[np.ndarray]:
        for number, label in enumerate(labels):
            if number == label.piece_index:
                announcer = StreamLink().transmitter()
                announcer.set_label(label.packed())
                yield announcer(np.zeros(1, np.complex64))
            yield self.link.mode.transmit(self._payload(label, number))

    def listen(self, max_offset: float) -> None:
        mode = with_options(self.link.mode, max_offset=max_offset)
        self._receiver, self._announcements = mode.receiver(), StreamLink().receiver(max_fill=0)

    def receive(self, samples: np.ndarray | None) -> Iterator[HeardTestFrame]:
        for announcement, label in _stream_frames(self._announcements, samples):
            if label is None or not self.is_ours(label):
                yield HeardTestFrame(label)
            elif announcement.ok:
                self.meter.add(announcement, label.level_db)
        for frame in self._receiver.flush() if samples is None else self._receiver.process(samples):
            if frame.ok:
                label = Label.read(frame.payload)
                is_ours = label is not None and self.is_ours(label)
                yield HeardTestFrame(
                    label, self._measure(frame, label) if label and is_ours else None
                )

    def _measure(self, frame: Frame, label: Label) -> Measurement:
        """The CRC has shown that the frame has no errors."""
        number = int.from_bytes(frame.payload[label_bytes(label.version) :][:_NUMBER_BYTES], "big")
        ebn0 = self._symbols_per_bit * 10 ** ((frame.snr_db or 0) / 10)
        return Measurement(
            number, Tally(frames=1), ebn0, frame.evm or 0, frame.symbols, (ebn0, ebn0)
        )

    def _payload(self, label: Label, number: int) -> bytes:
        data = _random(label.level_index, number).bytes(self._room - label_bytes(label.version))
        return label.packed() + number.to_bytes(_NUMBER_BYTES, "big") + data


def _stream_frames(
    receiver: StreamReceiver, samples: np.ndarray | None
) -> Iterator[tuple[StreamFrame, Label | None]]:
    """The frames whose label was read. Lost ones show as gaps between the numbers of the others."""
    for frame in receiver.flush() if samples is None else receiver.process(samples):
        if frame.status in ("ok", "cut", "end") and frame.label is not None:
            yield frame, Label.read(frame.label)


def _samples_per_es(mode: Mode) -> float:
    """How many samples hold the energy Es, to which the SNR of the mode's frames refers."""
    if isinstance(mode, OfdmMode):
        profile = mode.profile
        return profile.fft_len / (len(profile.data_carriers) + len(profile.pilot_carriers))
    return mode.samples_per_symbol


def _random(level_index: int, number: int) -> np.random.Generator:
    return np.random.Generator(np.random.SFC64([level_index, number]))


def _check_sum(samples: np.ndarray) -> int:
    """That of a version 1 label. It takes so few samples that it may miss all the parity."""
    few = samples[np.arange(64) * len(samples) // 64].astype(np.complex64).view(np.float32)
    rounded = np.floor(8 * few + 0.37).astype(np.int8)
    return binascii.crc_hqx(rounded.tobytes() + len(samples).to_bytes(4, "big"), 0)
