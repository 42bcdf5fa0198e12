"""Equalizers that take a priori LLRs, and give extrinsic ones."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from .._streaming import Cascade, Processor, feed
from ..modulation.constellation import Constellation, as_constellation
from ..trellis.forward_backward import CERTAIN, bcjr_stream
from ..trellis.trellis import ANY_STATE
from ..trellis.windows import HOP, SlidingWindows
from .cancellation import cancelled, soft_symbols
from .equalizer import Equalizer
from .isi_trellis import AddedAtStart
from .limits import checked_count, checked_noise, checked_taps
from .sequence import IsiModel
from .shortening import Shortened

_LEAST_UNCERTAINTY = 1e-4  # of the symbols' energy; below it the filter is matched anyway


def observations(samples: np.ndarray, priors: np.ndarray) -> np.ndarray:
    """What soft equalizers read: for each symbol, both parts of its sample and then its priors."""
    rows = np.empty((*samples.shape, 2 + priors.shape[-1]), np.float32)
    rows[..., 0], rows[..., 1] = samples.real, samples.imag
    rows[..., 2:] = priors.clip(-CERTAIN, CERTAIN)
    return rows


class SoftEqualizer(ABC):
    #: How many symbols away a sample still matters to an output.
    reach: int

    @abstractmethod
    def frames(self, rows: np.ndarray, after_silence: bool) -> np.ndarray:
        """Extrinsic LLRs [frame, symbol, bit] from `observations` [frame, symbol]."""

    @abstractmethod
    def stream(self, hop: int = HOP) -> Processor:
        """The same for the floats of endless `observations`; `hop` is for a trellis."""


class MapEqualizer(SoftEqualizer):
    """The BCJR algorithm on the trellis of a channel, which a prefilter may have shortened."""

    def __init__(self, link: Shortened, points: Constellation, method: str = "exact") -> None:
        model, self._link = IsiModel(link.channel, points), link
        self._engine, self._depth = model.bcjr(link.noise_variance, method), model.depth
        self.reach = model.depth + link.reach
        self._lead_in = observations(
            model.lead_in, np.zeros((len(model.lead_in), self._engine.columns))
        )

    def frames(self, rows: np.ndarray, after_silence: bool) -> np.ndarray:
        steps = rows.shape[1]
        if self._link.has_prefilter:
            rows = np.reshape([*map(self._prefilter(), rows)], rows.shape)
        if after_silence:
            rows = rows.copy()
            rows[:, : len(self._lead_in)] += self._lead_in[:steps]
        return self._engine.frames(
            rows, steps, 0 if after_silence else ANY_STATE, depth=self._depth
        )

    def stream(self, hop: int = HOP) -> Processor:
        stages = (
            AddedAtStart(self._lead_in.ravel()),
            bcjr_stream(self._engine, self._depth, hop=hop),
        )
        return Cascade(self._prefilter(), *stages) if self._link.has_prefilter else Cascade(*stages)

    def _prefilter(self) -> Processor:
        return _SampleFilter(self._link.prefilter(), self._engine.dimensions)


class _SampleFilter(Processor):
    """Filters the samples in whole rows of `observations`; their priors wait for them."""

    def __init__(self, inner: Processor, width: int) -> None:
        self._inner, self._width = inner, width
        super().__init__(np.float32, np.float32, 1)

    def _reset(self) -> None:
        self._priors = np.empty((0, self._width - 2), np.float32)

    def _process(self, items: np.ndarray) -> np.ndarray:
        rows = items.reshape(-1, self._width)
        self._priors = np.concatenate([self._priors, rows[:, 2:]])
        return self._with_priors(feed(self._inner, rows[:, 0] + np.complex64(1j) * rows[:, 1]))

    def _flush(self) -> np.ndarray:
        return self._with_priors(self._inner.flush())

    def _with_priors(self, samples: np.ndarray) -> np.ndarray:
        priors, self._priors = np.split(self._priors, [len(samples)])
        return observations(samples, priors).ravel()


class CancellingEqualizer(SoftEqualizer):
    """Soft interference cancellation, and the MMSE filter for what is left on average.

    Without priors it is the linear MMSE equalizer, and with certain ones the matched filter.
    """

    def __init__(
        self,
        channel: ArrayLike,
        constellation: Constellation | str,
        noise_variance: float,
        ntaps: int | None = None,
    ) -> None:
        self._channel = checked_taps("channel", channel)
        self._points = as_constellation(constellation)
        self._noise = checked_noise(noise_variance)
        self._ntaps = checked_count(min(5 * len(self._channel), 512) if ntaps is None else ntaps)
        self.reach = self._ntaps + len(self._channel)

    def frames(self, rows: np.ndarray, after_silence: bool) -> np.ndarray:
        return np.array([self._frame(frame) for frame in rows])

    def stream(self, hop: int = HOP) -> Processor:
        width = self._points.bits_per_symbol

        def windows(
            floats: np.ndarray, starts: np.ndarray, steps: int, _: np.ndarray
        ) -> np.ndarray:
            rows = floats[: (starts[-1] + steps) * (2 + width)].reshape(-1, 2 + width)
            return np.array([self._frame(rows[start : start + steps]) for start in starts])

        return SlidingWindows(windows, 2 + width, (width, np.float32), max(self.reach, 200), 0)

    def _frame(self, rows: np.ndarray) -> np.ndarray:
        points, priors = self._points, rows[:, 2:]
        moments = soft_symbols(priors, points)
        uncertainty = max(moments[1].mean(), _LEAST_UNCERTAINTY * points.mean_energy)
        # Real symbols on a real channel meet only half of the noise.
        noise = self._noise / (2 if np.isrealobj(moments[0]) and np.isrealobj(self._channel) else 1)
        design = Equalizer.mmse(self._channel, self._ntaps, min(noise / uncertainty, 1e20))
        samples = rows[:, 0] + 1j * rows[:, 1]
        result = cancelled(design, samples, priors, moments, self._noise, points)
        return result.soft_bits.reshape(priors.shape)
