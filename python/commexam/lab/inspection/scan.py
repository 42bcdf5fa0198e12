"""What is kept of a stream of any length: a waterfall, an envelope and its loudest stretch."""

import numpy as np

from ...dsp.spectrum import welch

BINS = 256
_STRETCH = 1 << 18  # samples; two in a row make the excerpt


class Timeline:
    """Rows over time. When it is full, neighbours are merged, so that each covers twice as much."""

    def __init__(self, capacity: int, span: int) -> None:
        self._capacity, self._first_span, self._merged = capacity, span, 1
        self._whole: list[np.ndarray] = []
        self._rest: np.ndarray | None = None

    @property
    def span(self) -> int:
        """The samples of a row."""
        return self._first_span * self._merged

    @property
    def rows(self) -> np.ndarray:
        return np.concatenate(self._whole) if self._whole else np.empty(0)

    def add(self, rows: np.ndarray) -> None:
        if self._rest is not None:
            rows = np.concatenate([self._rest, rows])
        whole, self._rest = _merged(rows, self._merged)
        self._whole.append(whole)
        while sum(map(len, self._whole)) > self._capacity:
            pairs, odd = _merged(self.rows, 2)
            self._rest = np.concatenate([odd.repeat(self._merged, axis=0), self._rest])
            self._whole, self._merged = [pairs], 2 * self._merged


def _merged(rows: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    end = len(rows) // count * count
    return rows[:end].reshape(-1, count, *rows.shape[1:]).mean(axis=1), rows[end:]


class Scan:
    def __init__(self) -> None:
        self.count, self._sum, self._energy = 0, 0j, 0.0
        self.waterfall, self.envelope = Timeline(512, 4 * BINS), Timeline(1 << 20, BINS)
        self.excerpt = self._previous = np.empty(0, np.complex64)
        self._loudest = -1.0
        self._waiting: list[np.ndarray] = []

    @property
    def dc(self) -> complex:
        return self._sum / max(self.count, 1)

    @property
    def power(self) -> float:
        """Without DC."""
        return self._energy / max(self.count, 1)

    def add(self, samples: np.ndarray) -> None:
        self._waiting.append(samples.copy())
        if sum(map(len, self._waiting)) >= _STRETCH:
            *stretches, rest = _split(np.concatenate(self._waiting))
            self._waiting = [rest]
            for stretch in stretches:
                self._take(stretch)

    def finish(self) -> None:
        if sum(map(len, self._waiting)):
            self._take(np.concatenate(self._waiting))
        self._waiting = []

    def _take(self, stretch: np.ndarray) -> None:
        mean = complex(stretch.mean(dtype=complex))
        varying = stretch - np.complex64(mean)
        power = abs(varying).astype(float) ** 2
        self.count += len(stretch)
        self._sum += mean * len(stretch)
        self._energy += power.sum()
        self.envelope.add(_merged(power, BINS)[0])
        rows = varying[: len(varying) // (4 * BINS) * 4 * BINS].reshape(-1, 4 * BINS)
        self.waterfall.add(np.reshape([welch(row, BINS) for row in rows], (-1, BINS)))
        pair = np.concatenate([self._previous, stretch])
        if (energy := float(np.var(pair, dtype=complex).real) * len(pair)) > self._loudest:
            self._loudest, self.excerpt = energy, pair
        self._previous = stretch


def _split(samples: np.ndarray) -> list[np.ndarray]:
    return np.split(samples, range(_STRETCH, len(samples) + 1, _STRETCH))
