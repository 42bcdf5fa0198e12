"""Times one of our blocks and its stock peer in the same kind of flowgraph."""

import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from statistics import median
from typing import Any
from unittest.mock import patch

import numpy as np
from gnuradio import blocks, commexam, gr
from scipy import signal

_BUFFER_ITEMS = 1 << 18
_LEAST_AGREEMENT = 0.9


@dataclass(frozen=True)
class Runner:
    """One side of a comparison: `items`, repeated, go through the blocks that `make` gives."""

    label: str
    make: Callable[[], Sequence[Any]]
    items: Callable[[], np.ndarray]
    #: The input items in one unit of the comparison, such as 2 LLRs per message bit.
    items_a_unit: float = 1
    #: The type of the output, if it is not bytes, floats or complex samples by its size.
    output_type: Any = None
    #: Takes the blocks and their output after one pass, and says whether they did their job.
    #: Without it, the two sides' outputs must agree.
    check: Callable[[Sequence[Any], np.ndarray], bool] | None = None


@dataclass(frozen=True)
class Comparison:
    ours: Runner
    stock: Runner
    unit: str
    #: The least ratio that we want. `speed.py` names the rows that stay below it.
    target: float


def verify(comparison: Comparison) -> None:
    """A side that is fast because it gives wrong output must not get into a table."""
    runners = comparison.ours, comparison.stock
    passes = [_one_pass(runner) for runner in runners]
    for runner, (chain, output) in zip(runners, passes, strict=True):
        if runner.check and not runner.check(chain, output):
            raise RuntimeError(f"{runner.label} gives wrong output")
    if not all(runner.check for runner in runners):
        score = agreement(*(output for _, output in passes))
        if score < _LEAST_AGREEMENT:
            raise RuntimeError(f"{runners[0].label} and its peer agree to only {score:.2f}")


def agreement(first: np.ndarray, second: np.ndarray) -> float:
    """The correlation coefficient at the best delay: 1 for outputs that differ only in scale."""
    length = min(len(first), len(second))
    if 2 * length <= max(len(first), len(second)):
        return 0.0
    first, second = (part[:length] - part[:length].mean() for part in (first + 0j, second + 0j))
    peak = abs(signal.correlate(first, second, method="fft")).max()
    return float(peak / (np.linalg.norm(first) * np.linalg.norm(second) + 1e-300))


def measure(comparison: Comparison, seconds: float = 1.0, rounds: int = 5) -> tuple[float, ...]:
    """The medians of our rate, the stock rate and their ratio, over rounds that take turns."""
    verify(comparison)
    ours, stock = _timer(comparison.ours, seconds, [False]), _timer(comparison.stock, seconds)
    rates = [(ours(), stock()) for _ in range(rounds)]
    return *map(median, zip(*rates, strict=True)), median(ours / stock for ours, stock in rates)


def _timer(
    runner: Runner, seconds: float, settings: Sequence[bool] = (False, True)
) -> Callable[[], float]:
    """Gives the rate of a run of about `seconds`, with the faster setting of `_time`'s `inside`."""
    items, count = runner.items(), 1 << 17
    while (taken := _time(runner, items, count, False)) < seconds / 4:
        count *= 4
    inside = False
    if True in settings and any(isinstance(block, gr.hier_block2) for block in runner.make()):
        inside = min(settings, key=lambda inside: _time(runner, items, count, inside))
    count = int(count * seconds / taken)
    return lambda: count / _time(runner, items, count, inside) / runner.items_a_unit


def _time(runner: Runner, items: np.ndarray, count: int, inside: bool) -> float:
    """Both sides get large buffers; with `inside`, so do the parts of a hierarchical block."""
    with _large_buffers_inside() if inside else nullcontext():
        chain = runner.make()
    outputs = chain[-1].output_signature()
    sinks = [blocks.null_sink(outputs.sizeof_stream_item(0))] if outputs.min_streams() else []
    return _run(items, count, chain, sinks)


def _one_pass(runner: Runner) -> tuple[Sequence[Any], np.ndarray]:
    items, chain = runner.items(), runner.make()
    size = chain[-1].output_signature().sizeof_stream_item(0)
    with tempfile.NamedTemporaryFile() as file:
        sink = blocks.file_sink(size, file.name)
        _run(items, len(items), chain, [sink])
        sink.close()
        sink.do_update()
        usual = {1: np.uint8, 4: np.float32}.get(size, np.complex64)
        return chain, np.fromfile(file.name, runner.output_type or usual)


def _run(items: np.ndarray, count: int, chain: Sequence[Any], sinks: Sequence[Any]) -> float:
    with tempfile.NamedTemporaryFile() as file:  # several times as fast as a vector source
        items.tofile(file.name)
        source = blocks.file_source(items.itemsize, file.name, True)
    graph, head = gr.top_block(), blocks.head(items.itemsize, count)
    _enlarge(source, head, *chain)
    graph.connect(source, head, *chain, *sinks)
    start = time.perf_counter()
    commexam.run(graph)
    return time.perf_counter() - start


def _enlarge(*ends: Any) -> None:
    for end in ends:
        block, port = end if isinstance(end, tuple) else (end, 0)
        if isinstance(block, gr.block) and block.output_signature().max_streams():
            item_bytes = block.output_signature().sizeof_stream_item(port)
            block.set_min_output_buffer(port, min(_BUFFER_ITEMS, 8 * _BUFFER_ITEMS // item_bytes))


def _large_buffers_inside() -> Any:
    connect = gr.hier_block2.connect

    def connect_enlarged(graph: Any, *ends: Any) -> None:
        _enlarge(*ends[:-1])
        connect(graph, *ends)

    return patch.object(gr.hier_block2, "connect", connect_enlarged)


def random_bits(count: int = 1 << 18) -> np.ndarray:
    return np.random.default_rng(1).integers(0, 2, count, dtype=np.uint8)


def noise(count: int = 1 << 18, variance: float = 1.0) -> np.ndarray:
    parts = np.random.default_rng(2).normal(0, (variance / 2) ** 0.5, 2 * count)
    return parts.astype(np.float32).view(np.complex64)
