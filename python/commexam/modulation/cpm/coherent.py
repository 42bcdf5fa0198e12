"""Coherent CPM demodulation on the trellis of the tilted phase.

Shifting the lowest tone to 0 Hz makes the trellis the same at every step, and halves its states
for an odd numerator of h. A state is the phase of the finished pulses and the levels under way.
"""

from collections.abc import Callable

import numpy as np

from ..._streaming import Cascade, FrameProcessor, Processor
from ...dsp.mixer import Mixer
from ...trellis import Trellis
from ...trellis.forward_backward import ForwardBackward, bcjr_stream
from ...trellis.metric import Metric
from ...trellis.stream import unpacker
from ...trellis.viterbi import PathSearch, viterbi_stream
from ..shapes import gray
from .stages import Aligned, projector
from .tables import PhaseTables

MAX_BRANCHES = 4096
_LARGEST = 1e25  # keeps path metrics within float32


def phase_trellis(cpm: PhaseTables) -> Trellis:
    """Output o is word `o % M^length`, sent from phase state `o // M^length`."""
    order, phases, words = cpm.order, cpm.index.denominator, len(cpm.words)
    if phases * words > MAX_BRANCHES:
        raise ValueError(
            f"index {cpm.index} gives a trellis of {phases * words} branches (its denominator "
            f"times order ** length), and the most is {MAX_BRANCHES}: choose a simpler fraction, "
            "or the non-coherent demodulator"
        )
    memory = words // order
    phase, under_way = np.divmod(np.arange(phases * memory)[:, None], memory)
    level = np.argsort(gray(order))
    if cpm.precoded:  # all the differences so far add up to the last level
        level = (level - phase - cpm.words.sum(axis=1)[under_way]) % order
    word = under_way * order + level
    return Trellis((phase + word // memory) % phases * memory + word % memory, phase * words + word)


def demodulator(cpm: PhaseTables) -> Processor:
    # Paths lie about h apart, so what this leaves out is 30 dB below their distance.
    trellis = phase_trellis(cpm)
    projection, metric = signal_space(cpm, negligible=0.03 * min(float(cpm.index), 0.5))
    labels = viterbi_stream(PathSearch(trellis, metric), traceback_depth(cpm))
    return _aligned(cpm, Cascade(projection, labels, unpacker(cpm.bits_per_symbol)))


def soft_demodulator(
    cpm: PhaseTables, noise_variance: Callable[[], float], method: str
) -> Processor:
    """Samples to LLRs. `noise_variance` is called for each chunk, so that it can change."""

    def weighted(observed: np.ndarray) -> np.ndarray:
        scaled = np.multiply(observed, 2 / noise_variance(), dtype=float)
        return scaled.clip(-_LARGEST, _LARGEST).astype(np.float32)

    trellis = phase_trellis(cpm)
    projection, metric = signal_space(cpm)
    weigher = FrameProcessor(weighted, (1, np.float32), (1, np.float32))
    llrs = bcjr_stream(ForwardBackward(trellis, metric, method=method), traceback_depth(cpm))
    return _aligned(cpm, Cascade(projection, weigher, llrs))


def signal_space(cpm: PhaseTables, negligible: float = 1e-4) -> tuple[Processor, Metric]:
    """The projection of samples on the span of the waveforms, and the branch metric -Re<r, s>.

    Axes along which the waveforms spread less than `negligible` times the most are left out.
    """
    tilt = float(cpm.index) * (cpm.order - 1) / (2 * cpm.sps)
    shapes = np.exp(1j * (cpm.word_phases + 2 * np.pi * tilt * np.arange(cpm.sps)))
    phasors = np.exp(2j * np.pi * float(cpm.index) * np.arange(cpm.index.denominator))
    waveforms = np.kron(phasors[:, None], shapes).view(float)
    _, sizes, basis = np.linalg.svd(waveforms, full_matrices=False)
    basis = np.ascontiguousarray(basis[sizes > negligible * sizes[0]])
    return Cascade(Mixer(tilt), projector(basis.view(complex))), Metric.linear(-waveforms @ basis.T)


def traceback_depth(cpm: PhaseTables) -> int:
    """The steps after which survivors have merged; close phase states need more."""
    return min(16 + 8 * cpm.length + 4 * cpm.index.denominator, 256)


def _aligned(cpm: PhaseTables, inner: Processor) -> Processor:
    """Zeros, which favour no path, stand for the samples that the modulator left out."""
    return Aligned(inner, (cpm.sps, cpm.bits_per_symbol), lead=cpm.delay)
