"""The mutual information that a detector and a decoder hand each other."""

from typing import NamedTuple

import numpy as np

from .pipeline import Pipeline
from .steps import NO_MULTIPATH, Arrival, filled

_BITS = 40_000
_SPREADS = np.r_[0.01, np.linspace(0.4, 5, 16), 6, 8, 12]  # standard deviations of Gaussian LLRs


class Transfer(NamedTuple):
    """Each has two rows: the information that goes in, and that which comes out."""

    detector: np.ndarray
    decoder: np.ndarray
    #: The corners of the staircase: from the decoder, and from the detector.
    trajectory: np.ndarray


def information(llrs: np.ndarray, bits: np.ndarray) -> float:
    """Bits per bit, if the LLRs are true ones."""
    wrongness = llrs.ravel() * (1 - 2.0 * bits.ravel())
    return max(0.0, 1 - float(np.logaddexp(0, wrongness).mean() / np.log(2)))


def transfer(
    pipeline: Pipeline, ebn0_db: float, taps: np.ndarray, random: np.random.Generator
) -> Transfer:
    frames, size = -(-_BITS // pipeline.sizes[-1]), pipeline.sizes[-1]
    message = random.integers(0, 2, (frames, pipeline.frame_bits), np.uint8)
    signals = list(pipeline.signals(message))
    padded = filled(signals[len(pipeline.codes) - 1].reshape(frames, -1), pipeline.modulation.width)
    sent, samples = padded[:, :size], np.convolve(signals[-1], taps)
    n0 = pipeline.bit_energy * float(np.sum(abs(taps) ** 2)) / 10 ** (ebn0_db / 10)
    samples = samples + random.normal(0, np.sqrt(n0 / 2), 2 * len(samples)).view(complex)
    paths = NO_MULTIPATH if taps.tolist() == [1] else taps
    symbols = [pipeline.symbols(Arrival(samples.astype(np.complex64), paths, n0), frames)]

    def detect(priors: np.ndarray | None) -> np.ndarray:
        return pipeline.demodulated(symbols, frames, [None if priors is None else priors.ravel()])

    def about_sent(llrs: np.ndarray) -> float:
        return information(llrs[:, :size], sent)

    detector, decoder = [], []
    for spread in _SPREADS:
        model = random.normal(spread**2 * (padded - 0.5), spread).astype(np.float32)
        detector.append((about_sent(model), about_sent(detect(model))))
        decoded = pipeline.feedback(np.ascontiguousarray(model[:, :size]))
        decoder.append((about_sent(model), about_sent(decoded)))
    corners, priors = [(0.0, 0.0)], None
    for _ in range(pipeline.iterations):
        corners.append((corners[-1][0], about_sent(found := detect(priors))))
        corners.append((about_sent(priors := pipeline.feedback(found)), corners[-1][1]))
    return Transfer(*(np.transpose(curve) for curve in (detector, decoder, corners)))
