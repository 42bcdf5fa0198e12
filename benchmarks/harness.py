"""Times one of our blocks and its stock peer in the same kind of flowgraph."""

import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import median
from typing import Any

import numpy as np
from gnuradio import blocks, commexam, gr

_BUFFER_ITEMS = 1 << 18


@dataclass(frozen=True)
class Runner:
    """One side of a comparison: `items`, repeated, go through the blocks that `make` gives."""

    label: str
    make: Callable[[], Sequence[Any]]
    items: Callable[[], np.ndarray]
    #: The input items in one unit of the comparison, such as 2 soft bits a message bit.
    items_a_unit: float = 1


@dataclass(frozen=True)
class Comparison:
    ours: Runner
    stock: Runner
    unit: str
    target: float


def measure(comparison: Comparison, seconds: float = 1.0, rounds: int = 5) -> tuple[float, ...]:
    """The medians of our rate, the stock rate and their ratio, over rounds that take turns."""
    sides = [(runner, runner.items()) for runner in (comparison.ours, comparison.stock)]
    counts = [_count_for(runner, items, seconds) for runner, items in sides]
    rates = [
        [n / _time(*side, n) / side[0].items_a_unit for side, n in zip(sides, counts, strict=True)]
        for _ in range(rounds)
    ]
    return *map(median, zip(*rates, strict=True)), median(ours / stock for ours, stock in rates)


def _count_for(runner: Runner, items: np.ndarray, seconds: float) -> int:
    count = 1 << 17
    _time(runner, items, count)  # compiles the kernels
    while (taken := _time(runner, items, count)) < seconds / 4:
        count *= 4
    return int(count * seconds / taken)


def _time(runner: Runner, items: np.ndarray, count: int) -> float:
    """Both sides get large buffers, which also speed up stock blocks."""
    graph, chain = gr.top_block(), runner.make()
    with tempfile.NamedTemporaryFile() as file:  # several times as fast as a vector source
        items.tofile(file.name)
        source = blocks.file_source(items.itemsize, file.name, True)
    head = blocks.head(items.itemsize, count)
    for block in (source, head, *chain):
        if isinstance(block, gr.block):
            block.set_min_output_buffer(0, _BUFFER_ITEMS)
    graph.connect(source, head, *chain)
    outputs = chain[-1].output_signature()
    if outputs.min_streams():
        graph.connect(chain[-1], blocks.null_sink(outputs.sizeof_stream_item(0)))
    start = time.perf_counter()
    commexam.run(graph)
    return time.perf_counter() - start


def random_bits(count: int = 1 << 18) -> np.ndarray:
    return np.random.default_rng(1).integers(0, 2, count, dtype=np.uint8)


def noise(count: int = 1 << 18, variance: float = 1.0) -> np.ndarray:
    parts = np.random.default_rng(2).normal(0, (variance / 2) ** 0.5, 2 * count)
    return parts.astype(np.float32).view(np.complex64)
