"""How a block is described to the contract test. Each file of `tests/contract` lists `CASES`."""

import runpy
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from . import ROOT, noise, random_bits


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


def whole(frame_in, frame_out=1):
    """The length rule of a block that completes a partial last frame."""
    return lambda count: -(-count // frame_in) * frame_out


def _random(rng, kind, count):
    size = count * int(np.prod(kind.shape))
    makers = {"u": random_bits, "f": lambda *a: noise(*a, 8).real.copy(), "c": noise}
    return makers[kind.base.kind](rng, size).reshape(-1, *kind.shape)
