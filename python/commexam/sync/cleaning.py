"""Takes clicks, spurs and neighbouring signals out of a stretch of samples."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..multicarrier.profile import analyse, synthesise
from .burst import Band
from .frame import Impairment
from .screening import CLICK, DROWNING, RUN
from .tones import subtract_tone, sums_at

_RINGING = 4  # times the local power: so loud a sample near a click belongs to it
_MOST_SPURS = 8
_SPUR = 40  # times the median power of the bins around it; noise exceeds that once in 10^12
_LEAST_SPUR = 0.005  # of the power of the signal and the noise
_SPUR_MEMORY = 512  # symbols over which a spur's amplitude is averaged
_BINS_PER_WIDTH = 128  # the resolution of the excision, across the signal's own width
# A bin is interference where it has this many times the power of the signal's own bins.
_IN_BAND, _OUT_OF_BAND = 8, 2.5
_SWING_DB = 4  # A steady frame's power varies by less.


class Cleaned(NamedTuple):
    samples: np.ndarray
    #: What was taken out, and its share of the energy.
    cause: Impairment | None = None
    share: float = 0.0
    #: That of clicks and of spurs inside the band. The rest may be a mistuned sender.
    foreign_share: float = 0.0
    #: The frequencies of the spurs.
    spurs: tuple[float, ...] = ()
    has_only_spurs: bool = False


class Cleaner:
    """With `any_payload`, tones, pulses and narrow spectra may be the signal itself.

    Then a spur must also run through the preamble, which the stretch must include, a click must
    stand out of all of it, and nothing inside the band is excised.
    """

    def __init__(self, band: Band, any_payload: bool) -> None:
        self._any_payload, self._edge = any_payload, band.edge
        resolution = max(band.width, band.edge) / _BINS_PER_WIDTH
        self._size = min(max(1 << int(1 / resolution - 1).bit_length(), 256), 8192)
        self._window = (np.sin(np.pi * np.arange(self._size) / self._size) ** 2).astype(np.float32)
        self._in_band = abs(np.fft.fftfreq(self._size, 1.0)) <= band.edge
        self._own_bins = max(int(band.width * self._size / 2), 1)
        self._spur_runs = max(int(_SPUR_MEMORY / max(band.width, band.edge) / RUN), 1)

    def __call__(self, samples: np.ndarray) -> Cleaned:
        some = samples[:: len(samples) // 500 | 1]
        # Unlike a mean, the median is not moved by clicks.
        dc = np.complex64(complex(np.median(some.real), np.median(some.imag)))
        centred = samples - dc
        scale = float(abs(centred.view(np.float32)).max())
        if not scale > 1e-30:
            return Cleaned(samples)
        cleaned = centred / np.float32(scale)  # No power can overflow now.
        total = float(cleaned.var()) * len(cleaned) + 1e-30
        has_clicks = self._blank_clicks(cleaned)
        blanked = np.flatnonzero(cleaned == 0) if has_clicks else np.empty(0, int)
        cleaned -= (rest := np.complex64(cleaned.mean(dtype=complex)))
        without_clicks = _energy(cleaned)
        spurs: list[float] = []
        for _ in range(3):  # Spurs that lie close to each other, or to DC, come off in turns.
            if not (found := self._subtract_spurs(cleaned)):
                break
            cleaned -= (more := np.complex64(cleaned.mean(dtype=complex)))
            spurs, rest = spurs + found, rest + more
        if spurs:  # Where a click was blanked, subtracting a spur has put its negative.
            cleaned[blanked] = 0
        is_in_band = any(abs(spur) <= self._edge for spur in spurs)
        foreign_share = 1 - (_energy(cleaned) if is_in_band else without_clicks) / total
        cleaned, has_neighbours = self._excise(cleaned)
        if spurs or has_neighbours:  # Clicks may have hidden below them.
            self._blank_clicks(cleaned)
        is_drowned = (float(abs(dc)) / scale) ** 2 * len(samples) * DROWNING > total
        if not (has_clicks or spurs or has_neighbours or is_drowned):
            return Cleaned(samples)
        left = _energy(cleaned)
        only_clicks = has_clicks and left > 0.8 * without_clicks
        cleaned *= np.float32(scale)
        if self._any_payload and not is_drowned:  # The mean may be signal.
            cleaned += dc + rest * np.float32(scale)
        cause: Impairment = "clicks" if only_clicks else "interference"
        return Cleaned(
            cleaned,
            cause,
            1 - left / total,
            foreign_share,
            tuple(spurs),
            bool(spurs) and not (has_clicks or has_neighbours),
        )

    def without_spurs(self, samples: np.ndarray, spurs: tuple[float, ...]) -> np.ndarray:
        """Only subtracts spurs that are already known, at a small part of the cost."""
        cleaned = samples - (dc := samples.mean())
        for frequency in spurs:
            self._subtract_spur(cleaned, frequency)
        return cleaned + dc if self._any_payload else cleaned

    def suspects(self, samples: np.ndarray) -> bool:
        """Whether there may be a click or a spur, at a small part of the cost of cleaning."""
        centred = samples - samples.mean()
        centred /= abs(centred.view(np.float32)).max() or 1
        powers = centred.real**2 + centred.imag**2
        return bool(powers.max() > 0.7 * CLICK * powers.mean() or self._spur_frequencies(centred))

    def _blank_clicks(self, samples: np.ndarray) -> bool:
        """A click is loud beside most samples on both its sides, unlike a burst's edge."""
        powers = _runs(samples.real**2 + samples.imag**2, RUN)
        medians = np.pad(np.partition(powers, RUN // 2)[:, RUN // 2], 3, "edge")
        near = np.max([medians[2:-4], medians[3:-3], medians[4:-2]], axis=0)
        # A pulse that fills whole runs must be louder still, beside the runs further off.
        levels = 1.2 * np.minimum(near, 10 * np.maximum(medians[:-6], medians[6:]))[:, None]
        if self._any_payload:
            levels = levels.max()
        clicks = np.flatnonzero(powers > CLICK * levels)
        if not len(clicks) or len(powers) < 4:
            return False
        around = (clicks[:, None] + np.arange(-8, 9)).clip(0, len(samples) - 1)
        samples[around[(powers > _RINGING * levels).ravel()[around]]] = 0
        return True

    def _subtract_spurs(self, samples: np.ndarray) -> list[float]:
        return [
            each for each in self._spur_frequencies(samples) if self._subtract_spur(samples, each)
        ]

    def _spur_frequencies(self, samples: np.ndarray) -> list[float]:
        """A spur is a line far above its surroundings in one long periodogram."""
        size = 1 << (len(samples) - 1).bit_length()
        if size < 512:
            return []
        taper = np.sin(np.arange(len(samples), dtype=np.float32) * np.float32(np.pi / len(samples)))
        powers = abs(analyse(np.pad(samples * taper**2, (0, size - len(samples))))) ** 2
        groups = powers.reshape(-1, 64)
        medians = np.partition(groups, 32)[:, 32]
        # At the edge of the signal's spectrum, the side with the signal sets the level.
        levels = np.maximum(medians, np.maximum(np.roll(medians, 1), np.roll(medians, -1)))
        least = np.maximum(_SPUR * levels, _LEAST_SPUR * 64 * medians.sum())
        excess = np.where(groups > least[:, None], groups, 0).ravel()
        found = []
        for _ in range(_MOST_SPURS):
            if not excess[peak := int(excess.argmax())]:
                break
            low, top, high = np.log(powers.take([peak - 1, peak, peak + 1], mode="wrap") + 1e-30)
            place = peak + float(np.clip((high - low) / (4 * top - 2 * (low + high) + 1e-9), -1, 1))
            excess[np.arange(peak - 8, peak + 9) % size] = 0
            found.append((place / size + 0.5) % 1 - 0.5)
        return found

    def _subtract_spur(self, samples: np.ndarray, frequency: float) -> bool:
        """Its amplitude and phase may wander, so they are averaged over a sliding window."""
        sums = sums_at(samples, frequency)
        counts = np.minimum(len(samples) - RUN * np.arange(len(sums)), RUN)
        if self._any_payload:
            # The window is shorter than the preamble and the header, and averages out the signal.
            sizes = abs(np.convolve(sums[:-1], np.ones(self._spur_runs // 2 + 1), "valid"))
            if sizes.min() < 0.3 * np.median(sizes):
                return False
        window = np.hanning(2 * self._spur_runs + 1)
        middle = slice(self._spur_runs, -self._spur_runs)
        amplitudes = np.convolve(sums, window)[middle] / np.convolve(counts, window)[middle]
        subtract_tone(samples, frequency, amplitudes, np.gradient(amplitudes))
        return True

    def _excise(self, samples: np.ndarray) -> tuple[np.ndarray, bool]:
        """Zero the bins of a short-time Fourier transform that have far more power than the signal.

        The windows overlap by half and add up to 1, so the other bins come back as they were.
        """
        hop = self._size // 2
        if len(samples) < 4 * self._size:
            return samples, False
        padded = np.pad(samples, (hop, hop + -len(samples) % hop))
        spectra = analyse(sliding_window_view(padded, self._size)[::hop] * self._window)
        inside = spectra[1:-2]  # At the ends, the cut spreads any strong signal over all bins.
        powers = (inside.real**2 + inside.imag**2).mean(axis=0)
        level = np.sort(powers[self._in_band])[-self._own_bins]
        # Few windows leave the powers uncertain.
        outside = _OUT_OF_BAND * (1 + 12 / len(inside))
        limits = np.where(self._in_band, np.inf if self._any_payload else _IN_BAND, outside)
        foreign = powers > limits * level + 1e-12
        if not foreign.any():
            return samples, False
        for _ in range(4):  # Their skirts go too.
            foreign |= (np.roll(foreign, 1) | np.roll(foreign, -1)) & (powers > 2 * level)
        spectra[:, foreign] = 0
        rows = synthesise(spectra)
        return (rows[1:, :hop] + rows[:-1, hop:]).ravel()[: len(samples)], True


def envelope_fault(samples: np.ndarray, length: int) -> Impairment | None:
    """What the power over a failed frame suggests, measured every `length` samples.

    Fading takes it through all levels. Another signal lifts it from one level to a second.
    """
    # The first and the last parts hold the frame's own edges.
    rows = samples[: len(samples) // length * length].reshape(-1, length)[2:-2]
    if len(rows) < 8:
        return None
    levels = 10 * np.log10(rows.astype(complex).var(axis=1) + 1e-300)
    low, high = np.percentile(levels, [2, 98])
    if high - low < _SWING_DB:
        return None
    if np.mean(abs(levels - (low + high) / 2) < (high - low) / 5) > 0.12:
        return "fading"
    return "interference" if levels[0] < (low + high) / 2 else None


def _runs(values: np.ndarray, length: int) -> np.ndarray:
    return np.pad(values, (0, -len(values) % length)).reshape(-1, length)


def _energy(samples: np.ndarray) -> float:
    return float(np.square(samples.view(np.float32)).sum()) + 1e-30
