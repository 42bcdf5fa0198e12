"""How a block is described to the contract test. Each file of `tests/contract` lists `CASES`."""

import runpy
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from gnuradio import commexam, gr

from . import ROOT, noise, random_bits
from .graphs import sink, source, tags_of


@dataclass(frozen=True)
class Case:
    #: The block's name, then anything that tells this case from others.
    name: str
    make: Callable
    #: The length of the first output for so many items of the first input: the stated rule.
    length: Callable[[int], int]
    #: Where a tag on an input item lands; by default, in proportion. None: it is dropped.
    tag_index: Callable[[int], int | None] | None = None
    #: (rng, count) to the input, or a list of inputs; by default random, of the ports' types.
    signal: Callable | None = None
    #: The items of the long test stream: an odd number, enough for several frames or windows.
    count: int = 3001
    #: The input items after which NaN or infinity must have stopped changing the output.
    recovery: int = 1000
    #: How far float outputs may differ between chunk sizes, and after recovery.
    tolerance: float = 0.0
    #: For a setter's name, from a generator to arguments that keep the length rule true.
    setters: dict[str, Callable] = field(default_factory=dict)

    def inputs(self, block, count):
        rng = np.random.default_rng(7)
        if self.signal:
            signals = self.signal(rng, count)
            return signals if isinstance(signals, list) else [signals]
        step = block._worker._step
        return [
            _random(rng, kind, -(-count * size // step[0]))
            for kind, size in zip(block._worker._inputs, step, strict=True)
        ]


def all_cases():
    files = sorted((ROOT / "tests/contract").glob("cases_*.py"))
    return [case for file in files for case in runpy.run_path(str(file))["CASES"]]


def run(case, count=None, chunk=None, tags=(), spoil=None, block=None, start=None):
    """The outputs, and the tags on the first."""
    block = block or case.make()
    if chunk:
        block.set_max_noutput_items(chunk)
    graph, kinds = gr.top_block(), block._worker._outputs[: block._worker._exposed]
    inputs = case.inputs(block, case.count if count is None else count)
    if spoil:
        spoil(inputs)
    feed = getattr(case.signal, "connect", _connect_streams)
    feed(graph, block, inputs, tags)
    sinks = [sink(kind) for kind in kinds]
    for port, collector in enumerate(sinks):
        graph.connect((block, port), collector)
    if start:
        start.wait(60)
    commexam.run(graph)
    outputs = [
        np.array(collector.data(), kind.base).reshape(-1, *kind.shape)
        for collector, kind in zip(sinks, kinds, strict=True)
    ]
    return outputs, tags_of(sinks[0])


def run_all_in_threes():
    """Three instances that run side by side must give what a fourth gives alone, afterwards."""
    for case in all_cases():
        blocks, start = [case.make() for _ in range(3)], threading.Barrier(3)
        with ThreadPoolExecutor(3) as pool:
            together = list(pool.map(partial(run, case, None, None, (), None, start=start), blocks))
        alone = run(case)[0]
        for outputs, _ in together:
            for got, wanted in zip(outputs, alone, strict=True):
                np.testing.assert_allclose(
                    got, wanted, case.tolerance, case.tolerance, err_msg=case.name
                )


def _connect_streams(graph, block, inputs, tags):
    for port, items in enumerate(inputs):
        graph.connect(source(items, () if port else tags), (block, port))


def whole(frame_in, frame_out=1):
    """The length rule of a block that completes a partial last frame."""
    return lambda count: -(-count // frame_in) * frame_out


def _random(rng, kind, count):
    size = count * int(np.prod(kind.shape))
    makers = {"u": random_bits, "f": lambda *a: noise(*a, 8).real.copy(), "c": noise}
    return makers[kind.base.kind](rng, size).reshape(-1, *kind.shape)
