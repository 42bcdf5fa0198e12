"""The pipeline of a name without bars, such as `16qam-3/4-ofdm`, or of a `Scheme`'s arguments.

The form leaves the interleaving, the guards and the frame to us. They are part of the test frames
of `bert`, which are a released format, so they must stay as they are.
"""

from dataclasses import replace
from typing import Any, NamedTuple

from .. import _checks as check
from .._design import changed
from ..coding import ConvolutionalCode
from ..modulation import Constellation
from . import adapters
from .codes import Convolutional, IdeallyInterleaved, Interleaved
from .equalizers import EqualizerStep
from .modulations import Cancelling, Mapped, Orthogonal, SequenceDetected, TrellisCoded
from .options import Options
from .pipeline import MAX_FRAME_BITS, USUAL_FRAME_BITS, Pipeline
from .steps import Step, WaveformStep
from .waveforms import Spread, SymbolsInterleaved

RECEIVERS = (*adapters.WAVEFORMS, *adapters.DETECTORS)


class Paths(NamedTuple):
    """What the form must know of the channel."""

    taps: int = 1
    fades: bool = False


def has_independent_symbols(pipeline: Pipeline, paths: Paths) -> bool:
    """Whether each symbol meets its own noise and fading, and no interference."""
    is_calm = all(
        step.is_transparent and (not paths.fades or isinstance(step, Spread | SymbolsInterleaved))
        for step in pipeline.waveforms
    )
    return is_calm and paths.taps == 1 and pipeline.modulation.is_memoryless


def has_independent_bits(pipeline: Pipeline, paths: Paths) -> bool:
    step = pipeline.modulation
    if not (isinstance(step, Mapped | Orthogonal) and has_independent_symbols(pipeline, paths)):
        return False
    return step.width == 1 or (step.points == Constellation.named("qpsk") and not paths.fades)


def assembled(
    signal: Any, code: Any, receiver: str | None, options: Options, paths: Paths
) -> Pipeline:
    if receiver in adapters.ANTENNAS:
        receiver, options.left["antennas"] = None, receiver
    receiver = receiver and check.choice("its receiver", receiver, RECEIVERS)
    is_iterative = isinstance(signal, Constellation) and isinstance(code, ConvolutionalCode)
    if (
        is_iterative
        and receiver in ("mlse", "mmse")
        and (turns := options.take("iterations")) is not None
    ):
        return _turbo_equalized(signal, code, receiver, turns, options)
    inner = _signal_steps(signal, receiver, options, paths)
    bare = Pipeline(inner, None)
    if isinstance(bare.modulation, TrellisCoded) and not has_independent_symbols(bare, paths):
        inner.insert(1, SymbolsInterleaved(True, name="interleave"))
    if code is None:
        return Pipeline(inner, options.take("frame_bits", USUAL_FRAME_BITS))
    outer = adapters.code_step(code, options, bare.modulation.gives_llrs)
    if not (outer.hard or bare.modulation.gives_llrs):
        raise ValueError("this receiver gives no LLRs, so decisions must be hard")
    is_open = isinstance(outer, Convolutional) and not code.frame_bits
    bits = options.take("frame_bits", USUAL_FRAME_BITS) if is_open else outer.word
    pipeline = Pipeline([outer, *inner], bits)
    if has_independent_bits(bare, paths):
        return pipeline
    interleaver = IdeallyInterleaved(bits=pipeline.sizes[-1], name="interleave")
    return Pipeline([outer, interleaver, *inner], bits)


def _signal_steps(signal: Any, receiver: str | None, options: Options, paths: Paths) -> list[Step]:
    has_points = isinstance(signal, Constellation | adapters.TcmCode)
    is_detector = receiver in adapters.DETECTORS or (
        receiver in adapters.EQUALIZERS and not has_points
    )
    modulation = adapters.modulation_step(signal, receiver if is_detector else None, options)
    if isinstance(modulation, SequenceDetected):
        return [replace(modulation, guard=8 * paths.taps)]
    if antennas := options.left.pop("antennas", None):
        words = [antennas, receiver] if receiver and not is_detector else [antennas]
        return [modulation, *(adapters.waveform_step(word, options) for word in words)]
    waveform: WaveformStep | None = None
    if receiver and not is_detector:
        waveform = adapters.waveform_step(receiver, options)
    elif has_points and paths.taps > 1:
        waveform = EqualizerStep(None, 1, name="slicer")
    if isinstance(waveform, EqualizerStep):
        waveform = replace(waveform, guard=waveform.ntaps + paths.taps)
    return [modulation, waveform] if waveform else [modulation]


def _turbo_equalized(
    points: Constellation, code: ConvolutionalCode, receiver: str, iterations: int, options: Options
) -> Pipeline:
    """The frames are terminated, and lengthened until their code bits fill whole symbols."""
    if not (bits := code.frame_bits):
        given = options.take("frame_bits", USUAL_FRAME_BITS)
        least = -(-check.integer("frame_bits", given, 1, MAX_FRAME_BITS) // code.k) * code.k
        ending = "terminated" if code.termination == "streaming" else code.termination
        code = changed(code, termination=ending)
        sizes = range(least, least + 64 * code.k, code.k)
        fitting = (n for n in sizes if code.encoded_length(n) % points.bits_per_symbol == 0)
        code = changed(code, frame_bits=(bits := next(fitting, sizes[-1])))
    name, symbols = (
        f"{adapters.name_of(points)}, {receiver}",
        code.encoded_length(bits) // points.bits_per_symbol,
    )
    detector: Step = SequenceDetected(points, 0, name=name)
    if receiver == "mmse":
        detector = Cancelling(points, 0, max(symbols, 1), name=name)
    outer = Convolutional(code, name=adapters.name_of(code))
    return Pipeline([outer, Interleaved(name="interleave"), detector], bits, iterations)
