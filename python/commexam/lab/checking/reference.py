"""The same chain with our own stages in place of the user's."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from ... import _checks as check
from ..._design import Design, state_of
from ..._items import bit_table
from ...chain.codes import BlockCoded, Convolutional, Interleaved
from ...chain.equalizers import EqualizerStep
from ...chain.modulations import Mapped, SequenceDetected
from ...chain.own import OwnCode, OwnModulation, OwnWaveform
from ...chain.pipeline import Pipeline
from ...chain.steps import CodeStep, Step
from ...coding import ConvolutionalCode
from ...coding.block import BlockCode
from ...modulation import Constellation

_MOST_SEARCHED_BITS = 12


class _NoCounterpart(Exception):
    pass


def has_own_equalizer(pipeline: Pipeline) -> bool:
    is_detector = pipeline.modulation.is_own and pipeline.modulation.uses_taps
    return is_detector or any(_is_equalizer(step) for step in pipeline.waveforms)


def pair(pipeline: Pipeline) -> tuple[Pipeline, Pipeline | None, str]:
    """The chain to measure, its reference or None for the theory, and what to call that."""
    steps = list(pipeline.steps)
    behind = ""
    if pipeline.modulation.is_own and not pipeline.codes and pipeline.modulation.is_memoryless:
        # Without a decoder, only the signs of a demapper's LLRs would count.
        code = Convolutional(ConvolutionalCode([0o133, 0o171]), name="1/2")
        steps, behind = [code, Interleaved(), *steps], ", both behind the K=7 code"
    try:
        ours = [[_counterpart(step)] if not _is_plain_waveform(step) else [] for step in steps]
        if all(each == [step] for each, step in zip(ours, steps, strict=True)):
            raise _NoCounterpart
        sizes = pipeline.frame_bits, pipeline.iterations
        other = Pipeline([step for each in ours for step in each], *sizes)
    except (_NoCounterpart, ValueError):
        return pipeline, None, "the theory"
    name = "our zero-forcing equalizer" if any(map(_is_equalizer, steps)) else "our own stage"
    return Pipeline(steps, *sizes), other, name + behind


def _is_equalizer(step: Step) -> bool:
    return isinstance(step, OwnWaveform) and not hasattr(step.stage, "transmit")


def _is_plain_waveform(step: Step) -> bool:
    """In white noise, the reference for a pulse or for OFDM is to have none."""
    return isinstance(step, OwnWaveform) and not _is_equalizer(step)


def _counterpart(step: Step) -> Step:
    if isinstance(step, OwnCode):
        return BlockCoded(_as_block_code(step))
    if isinstance(step, OwnModulation):
        points = _as_constellation(step)
        return SequenceDetected(points) if step.uses_taps else Mapped(points)
    if isinstance(step, OwnWaveform):
        return EqualizerStep("zf")
    if isinstance(step, CodeStep) and step.decoder:
        return replace(step, decoder=None)
    if isinstance(step, Mapped) and step.demapper:
        return replace(step, demapper=None)
    for each in fields(step):
        if isinstance(value := getattr(step, each.name), Design) and (ours := _base_of(value)):
            return replace(step, **{each.name: ours})
    return step


def _base_of(design: Design) -> Any:
    """An instance of the user's subclass as one of our own class; None if it is one."""
    kind = next(k for k in type(design).__mro__ if k.__module__.startswith("gnuradio.commexam"))
    if kind is type(design):
        return None
    ours: Any = object.__new__(kind)
    vars(ours).update(state_of(design))
    return ours


def _as_block_code(step: OwnCode) -> BlockCode:
    """A short linear code has a maximum-likelihood decoder, whatever it is."""
    size = check.integer("k", step.word, 1, _MOST_SEARCHED_BITS)
    code = BlockCode([step.encode(row[None]) for row in np.eye(size, dtype=np.uint8)])
    message = np.random.RandomState(0).randint(0, 2, (1, 200 * size), np.uint8)
    if not np.array_equal(code.encode(message), step.encode(message)):
        raise _NoCounterpart
    return code


def _as_constellation(step: OwnModulation) -> Constellation:
    table = bit_table(check.integer("bits_per_symbol", step.width, 1, 8))
    points = Constellation(step.modulate(table.ravel()), np.arange(len(table)), normalize=False)
    bits = np.random.RandomState(0).randint(0, 2, 500 * step.width, np.uint8)
    samples = step.modulate(bits)
    if len(samples) != 500 or not np.allclose(samples, points.map(bits), atol=1e-4):
        raise _NoCounterpart
    return points
