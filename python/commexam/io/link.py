"""Any end, opened as blocks that give or take the modem's samples."""

import threading
import time
from collections.abc import Iterable
from contextlib import ExitStack
from math import ceil
from typing import Any

import numpy as np

from .._streaming import Processor
from ..blocks._base import StreamBlock
from ..text.units import spelled
from . import ends
from .conversion import Meter, down_converter, up_converter
from .flow import held_open, one_burst, reader_source, writer_sink
from .radio.device import Device, Tuning
from .radio.pace import Pace
from .radio.soapy import SoapyRadio
from .radio.sound import SoundCard
from .radio.usrp import UsrpRadio
from .settings import AUDIO_RATE, Settings
from .stream import Annotation, Description, Writer

_DEVICES: dict[str, Any] = {"soapy": SoapyRadio, "uhd": UsrpRadio, "audio": SoundCard}
_SETTLING = 0.02  # seconds of zeros while a transmitter comes up
_HEAD_START = 0.25  # seconds of the signal that are made before any is sent
# Zeros follow the signal until it has left, since a driver sends only full buffers. These are
# the most that there can be, as a count and in seconds; after them the stream is just held open.
_TAIL_SAMPLES, _LONGEST_TAIL = 1 << 23, 3.0
_TAGGED_TAIL = 0.1  # seconds, for a radio that is told where the burst ends
_MARGIN = 0.5  # seconds for the delays that the clock cannot see
_CLOCKS_APART = 50e-6  # of two cheap radios
_WIDEST_USUAL_SEARCH = 0.1  # cycles per sample; every mode takes it
_LONGEST_READ = 0.1  # seconds
_RADIO_BUFFER = 1 << 20  # samples, to ride out the pauses of Python blocks


class _End(ExitStack):
    #: The blocks to connect in a row.
    blocks: list[Any]
    #: The modem's rate, if it is known.
    rate: float | None
    #: None unless the end is a radio or a sound card.
    tuning: Tuning | None = None
    #: The end's own samples for each of the modem's.
    ratio = 1.0

    @property
    def seconds_behind(self) -> float:
        """How far the computer has fallen behind a device, in all."""
        return round(self._pace.behind, 1) if self.tuning else 0.0

    def _open_device(self, end: str, settings: Settings, transmit: bool) -> Tuning:
        kind, _, arguments = end.partition(":")
        make = _DEVICES[kind.lower()]
        if settings.freq is None and make is not SoundCard:
            raise ValueError(f"{end} needs a frequency: give --freq, such as --freq 915M")
        if settings.sample_format is not None:
            raise ValueError(f"--format is for a recording, and {end} is not one")
        try:
            self._device: Device = make(arguments, transmit)
            self.tuning = tuning = self._device.set_up(settings)
        except (OSError, RuntimeError) as error:
            reason = " ".join(str(error).split())
            raise OSError(f"cannot use {end.removesuffix(':')}: {reason}") from None
        self._pace = Pace(tuning.name, tuning.rate, transmit)
        self.rate, self.ratio = tuning.modem_rate, tuning.rate / tuning.modem_rate
        return tuning


class Source(_End):
    """`timeout` ends a recording or ZMQ that has gone quiet."""

    def __init__(self, end: str, settings: Settings, timeout: float | None = None) -> None:
        super().__init__()
        #: The centre of the signal, if it is known.
        self.freq = settings.freq
        #: A line on how the end is tuned, or on the rate and centre that a recording states.
        self.summary: str | None = None
        if ends.is_device(end):
            tuning = self._open_device(end, settings, transmit=False)
            self._device.block.set_min_output_buffer(0, _RADIO_BUFFER)
            # Some drivers, such as Lime's, return only when they have all that was asked for.
            self._device.block.set_max_noutput_items(ceil(_LONGEST_READ * tuning.rate))
            self.freq, self.summary, self.meter = tuning.freq, str(tuning), Meter(bounded=True)
            path = tuning.rate, tuning.shift, tuning.modem_rate
            _compile(down_converter(Meter(bounded=True), *path))
            self.blocks = [*self._device.blocks, StreamBlock(down_converter(self.meter, *path))]
            return
        with ExitStack() as stack:
            reader = stack.enter_context(ends.open_reader(end, settings.sample_format))
            known = reader.description
            rate, shift, self.rate = settings.placed(end, known, reader.is_stereo)
            if known.centre is not None:
                self.freq = known.centre + shift
            if known.centre and rate:
                self.summary = f"{end}: {spelled(rate, 'S/s')}, centred on {spelled(known.centre)}"
            self.meter, self.ratio = Meter(reader.bounded), (rate or 1) / (self.rate or 1)
            converter = down_converter(self.meter, rate or 1, shift, self.rate or 1)
            self.blocks = [reader_source(reader, timeout, converter)]
            self.push(stack.pop_all())

    def check(self) -> None:
        """Call this while the graph runs. It raises if a device has stopped."""
        if self.tuning is not None:
            self._pace.observe(self._device.block.nitems_written(0), time.monotonic())

    def carrier_search(self, max_offset: float | None, usual: float) -> float:
        """`--max-offset` in cycles per sample. By default a radio allows for usual clock errors."""
        if max_offset is None:
            apart = _CLOCKS_APART * self.tuning.freq / self.tuning.modem_rate if self.tuning else 0
            return max(usual, min(apart, _WIDEST_USUAL_SEARCH))
        if max_offset <= 0.5:
            return max_offset
        if self.rate is None:
            raise ValueError(
                "--max-offset must be 0 to 0.5 cycles per sample; "
                "to give it in Hz, give --sample-rate too"
            )
        return max_offset / self.rate


class Sink(_End):
    """`length` is how many of the modem's samples will come."""

    def __init__(self, end: str, settings: Settings, length: int, pass_tags: bool = False) -> None:
        super().__init__()
        self._writer: Writer | None = None
        self.end, self._length = end, length
        #: The seconds that are known to have left a device, and those that must.
        self._sent = self._duration = 0.0
        self._release, self._has_all = threading.Event(), False
        if ends.is_device(end):
            converter = self._open_burst(self._open_device(end, settings, transmit=True))
        else:
            converter = self._open_writer(end, settings, pass_tags)
        if converter is not None:
            self.blocks.insert(0, StreamBlock(converter))
        #: Whether I and Q clip at 1.
        self.bounded = self._writer is None or self._writer.bounded

    @property
    def clipped(self) -> int:
        return (self._writer or self._last).clipped

    @property
    def samples(self) -> int:
        """How many the end has been given, at its own rate and without a device's padding."""
        return self._last.samples

    @property
    def seconds(self) -> float:
        """How long the signal lasts, if the rate is known, and else 0."""
        return self._length / self.rate if self.rate else 0

    @property
    def share(self) -> float:
        """How much of the transmission the end has taken. It is 1 only once all has left."""
        if self._writer is None:
            share, is_whole = self._sent / self._duration, self._sent >= self._duration
        else:
            share, is_whole = self.samples / (self._length * self.ratio or 1), self._last.has_ended
        return 1 if is_whole else min(share, 0.99)

    def check(self) -> bool:
        """Call this while the graph runs, and stop it on True: the signal has left the device.

        A driver drops its queue when the stream closes, so the graph is held open until then.
        """
        if self.tuning is None:
            return False
        moved, now = self._device.block.nitems_read(0), time.monotonic()
        if not self._has_all:
            self._pace.observe(moved, now)
            self._has_all = moved >= self._burst_length - self._device.leftover
        self._sent = max(self._sent, self._pace.seconds_sent(now, self._has_all))
        if self.share == 1:
            self._release.set()
        return self.share == 1

    def annotate(self, annotations: Iterable[Annotation]) -> None:
        """Their places are counted in the modem's samples."""
        if self._writer is not None:
            self._writer.annotate(scaled(annotation, self.ratio) for annotation in annotations)

    def cancel(self) -> None:
        """Release a block that waits for the other side."""
        self._release.set()
        if self._writer is not None:
            self._writer.cancelled.set()

    def _open_burst(self, tuning: Tuning) -> Processor | None:
        lead = ceil(_SETTLING * tuning.rate)
        signal = lead + ceil(self._length * self.ratio)
        longest = _TAGGED_TAIL if self._device.reads_length_tag else _LONGEST_TAIL
        self._burst_length = signal + min(_TAIL_SAMPLES, ceil(longest * tuning.rate))
        self._duration = signal / tuning.rate + _MARGIN
        head_start = min(_RADIO_BUFFER, ceil(_HEAD_START * tuning.rate))
        self._last: Any = one_burst(lead, self._burst_length, head_start)
        self.blocks = [self._last, held_open(self._release), *self._device.blocks]
        converter = up_converter(tuning.modem_rate, tuning.shift, tuning.rate)
        _compile(converter)
        return converter

    def _open_writer(self, end: str, settings: Settings, pass_tags: bool) -> Processor | None:
        kind, known = ends.written_kind(end, settings.sample_format), Description()
        if ends.is_mono(settings.sample_format):
            known = Description(AUDIO_RATE, 0, real=True)
        elif kind == "sigmf" and settings.freq is not None:
            known = Description(centre=settings.freq - (settings.lo_offset or 0))
        rate, shift, self.rate = settings.placed(end, known, is_stereo=kind == "wav")
        self.ratio = (rate or 1) / (self.rate or 1)
        converter = up_converter(self.rate or 1, shift, rate or 1)
        about = Description(rate, known.centre)
        opened = ends.open_writer(end, settings.sample_format, pass_tags, about)
        self._writer, self._last = self.enter_context(opened), writer_sink(opened)
        self.blocks = [self._last]
        return converter


def scaled(annotation: Annotation, ratio: float) -> Annotation:
    start, length = annotation[:2]
    return annotation._replace(start=round(start * ratio), length=int(length * ratio))


def _compile(converter: Processor | None) -> None:
    """Load the kernels now, because a radio does not wait."""
    if converter is not None:
        converter(np.zeros(100, np.complex64))
