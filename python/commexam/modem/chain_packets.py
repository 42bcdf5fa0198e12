"""Any chain as a packet mode: a CRC and the scrambler, the chain, and the stream link.

Each packet is a stream of its own. docs/frame-format.md describes it.
"""

import struct
from collections import Counter
from dataclasses import fields
from typing import Any, cast

import numpy as np

from .. import framing
from ..chain import Chain
from ..chain.chain import pipeline_of
from ..chain.identity import Signature
from ..chain.steps import Arrival, extended
from ..stream import StreamFrame, StreamLink
from ..stream.link import carrying
from ..sync.frame import Frame
from ..sync.receiver import Receiver
from .mode import Mode

VERSION = 1
_MARK = 0xC0 + VERSION
_LABEL = struct.Struct(">BHHH")  # the mark, the chain's signature, and the payload's length
_GUARD_ITEMS = 32
_SIGNED_BYTES = 256
_MAX_ITEMS = 1 << 24
_FIGURES = [each.name for each in fields(Frame) if each.name not in ("status", "symbols", "mode")]


class ChainMode(Mode):
    def __init__(self, chain: Chain, **options: Any) -> None:
        given = {name: value for name, value in options.items() if value is not None}
        for name in given.keys() - {"sps", "rolloff", "max_offset"}:
            raise ValueError(f"a chain has no mode option {name}; it has: sps, rolloff, max_offset")
        self._chain, self._options, self.link = chain, given, StreamLink(**given)
        self.name, self.pipeline = chain.name, pipeline_of(chain).sealed()
        self.samples_per_symbol, self.max_offset = self.link.sps, cast(float, self.link.max_offset)
        most_frames = max(1, int(_MAX_ITEMS / self.pipeline.frame_samples))
        most = most_frames * self.pipeline.frame_bits // 8 - framing.CRC_BYTES
        self.max_payload = min(framing.MAX_PAYLOAD, most)
        self.signature = Signature.of(self._items(bytes(min(_SIGNED_BYTES, self.max_payload))))

    def frames_for(self, length: int) -> int:
        return -(-framing.bits_with_crc(length) // self.pipeline.frame_bits)

    def receiver(self, workers: int = 1) -> Any:
        if workers != 1:
            raise ValueError(f"workers must be 1 for a chain, not {workers}")
        return _ChainReceiver(self)

    def _remade(self, options: dict[str, Any]) -> Mode:
        return ChainMode(self._chain, **options)

    def _siblings(self) -> list[Mode]:
        return [self]

    def _transmit(self, payload: bytes) -> np.ndarray:
        items = self._items(payload)
        link, frames = carrying(items, _GUARD_ITEMS, self.pipeline.bit_energy, **self._options)
        transmitter = link.transmitter()
        transmitter.set_label(_LABEL.pack(_MARK, *self.signature, len(payload)))
        burst = transmitter.process(np.pad(items, (0, frames * link.frame_len - len(items))))
        # Training that is raised above the items must not lift the mean power above 1.
        return burst / np.float32(max(1, np.mean(abs(burst) ** 2) ** 0.5))

    def _items(self, payload: bytes) -> np.ndarray:
        bits, size = framing.append_crc_and_scramble(payload), self.pipeline.frame_bits
        return self.pipeline.transmit(extended(bits, -len(bits) % size).reshape(-1, size))[0]


class _ChainReceiver(Receiver):
    def __init__(self, mode: ChainMode) -> None:
        self._mode = mode
        self._stream = mode.link.receiver(equalize=not mode.pipeline.uses_taps, max_fill=0)
        self.disturbances: Counter[str] = Counter()
        self._reset()

    def _reset(self) -> None:
        self._parts: list[StreamFrame] = []

    def _process(self, samples: np.ndarray) -> list[Frame]:
        return [frame for part in self._stream.process(samples) for frame in self._take(part)]

    def _flush(self) -> list[Frame]:
        return [frame for part in self._stream.flush() for frame in self._take(part)] + self._cut()

    def _take(self, part: StreamFrame) -> list[Frame]:
        if part.status == "bad_header" or (part.status in ("ok", "cut") and part.label is None):
            return [self._frame("bad_header", part)]
        if part.status not in ("ok", "cut"):
            return []
        label = part.label or b""
        mark, *signature, length = _LABEL.unpack(label) if len(label) == _LABEL.size else [0] * 4
        is_ours = mark == _MARK and self._mode.signature.matches(Signature(*signature))
        if not is_ours or length > self._mode.max_payload:
            return [*self._cut(), self._frame("other_chain", part)]
        held = sum(len(each.items) for each in self._parts)
        goes_on = part.stream_offset == held and all(each.label == label for each in self._parts)
        found = [] if goes_on else self._cut()
        if goes_on or not part.stream_offset:
            self._parts.append(part)
            frames = self._mode.frames_for(length)
            if (part.stream_offset or 0) + len(part.items) >= self._length(frames):
                found.append(self._decoded(frames, length))
        return found

    def _length(self, frames: int) -> int:
        return self._mode.pipeline.lengths(frames)[-1] + _GUARD_ITEMS

    def _decoded(self, frames: int, length: int) -> Frame:
        parts, self._parts, pipeline = self._parts, [], self._mode.pipeline
        items = np.concatenate([part.items for part in parts])
        n0 = float(np.mean([part.noise_variance or 0 for part in parts]))
        arrival = Arrival(items, np.asarray(parts[0].channel, complex), n0, is_measured=True)
        bits = pipeline.receive([arrival], frames).ravel()[: framing.bits_with_crc(length)]
        if (payload := framing.descramble_and_check(bits)) is None:
            return self._frame("bad_payload" if all(part.ok for part in parts) else "cut", parts[0])
        symbols = pipeline.symbols(arrival, frames).samples if pipeline.waveforms else items
        return self._frame("ok", parts[0], payload=payload, symbols=symbols[:-_GUARD_ITEMS])

    def _cut(self) -> list[Frame]:
        """The packet under way has lost its end."""
        parts, self._parts = self._parts, []
        return [self._frame("cut", first) for first in parts[:1]]

    def _frame(self, status: Any, part: StreamFrame, **found: Any) -> Frame:
        mode = None if status in ("bad_header", "other_chain") else self._mode.name
        figures = {name: getattr(part, name) for name in _FIGURES}
        return Frame(status, mode=mode, **figures | found)
