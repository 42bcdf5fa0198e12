"""OFDM with a one-tap equalizer."""

import numpy as np
from numpy.random import Generator

from ...modulation import Constellation
from ...multicarrier import OfdmProfile, one_tap_equalize
from .._decibels import decibels
from .link import EXACT, LOWER, Predicted, Theory
from .medium import Medium, filled
from .paths import Estimates, Path, slicer_theory


class Ofdm(Path):
    cost = 2

    def __init__(self, points: Constellation, medium: Medium, profile: OfdmProfile) -> None:
        super().__init__(points, medium)
        self._profile, self._carriers = profile, len(profile.data_carriers)
        pilots = np.sum(abs(profile.pilot_symbols) ** 2) / points.mean_energy / self._carriers
        self.overhead = (1 + profile.overhead) * (1 + pilots)
        self.fades_by_frame = medium.fades
        self.is_memoryless = medium.is_flat and not medium.fades

    def carry(self, rows: np.ndarray, n0: float, random: Generator) -> Estimates:
        rows = rows if self.medium.fades else rows.reshape(1, -1)
        samples = self._profile.modulate(filled(rows, self._carriers)).reshape(len(rows), -1)
        symbols, variances = np.empty_like(rows), np.empty(rows.shape, np.float32)
        for row, (taps, received) in enumerate(self.medium.streams(samples, n0, random)):
            gains = self._profile.gains(taps)
            symbols[row] = one_tap_equalize(self._profile.demodulate(received), gains)[
                : rows.shape[1]
            ]
            variances[row] = filled(n0 / _powers(gains)[None], rows.shape[1])[0, : rows.shape[1]]
        return symbols.ravel(), variances.ravel()

    def theory(self, ebn0_db: np.ndarray) -> Theory:
        """The mean over the carriers. Echoes beyond the prefix add errors to it."""
        kind = EXACT if len(self.medium.echoes) <= self._profile.cp_len + 1 else LOWER
        if self.medium.fades:
            return slicer_theory(self.points, ebn0_db, 1, kind)
        gains_db = [decibels(power) for power in _powers(self._profile.gains(self.medium.echoes))]
        levels, counts = np.unique(np.round(gains_db, 3), return_counts=True)
        each = slicer_theory(self.points, ebn0_db[:, None] + levels, None, kind)
        shares = counts / counts.sum()
        return {name: Predicted(rates @ shares, kind) for name, (rates, _) in each.items()}


def _powers(gains: np.ndarray) -> np.ndarray:
    return np.maximum(abs(gains) ** 2, 1e-12)
