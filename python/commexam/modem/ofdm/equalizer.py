"""One-tap equalization of a frame's symbols, with gains that stand still or that move."""

from itertools import pairwise

import numpy as np

from ...dsp.arithmetic import phasor, power
from ...jit import kernel
from ...modulation.constellation import Constellation
from .fields import SIGNAL_RATE
from .layout import OfdmLayout

_GROUP = 4  # OFDM symbols between updates of the gains
_STEP = 0.6  # how far each update moves them
# A carrier in a null may lock a quarter turn off. Smoothing as if the gains had this many times
# the noise lets its neighbours pull it back.
_CAUTION = 4.0


def equalized(
    spectra: np.ndarray,
    layout: OfdmLayout,
    gains: np.ndarray,
    common: np.ndarray,
    slope: float,
    lead: float,
) -> np.ndarray:
    """The first `len(gains)` carriers of `spectra[m]`, over their gains, times `common[m]`.

    Carrier k is also turned back by `slope k (m + lead)`.
    """
    rows, work = np.empty((len(spectra), len(gains)), "c8"), np.empty((2, len(gains)), "c8")
    _equalize(spectra, layout.carriers, gains, common, slope, lead, work, rows)
    return rows


def follow_gains(
    rows: np.ndarray, layout: OfdmLayout, gains: np.ndarray, noise: float, points: Constellation
) -> tuple[np.ndarray, np.ndarray]:
    """Decision-directed tracking: the gains [symbol, carrier], and each symbol's noise variance.

    `gains` and `noise` are those before the first of `rows`, which hold the carriers in use.
    """
    width, pilots = layout.width, layout.pilots(len(rows))
    followed, noises = np.empty_like(rows), np.empty(len(rows), np.float32)
    signal = layout.signal_symbols
    edges = [0, *range(signal, len(rows), _GROUP), len(rows)]
    for start, stop in pairwise(edges):
        received, known = rows[start:stop], pilots[start:stop]
        turns = _phasors((received[:, width:] * known.conj()) @ gains[width:].conj())
        inverse = gains[:width].conj() / (abs(gains[:width]) ** 2 + 1e-9)
        symbols = received[:, :width] * inverse * turns.conj()
        slicer = points if start else SIGNAL_RATE.constellation
        sent = np.hstack([slicer.map(slicer.demap(symbols)).reshape(-1, width), known])
        seen = received * sent.conj()
        turns = _phasors(seen @ gains.conj())
        energy = np.sum(abs(sent) ** 2, axis=0)
        measured = np.sum(seen * turns.conj(), axis=0) / energy
        moved = gains + _STEP * (measured - gains)
        gains = layout.smoother(moved, _CAUTION * noise)
        followed[start:stop] = gains * turns
        noise += (float(np.mean(abs(received - sent * followed[start:stop]) ** 2)) - noise) / 2
        noises[start:stop], gains = noise + 1e-6, gains * turns[-1]
    return followed, noises


def _phasors(sums: np.ndarray) -> np.ndarray:
    return np.exp(1j * np.angle(sums))[:, None]


@kernel
def _equalize(
    spectra: np.ndarray,
    carriers: np.ndarray,
    gains: np.ndarray,
    common: np.ndarray,
    slope: float,
    lead: float,
    work: np.ndarray,
    rows: np.ndarray,
) -> None:
    for p in range(len(gains)):
        inverse = gains[p].conjugate() * (1 / (power(gains[p]) + 1e-12))
        work[0, p] = inverse * phasor(-slope * carriers[p] * lead)
        work[1, p] = phasor(-slope * carriers[p])
    for m in range(len(rows)):
        factor = common[m]
        for p in range(len(gains)):
            rows[m, p] = spectra[m, p] * (work[0, p] * factor)
            work[0, p] *= work[1, p]
