"""Partial-response signalling. Eb is that of the levels behind the filter."""

import numpy as np
from numpy.random import Generator
from scipy import special

from ... import _checks as check
from ..._items import unpack
from ...equalization import PartialResponse
from .carriers import Carrier
from .link import EXACT, LOWER, TRELLIS_BURST, Predicted, Theory
from .medium import Medium
from .noise import noisy
from .paths import slicer_theory

_MAX_LEVELS = 256  # for the theory
_SPARE_SYMBOLS = 64  # the last of a stream are the least sure


class Correlative(Carrier):
    burst, cost, gives_soft_bits = TRELLIS_BURST, 2, False

    def __init__(self, response: PartialResponse, medium: Medium, detection: str) -> None:
        if medium.fades or not medium.is_flat:
            raise ValueError("partial response takes neither fading nor further echoes")
        self._response, self.width = response, response.constellation.bits_per_symbol
        self._detection = check.choice("detection", detection, ("sequence", "symbol"))

    def _carry(self, rows: np.ndarray, esn0: float, random: Generator, soft: bool) -> np.ndarray:
        sent = self._response.encode(np.resize(rows, rows.size + _SPARE_SYMBOLS * self.width))
        received = noisy(sent, self._response.mean_energy / esn0, random)
        return self._response.decode(received, self._detection)[: rows.size]

    def theory(self, ebn0_db: np.ndarray) -> Theory:
        response = self._response
        if self._detection == "sequence" or not response.precode:
            return slicer_theory(response.constellation, ebn0_db, None, LOWER)
        levels = response.levels
        if len(levels) > _MAX_LEVELS:
            return {}
        bits = unpack(response._data[np.unique(response._sums, True)[1]], self.width)
        labels = bits.reshape(len(levels), -1)
        wrong = (labels[:, None] != labels).mean(axis=2)
        # Crossing a border on the way out from the level sent changes the share of wrong bits.
        gaps = (levels[1:] + levels[:-1]) / 2 - levels[:, None]
        changes = np.diff(wrong) * np.sign(gaps) * response.probabilities[:, None]
        deviations = (response.mean_energy / self.width / 2 / 10 ** (ebn0_db / 10)) ** 0.5
        rates = [np.sum(changes * special.ndtr(-abs(gaps) / each)) for each in deviations]
        return {"ber": Predicted(np.array(rates), EXACT)}
