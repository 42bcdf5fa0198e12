"""The stream link's receiver: it joins frames into a stream, and fills in the lost ones."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import fields, replace
from functools import partial
from itertools import compress
from math import log10
from operator import attrgetter

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from ..modulation import Pulse
from ..sync.frame import Frame
from ..sync.recovery import RecoveringReceiver
from . import payload
from .convolution import Convolution
from .frame import ChannelEstimate, StreamFrame, Tag
from .header import StreamHeader, read_label
from .layout import layout_of
from .synchronizer import StreamSynchronizer, TrackedFrame
from .transmitter import burst_symbols

MAX_FILL = 1 << 20
_NOISE_STEP = 1.25  # inside a frame, the noise variance is tagged again when it moves so far
_FIGURES = [field.name for field in fields(Frame)]
_EARLY = 100  # symbols by which a recording may start late and still count as whole


class StreamReceiver:
    """Samples to `StreamFrame`s, whatever the chunks are. `StreamLink.receiver` gives one."""

    def __init__(
        self, pulse: Pulse, rolloff: float, max_offset: float, equalize: bool, max_fill: int
    ) -> None:
        if equalize not in (True, False):
            raise ValueError(f"equalize must be True or False, not {equalize!r}")
        self._max_fill = check.integer("max_fill", max_fill, 0, 1 << 26)
        self._pulse, self._equalize = pulse, equalize
        self._synchronizer = RecoveringReceiver(
            partial(StreamSynchronizer, pulse.sps, rolloff, max_offset), checked=False
        )
        self._convolution = Convolution(rolloff)
        self._reset()

    def process(self, samples: ArrayLike) -> list[StreamFrame]:
        """Take the next chunk, which is not kept, and give the frames that it completes."""
        return self._joined(self._synchronizer.process(samples))

    def flush(self) -> list[StreamFrame]:
        """End the input, and be ready for another."""
        frames = self._joined(self._synchronizer.flush())
        self._reset()
        return frames

    def _reset(self) -> None:
        self._last: StreamHeader | None = None
        self._last_sample = 0  # where the last frame began
        self._paces: deque[float] = deque(maxlen=4)  # samples per item, between the last frames
        self._convolution.interrupt()

    def _joined(self, heard: list[Frame]) -> list[StreamFrame]:
        return [frame for each in heard for frame in self._frames_up_to(each)]

    def _frames_up_to(self, heard: Frame) -> Iterator[StreamFrame]:
        """The frames that were lost before this one, and then it."""
        if not isinstance(heard, TrackedFrame):
            yield StreamFrame(**vars(heard))
            return
        header, last = heard.header, self._last
        start = last.offset + last.length if last else 0
        restarted = last is not None and self._is_new_stream(heard, last)
        if restarted and last and last.length:
            # The old stream was broken off. Completing its frame keeps the chain's period.
            yield from _lost(heard.sample, start, start + -start % last.frame_len, last, None)
        if restarted or last is None:
            start = self._start_of_stream(heard)
        gap = header.offset - start
        excess = -(-max(gap - self._max_fill, 0) // header.frame_len)
        skipped = min(excess, gap // header.frame_len) * header.frame_len
        if restarted or gap:
            self._convolution.interrupt()

        frame = self._read(heard)
        frames = [*_lost(heard.sample, start + skipped, header.offset, header, frame.label), frame]
        if restarted or skipped:
            frames[0] = replace(frames[0], restarted=restarted, skipped=skipped)
        if restarted or last is None:
            self._paces.clear()
        else:
            self._paces.append((heard.sample - self._last_sample) / (header.offset - last.offset))
        self._last, self._last_sample = header, heard.sample
        yield from frames

    def _is_new_stream(self, heard: TrackedFrame, last: StreamHeader) -> bool:
        header, start = heard.header, last.offset + last.length
        fixed = attrgetter("frame_len", "training_len", "training_interval")
        if not last.length or header.offset < start or fixed(header) != fixed(last):
            return True
        # After a gap, a stream that kept a steady pace is where that pace has taken it.
        if (
            header.offset == start
            or not self._paces
            or np.ptp([*self._paces]) > 0.01 * self._paces[0]
        ):
            return False
        elapsed, pace = heard.sample - self._last_sample, self._paces[-1]
        is_late = elapsed > pace * (1.001 * (header.offset - last.offset) + header.frame_len / 2)
        return is_late and elapsed > 0.999 * pace * header.offset

    def _start_of_stream(self, heard: TrackedFrame) -> int:
        """0 if we were listening when the stream began, and otherwise a frame boundary."""
        header = heard.header
        whole, rest = divmod(header.offset, header.frame_len)
        symbols = (
            whole * burst_symbols(header._replace(length=header.frame_len), self._pulse) + rest
        )
        listened = (heard.sample - self._last_sample) / self._pulse.sps
        if header.offset <= self._max_fill and listened >= 0.999 * symbols - _EARLY:
            return 0
        return header.offset - rest if header.length else header.offset

    def _read(self, heard: TrackedFrame) -> StreamFrame:
        header, track, layout = heard.header, heard.track, layout_of(heard.header)
        label: bytes | None = b""
        if header.label_len:
            label = read_label(payload.equalized(heard, layout.label).symbols, header.label_len)
        figures = {name: getattr(heard, name) for name in _FIGURES}
        figures |= {"stream_offset": header.offset, "label": label}
        if not header.length:
            figures.update(status="end", snr_db=None)
            return StreamFrame(**figures)

        segments = layout.items
        if not any(sound := track.sound[segments.which].tolist()):
            self._convolution.interrupt()
            stop = header.offset + header.length
            return next(_lost(heard.sample, header.offset, stop, header, label))
        found = (payload.equalized if self._equalize else self._convolution)(heard, segments)
        items, erased = found.symbols, np.zeros(header.length, bool)
        if header.scale_db:
            items *= np.float32(header.scale)
        energy = header.scale**2
        noise = ((found.noise + found.power * track.phase_variance) * energy).tolist()
        if not all(sound):
            erased = (~track.sound[segments.which]).repeat(segments.lengths)
            items[erased] = 0
            self._convolution.interrupt()
        mean_noise = _mean(noise, sound)
        noise[0] = noise[0] if sound[0] else mean_noise  # The first item is always tagged.
        input_noise = _mean(track.noise[segments.which].tolist(), sound) * energy / found.energy
        figures["snr_db"] = 10 * log10(found.power * energy / input_noise)
        figures["evm"] = (mean_noise / (found.power * energy)) ** 0.5
        return StreamFrame(
            **figures,
            items=items,
            erased=erased,
            tags=_tags(header, found.taps, noise, sound),
            channel=found.taps[0],
            noise_variance=mean_noise,
            input_noise_variance=input_noise,
            _estimate=ChannelEstimate(
                track.responses,
                track.reach,
                track.tap_variance,
                track.noise,
                header.training_interval + header.training_len,
            ),
        )


def _lost(
    sample: int, start: int, stop: int, header: StreamHeader, label: bytes | None
) -> Iterator[StreamFrame]:
    """Frames of zeros for the items from `start` to `stop`."""
    while start < stop:
        count = min(stop - start, header.frame_len - start % header.frame_len)
        yield StreamFrame(
            "lost",  # type: ignore[arg-type]
            sample,
            items=np.zeros(count, np.complex64),
            erased=np.ones(count, bool),
            tags=[(0, "stream_offset", start), (0, "erasure", count)],
            stream_offset=start,
            label=label,
        )
        start += count


def _mean(values: list[float], sound: list[bool]) -> float:
    return sum(compress(values, sound)) / sum(sound)


def _tags(
    header: StreamHeader, taps: np.ndarray, noise: list[float], sound: list[bool]
) -> list[Tag]:
    """`noise` and `sound` have an entry for each segment, and `taps` has a row for all or each."""
    tags: list[Tag] = [(0, "stream_offset", header.offset)]
    step, rows, low, high = header.training_interval, len(taps), 0.0, 0.0
    if rows == 1 and all(sound) and max(noise) < _NOISE_STEP * min(noise):
        noise = [sum(noise) / len(noise)]
    for index, variance in enumerate(noise):
        if index < rows and (sound[index] or not index):
            tags.append((index * step, "channel", taps[index]))
        if not index or (sound[index] and (index < rows or not low < variance < high)):
            tags.append((index * step, "noise_variance", variance))
            low, high = variance / _NOISE_STEP, variance * _NOISE_STEP
        if not sound[index] and (not index or sound[index - 1]):
            stop = min([*sound, True].index(True, index) * step, header.length)
            tags.append((index * step, "erasure", stop - index * step))
    return tags
