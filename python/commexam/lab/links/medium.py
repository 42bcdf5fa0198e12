"""The channel of a simulated link."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from ... import _checks as check
from ... import _text
from ...dsp.fir import FirFilter
from .noise import gaussian, noisy

CHANNELS = ("awgn", "rayleigh")
_MAX_ECHOES = 256
_MAX_DIVERSITY = 16


class Medium:
    """Noise, behind echoes of unit energy that stand still or each fade on their own."""

    def __init__(self, channel: str = "awgn", echoes: ArrayLike = (1,), diversity: int = 1) -> None:
        self.fades = check.choice("channel", channel, CHANNELS) == "rayleigh"
        self._given = np.trim_zeros(_text.taps("echoes", echoes, _MAX_ECHOES), "b")
        self.echoes = self._given / np.linalg.norm(self._given)
        self.branches = check.integer("diversity", diversity, 1, _MAX_DIVERSITY)
        if self.branches > 1 and not (self.fades and self.is_flat):
            raise ValueError("diversity needs channel rayleigh, without echoes")

    def __str__(self) -> str:
        parts = ["Rayleigh" if self.fades else "AWGN"]
        if self.branches > 1:
            parts.append(f"diversity {self.branches}")
        if not self.is_flat:
            taps = (f"{tap if tap.imag else tap.real:.3g}" for tap in self._given + 0)
            parts.append(f"echoes {' '.join(taps)}")
        return ", ".join(parts)

    @property
    def is_flat(self) -> bool:
        return len(self.echoes) == 1

    @property
    def diversity(self) -> int | None:
        """As the theory takes it."""
        return self.branches if self.fades else None

    def streams(
        self, rows: np.ndarray, n0: float, random: Generator, guard: int = 0
    ) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """The taps and the samples received: of all rows as one, or if they fade, of each.

        `guard` more samples follow each stream, so that its end is like its middle.
        """
        for row in rows if self.fades else [rows.ravel()]:
            taps = (
                self.echoes * gaussian(len(self.echoes), 1, random) if self.fades else self.echoes
            )
            yield taps, noisy(FirFilter(taps)(np.resize(row, len(row) + guard)), n0, random)


def filled(rows: np.ndarray, multiple: int) -> np.ndarray:
    """Each row continued with its own start to a multiple; the extra items are never counted."""
    length = rows.shape[1] + -rows.shape[1] % multiple
    return rows if length == rows.shape[1] else rows.take(np.arange(length), axis=1, mode="wrap")
