"""The strongest signal in some samples: its band, its SNR, its bursts and its symbol rate."""

from dataclasses import dataclass, field, replace

import numpy as np
import scipy.fft
from scipy.ndimage import maximum_filter1d, median_filter, uniform_filter1d

from ...dsp.spectrum import frequencies, occupied_band, welch

MIN_SAMPLES = 1024
_LINE = 25  # times the mean around it, a spectral line is not noise
_EDGE = 0.04  # of the peak density: where a band ends
_DEPTH = 1e-5  # of the peak density: a floor below this is a filter's stopband


@dataclass(frozen=True)
class Survey:
    """Frequencies are in cycles per sample. Without a signal, its figures are None."""

    #: N0: the power that the noise would have across the whole sample rate.
    noise: float
    #: The frequency and power of each steady tone.
    spurs: list[tuple[float, float]] = field(default_factory=list)
    centre: float | None = None
    #: It holds 99 % of the signal's power.
    bandwidth: float | None = None
    #: Within the bandwidth, while the signal is on.
    snr: float | None = None
    samples_per_symbol: float | None = None
    #: `PSK or QAM`, `MSK` or `OFDM`: the feature from which the symbol rate came.
    family: str | None = None


def measure(samples: np.ndarray) -> Survey:
    """It needs `MIN_SAMPLES`."""
    samples = samples - samples.mean()
    samples = samples / np.float32(scale := float(abs(samples).max()) or 1.0)
    band = _band(samples)
    if band.centre is not None:
        active = _while_on(samples, band)
        if MIN_SAMPLES <= active.sum() < len(samples):
            band = _band(samples[active], _floor(samples[~active]))
    elif MIN_SAMPLES <= (active := _is_on(abs(samples) ** 2, 256)).sum() < len(samples):
        band = _band(samples[active], _floor(samples[~active]))  # bursts that fill the band
    if band.centre is not None:
        band = replace(band, **_symbol_rate(samples * active, band))
    spurs = [(frequency, power * scale**2) for frequency, power in band.spurs]
    return replace(band, noise=band.noise * scale**2, spurs=spurs)


def _floor(samples: np.ndarray) -> float | None:
    return float(np.median(welch(samples, 64))) if len(samples) >= MIN_SAMPLES else None


def _band(samples: np.ndarray, floor: float | None = None) -> Survey:
    bins = int(np.clip(1 << int(np.log2(len(samples) / 32)), 64, 4096))
    density, spread = welch(samples, bins) + 1e-30, np.sqrt(bins / len(samples))
    around = median_filter(density, 15, mode="wrap")
    is_spur = density > around * (3 + 8 * spread)
    tops = np.flatnonzero(
        is_spur & (density >= np.maximum(*(np.roll(density, s) for s in (1, -1))))
    )
    tops = tops[np.argsort(-density[tops])[:8]]
    spurs = [(float(frequencies(bins)[top]), 1.5 * float(density[top]) / bins) for top in tops]
    # A strong tone leaks into the bins beside it.
    is_near = maximum_filter1d(is_spur, 7, mode="wrap")
    if not is_near.all():
        density = np.interp(
            np.arange(bins), np.flatnonzero(~is_near), density[~is_near], period=bins
        )

    width = max(5, bins // 128)
    smooth, spread = uniform_filter1d(density, width, mode="wrap"), spread / np.sqrt(width / 1.5)
    coarse = uniform_filter1d(density, bins // 10, mode="wrap")
    if floor is None:
        floor = float(coarse.min())
        floor = float(np.median(smooth[smooth <= floor * (1.1 + 4 * spread)]))
    if smooth.max() < floor * (1.3 + 8 * spread):
        return Survey(float(np.mean(density)), spurs)

    # With the deepest gap at the ends, a band across the edge of the spectrum stays in one piece.
    gap = int(coarse.argmin())
    excess, smooth = np.roll(density - floor, -gap), np.roll(smooth - floor, -gap)
    peak = int(smooth.argmax())
    is_outside = smooth < max(_EDGE * np.median(smooth[smooth > smooth[peak] / 4]), floor * spread)
    outside = np.flatnonzero(uniform_filter1d(is_outside.astype(float), width) > 0.99)
    start, stop = outside[outside < peak].max(initial=0), outside[outside > peak].min(initial=bins)
    inside = excess[start:stop]
    low, high = occupied_band(inside)
    middle = inside @ np.arange(start, stop) / inside.sum()
    floor = max(floor, _DEPTH**2 * smooth[peak])
    return Survey(
        floor,
        spurs,
        centre=float((middle + gap) / bins % 1 - 0.5),
        bandwidth=(high - low) / bins,
        snr=float(inside.sum() / (floor * (high - low))),
    )


def _centred(samples: np.ndarray, band: Survey) -> np.ndarray:
    """The band alone, moved to 0 Hz."""
    assert band.centre is not None and band.bandwidth is not None
    size = scipy.fft.next_fast_len(len(samples))
    spectrum = np.roll(scipy.fft.fft(samples, size), -round(band.centre * size))
    spectrum[abs(scipy.fft.fftfreq(size)) > 0.58 * band.bandwidth] = 0
    return scipy.fft.ifft(spectrum)[: len(samples)]


def _while_on(samples: np.ndarray, band: Survey) -> np.ndarray:
    assert band.bandwidth is not None
    return _is_on(abs(_centred(samples, band)) ** 2, round(96 / band.bandwidth))


def _is_on(power: np.ndarray, span: int) -> np.ndarray:
    """True throughout, unless the power has pauses."""
    smooth = uniform_filter1d(power, span, output=float)
    low, high = np.percentile(smooth[::16], [2, 99.5])
    return smooth > (low + high) / 2.5 if high > 2.6 * low else np.ones(len(power), bool)


def _symbol_rate(samples: np.ndarray, band: Survey) -> dict:
    """Each family repeats something once a symbol, which shows as a spectral line."""
    assert band.bandwidth is not None
    centred, width = _centred(samples, band), band.bandwidth
    rate = _line(abs(centred) ** 2, min(0.7 * width, 0.4), min(1.15 * width, 0.5))
    lag, squares = _prefix_lag(centred, width), centred**2
    # Squared, BPSK has a line at 0, and MSK one at half the symbol rate on either side.
    power = abs(scipy.fft.fft(squares, scipy.fft.next_fast_len(len(squares)))) ** 2
    has_line = power.max() > 1e-3 * power.sum()
    is_msk = has_line and abs(scipy.fft.fftfreq(len(power))[power.argmax()]) > 0.25 * width
    if lag and not (rate and has_line):
        repeats = centred[lag:] * centred[:-lag].conj()
        if slow := _line(repeats, 0.6 / lag, 0.98 / lag):
            return {"samples_per_symbol": 1 / slow, "family": "OFDM"}
    upper, lower = (_line(z, 0.3 * width, 0.65 * width) for z in (squares, squares.conj()))
    if upper and lower and abs(upper - lower) < 0.15 * width and is_msk:
        return {"samples_per_symbol": 1 / (upper + lower), "family": "MSK"}
    return {"samples_per_symbol": 1 / rate, "family": "PSK or QAM"} if rate else {}


def _prefix_lag(centred: np.ndarray, bandwidth: float) -> int | None:
    """The FFT length of OFDM: at that lag a cyclic prefix meets its source."""
    size = scipy.fft.next_fast_len(2 * len(centred))
    correlation = abs(scipy.fft.ifft(abs(scipy.fft.fft(centred, size)) ** 2))
    first, last = round(24 / bandwidth), min(round(8192 / bandwidth), len(centred) // 8)
    if first >= last:
        return None
    lag = first + int(correlation[first:last].argmax())
    least = max(0.03 * correlation[0], 6 * np.median(correlation[first:last]))
    return lag if correlation[lag] > least else None


def _line(values: np.ndarray, low: float, high: float) -> float | None:
    """The frequency of the strongest line between `low` and `high`, if there is one."""
    size = scipy.fft.next_fast_len(2 * len(values))
    start, stop = int(low * size), int(high * size) + 2
    power = abs(scipy.fft.fft(values - values.mean(), size)[start:stop]) ** 2
    if len(power) < 32:
        return None
    parts = np.array_split(np.arange(len(power)), min(16, len(power) // 32))
    means = [np.median(power[part]) / np.log(2) + 1e-30 for part in parts]
    heights = power / np.interp(np.arange(len(power)), [part.mean() for part in parts], means)
    if heights.max() < _LINE:
        return None
    return (start + int(np.where(heights >= _LINE, power, 0).argmax())) / size
