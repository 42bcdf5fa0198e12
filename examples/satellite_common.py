"""What the satellite examples share: the steps from a WAV file to the frames after a sync word."""

import argparse
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np
from gnuradio import blocks, commexam, gr
from satellite_sync import Sliding

CCSDS_SYNC = "1ACFFC1D"
SYNC_BITS = 32
MAX_RATE = 384_000
MAX_FRAME_BYTES = 65536
SOURCES = {"u": blocks.vector_source_b, "f": blocks.vector_source_f, "c": blocks.vector_source_c}


def open_wav(path: str, baud: float, carrier: float | None = None) -> blocks.wavfile_source:
    """A source of the recording, if that can hold such a signal."""
    if not 300 <= baud <= 100_000:
        raise ValueError(f"--baud must be from 300 to 100000, not {baud:g}")
    if not Path(path).is_file():
        raise ValueError(f"there is no file {path}")
    try:
        wav = blocks.wavfile_source(path, False)
    except RuntimeError:
        raise ValueError(f"{path} is empty or not a WAV file") from None
    if wav.channels() != 1:
        raise ValueError(f"{path} has {wav.channels()} channels: it must be mono audio")
    rate = wav.sample_rate()
    if not 3 * baud <= rate <= MAX_RATE:
        raise ValueError(f"{path} has a sample rate of {rate}: need {3 * baud:g} to {MAX_RATE} Hz")
    low, high = baud / 2, (rate - baud) / 2
    if carrier is not None and not low <= carrier <= high:
        raise ValueError(f"--carrier must be from {low:g} to {high:g} Hz, not {carrier:g}")
    return wav


def frame_bytes(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= MAX_FRAME_BYTES):
        raise argparse.ArgumentTypeError(f"must be from 1 to {MAX_FRAME_BYTES}, not {text}")
    return int(text)


def bits_of(text: str) -> np.ndarray:
    return np.unpackbits(np.frombuffer(bytes.fromhex(text), np.uint8))


class Synchroniser(gr.sync_block):
    """A sink that passes audio through `stages`, and keeps what comes out."""

    def __init__(self, stages: Sequence[Sliding]) -> None:
        super().__init__("synchroniser", [np.float32], None)
        self.stages, self.outputs, self.error = stages, [], None

    def take(self, chunk: np.ndarray, is_last: bool = False) -> None:
        for stage in self.stages:
            chunk = stage.process(chunk, is_last)
        self.outputs.append(chunk)

    def work(self, inputs: list[np.ndarray], outputs: list[np.ndarray]) -> int:
        try:
            self.take(inputs[0])
        except Exception as error:  # in a Python block, it would hang the graph
            self.error = error
            return -1
        return len(inputs[0])


def synchronised(wav: blocks.wavfile_source, *stages: Sliding) -> np.ndarray:
    """The symbols of the whole recording."""
    graph, sink = gr.top_block(), Synchroniser(stages)
    graph.connect(wav, sink)
    graph.run()
    if sink.error:
        raise sink.error
    sink.take(np.empty(0, np.float32), is_last=True)
    return np.concatenate(sink.outputs)


def through(items: np.ndarray, *chain: gr.hier_block2) -> np.ndarray:
    """The bits that blocks in a row make of bits, soft bits or samples."""
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    graph.connect(SOURCES[items.dtype.kind](items.ravel()), *chain, sink)
    commexam.run(graph)
    return np.array(sink.data(), np.uint8)


def decode_both_pairings(soft_bits: np.ndarray, decoder: Callable[[], list]) -> list[np.ndarray]:
    """Nothing marks the first code bit of a pair, so a second decoder starts one bit later."""
    return [through(soft_bits[skipped:], *decoder()) for skipped in (0, 1)]


def after_sync(
    streams: Iterable[np.ndarray], sync: str, tolerance: int
) -> list[tuple[int, np.ndarray]]:
    """For each sync word in any of the streams, in order: its wrong bits, and all that follows."""
    found, word = [], bits_of(sync).view(np.int8)
    for bits in streams:
        if len(bits) >= SYNC_BITS:
            wrong = word.sum() + np.correlate(bits.view(np.int8), 1 - 2 * word)
            starts = np.flatnonzero(wrong <= tolerance)
            found += [(at, int(wrong[at]), bits[at + SYNC_BITS :]) for at in starts]
    return [(wrong, rest) for _, wrong, rest in sorted(found, key=lambda hit: hit[0])]


def descrambler(frame_bits: int | None = None) -> commexam.scrambler:
    return commexam.scrambler(commexam.Scrambler([1, 3, 5, 8], frame_bits=frame_bits))


def ccsds_frames(streams: Iterable[np.ndarray], length: int) -> list[str]:
    """The `length` descrambled bytes after each sync word, in hex."""
    size = 8 * length
    frames = [rest[:size] for _, rest in after_sync(streams, CCSDS_SYNC, 1) if len(rest) >= size]
    clear = through(np.array(frames, np.uint8), descrambler(size))
    return [np.packbits(frame).tobytes().hex() for frame in clear.reshape(-1, size)]


def show(parser: argparse.ArgumentParser, decode: Callable[..., list[str]]) -> None:
    """Print a line for each frame that `decode` finds, given the command line."""
    arguments, output = parser.parse_args(), os.dup(1)
    os.dup2(2, 1)  # GNU Radio logs to standard output
    try:
        lines = decode(**vars(arguments))
    except ValueError as error:
        parser.error(str(error))
    finally:
        os.dup2(output, 1)
    for line in lines:
        print(line)
    print(f"frames found: {len(lines)}", file=sys.stderr)
