"""The packet modems and the turbo decoder on arrays, and what a second worker adds."""

import argparse
import time
from collections.abc import Callable
from functools import cache, partial
from statistics import median
from typing import Any

import numpy as np
from gnuradio.commexam import Channel, Mode, TurboCode

from page import add_write_option, publish

#: A link Eb/N0 6 dB above each mode's threshold.
MODES = {"qpsk-1/2": 10, "16qam-1/2": 12.8, "ofdm-16qam-1/2": 13.8, "gmsk-1/2": 10}
STRONG_DB = 30
FRAMES = 64
ROUNDS = 21
HEADING = """\
| Mode | 6 dB above threshold | At 30 dB | On noise alone | Transmitter | Gain of two workers |
|---|--:|--:|--:|--:|--:|"""
TURBO_HEADING = "| Turbo `method` | Mbit/s |\n|---|--:|"


@cache
def samples(name: str, ebn0_db: float | None) -> np.ndarray:
    """Frames of 1000 bytes back to back, or without an Eb/N0 as much noise."""
    mode, random = Mode.named(name), np.random.default_rng(1)
    bursts = np.concatenate([mode.transmit(random.bytes(1000)) for _ in range(FRAMES)])
    if ebn0_db is None:
        return Channel(1, seed=1)(0 * bursts)
    variance = np.sum(abs(bursts) ** 2) / (8000 * FRAMES) / 10 ** (ebn0_db / 10)
    return Channel(variance, frequency_offset=mode.max_offset / 3, clock_ppm=20, seed=1)(bursts)


def receiving(name: str, ebn0_db: float | None) -> float:
    """MS/s per processor second."""
    stream, receiver = samples(name, ebn0_db), Mode.named(name).receiver()
    receiver(stream)
    start = time.process_time()
    frames = receiver(stream)
    seconds = time.process_time() - start
    if sum(frame.ok for frame in frames) < (0 if ebn0_db is None else 0.9 * FRAMES):
        raise RuntimeError(f"{name} loses frames")
    return len(stream) / seconds / 1e6


@cache
def prepared(name: str, workers: int) -> tuple[Any, np.ndarray]:
    stream = samples(name, MODES[name])
    return Mode.named(name).receiver(workers), np.tile(stream, max(1, (1 << 22) // len(stream)))


def sustained(name: str, workers: int) -> float:
    """MS/s by the clock, over a run of chunks."""
    (receiver, chunk), chunks, sound = prepared(name, workers), 0, 0
    receiver.process(chunk)  # An idle core takes a while to join in.
    start = time.perf_counter()
    while (seconds := time.perf_counter() - start) < 1.5:
        chunks, sound = chunks + 1, sound + sum(frame.ok for frame in receiver.process(chunk))
    if sound < 0.9 * FRAMES * chunks * len(chunk) / len(samples(name, MODES[name])):
        raise RuntimeError(f"{name} loses frames")
    return chunks * len(chunk) / seconds / 1e6


def transmitting(name: str) -> float:
    mode, payload = Mode.named(name), np.random.default_rng(1).bytes(1000)
    start = time.process_time()
    count = sum(len(mode.transmit(payload)) for _ in range(FRAMES))
    return count / (time.process_time() - start) / 1e6


def turbo_decoding(method: str) -> float:
    """Mbit/s per processor second: LTE, K=6144, 6 iterations, at an Eb/N0 of 1 dB."""
    code, random = TurboCode.lte(6144), np.random.default_rng(1)
    bits = random.integers(0, 2, FRAMES * 6144, dtype=np.uint8)
    mean = 4 / 3 * 10**0.1
    llrs = random.normal(mean * (2.0 * code.encode(bits) - 1), (2 * mean) ** 0.5).astype(np.float32)
    code.decode(llrs, method=method)
    start = time.process_time()
    decoded = code.decode(llrs, method=method)
    seconds = time.process_time() - start
    if np.mean(decoded.ravel() != bits) > 1e-4:
        raise RuntimeError(f"{method} gives wrong bits")
    return len(bits) / seconds / 1e6


def typical(measure: Callable[[], float], rounds: int = ROUNDS) -> str:
    return f"{median(measure() for _ in range(rounds)):.3g}"


def row(name: str) -> str:
    figures = [typical(partial(receiving, name, level)) for level in (MODES[name], STRONG_DB, None)]
    figures.append(typical(partial(transmitting, name)))
    figures.append(typical(lambda: sustained(name, 2) / sustained(name, 1), 3))
    return f"| `{name}` | {' | '.join(figures)} |"


if __name__ == "__main__":
    options = add_write_option(argparse.ArgumentParser(description=__doc__))
    publish(HEADING, (row(name) for name in MODES if options.only in name), options.write)
    methods = "max-log", "max-log-8bit"
    rows = (f"| `{method}` | {typical(partial(turbo_decoding, method))} |" for method in methods)
    publish(TURBO_HEADING, rows, options.write)
