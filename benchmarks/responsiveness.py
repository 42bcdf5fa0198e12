"""How soon a first sample, and a short frame, come out."""

import argparse
import subprocess
import sys
import time
from collections.abc import Iterator
from statistics import median

import numpy as np
from gnuradio import commexam, gr
from gnuradio.commexam.io.flow import reader_source
from gnuradio.commexam.io.stream import Reader

from page import add_write_option, publish

HEADING = """\
| Time | Milliseconds |
|---|--:|"""
MODES = ["16qam-1/2", "ofdm-qpsk-1/2"]
ROUNDS = 7


class PacedReader(Reader):
    """Hands samples over as a radio does: a millisecond's worth, once it has passed."""

    def __init__(self, samples: np.ndarray, rate: float) -> None:
        self._samples, self._rate, self._given = samples, rate, 0
        self.started = 0.0

    def read(self) -> np.ndarray | None:
        self.started = self.started or time.perf_counter()
        start, self._given = self._given, self._given + int(self._rate / 1000)
        time.sleep(max(0.0, self.started + self._given / self._rate - time.perf_counter()))
        return self._samples[start : self._given] if start < len(self._samples) else None

    def close(self) -> None:
        pass


def start_up(mode: str) -> float:
    command = [sys.executable, "-m", "gnuradio.commexam", "tx", __file__, "--mode", mode, "--to=-"]
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        process.stdout.read(8)
        taken = time.perf_counter() - started
        process.stdout.read()
    return taken


def latency(mode: str, rate: float) -> float:
    """From the time of a burst's last sample to the delivery of its frame."""
    lead = int(rate / 10)
    burst = commexam.Mode.named(mode).transmit(bytes(32))
    reader = PacedReader(commexam.Channel(1e-4)(np.pad(burst, lead)), rate)
    arrivals: list[float] = []
    graph = gr.top_block()
    receiver = commexam.packet_receiver(
        mode, on_frame=lambda _: arrivals.append(time.perf_counter())
    )
    graph.connect(reader_source(reader), receiver)
    commexam.run(graph)
    return arrivals[0] - reader.started - (lead + len(burst)) / rate


def rows() -> Iterator[str]:
    for mode in MODES:
        taken = median(start_up(mode) for _ in range(ROUNDS))
        yield f"| `commexam tx --mode {mode}`, from launch to first sample | {1e3 * taken:.0f} |"
    for mode in MODES:
        for rate, label in ((48e3, "48 kS/s"), (2e6, "2 MS/s")):
            taken = median(latency(mode, rate) for _ in range(ROUNDS))
            yield f"| `{mode}` at {label}, from a frame's end to its delivery | {1e3 * taken:.1f} |"


if __name__ == "__main__":
    options = add_write_option(argparse.ArgumentParser(description=__doc__))
    publish(HEADING, (row for row in rows() if options.only in row), options.write)
