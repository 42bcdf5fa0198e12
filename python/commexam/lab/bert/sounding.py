"""The channel, from what the stream link's training has shown of it in each frame."""

from typing import NamedTuple

import numpy as np

from ...channel.measured import SPS, MeasuredChannel
from ...dsp.interpolation import resampled
from ...dsp.linear_algebra import inner
from ...stream import StreamFrame, StreamLink
from ...stream.frame import estimate_of
from ...stream.responses import matching_timing, strongest_timing, symbol_taps
from ...sync.multipath import significant, single_path

_MOST_FRAMES = 4096
_STEADY = (
    0.03  # A channel whose power has less variance than this, over its mean squared, is steady.
)
_HALF_CORRELATED = 1.126  # J0 squared is one half here.
_FLOOR = 0.003  # of the pulse's peak power, where its spectrum is divided out


class _Seen(NamedTuple):
    """One frame. The noise and the SNRs are as they would be at level 0."""

    sample: int
    noise_variance: float
    snrs: np.ndarray
    response: np.ndarray
    reach: int
    tap_variance: float


class ChannelMeter:
    """It keeps the first 4096 frames."""

    def __init__(self) -> None:
        self._frames: list[_Seen] = []
        self._step = 1  # samples between the SNRs of a frame

    def add(self, frame: StreamFrame, level_db: float) -> None:
        if len(self._frames) < _MOST_FRAMES and (sounding := estimate_of(frame)):
            responses = sounding.responses
            if responses is None:
                responses = single_path(sounding.reach, StreamLink.rolloff)[None]
            level, middle = 10 ** (level_db / 10), responses[len(responses) // 2]
            powers = (abs(responses) ** 2).sum(axis=1) / 2
            snrs = powers / sounding.noise / level
            noise = (frame.input_noise_variance or 0) * level
            self._frames.append(_Seen(frame.sample, noise, snrs, middle, *sounding[1:3]))
            self._step = sounding.interval * SPS

    def result(self, sample_rate: float | None = None) -> MeasuredChannel | None:
        if not self._frames:
            return None
        doppler, noises = self._doppler(), np.array([each.noise_variance for each in self._frames])
        if doppler:
            taps = self._mean_sizes()
            response = np.kron(taps, np.eye(SPS)[0])[: 1 - SPS]
            return MeasuredChannel(
                taps, response, float(1 / np.mean(1 / noises)), doppler, sample_rate
            )
        return MeasuredChannel(*self._steady(), float(np.median(noises)), 0.0, sample_rate)

    def _steady(self) -> tuple[np.ndarray, np.ndarray]:
        """The frames are moved to the timing and the phase of the clearest, and then averaged."""
        soundings = sorted(self._frames, key=lambda s: s.tap_variance)[:64]
        first = soundings[0].response
        first = resampled(first, 2 * strongest_timing(first[None]), 1, len(first))
        total, weight = np.zeros(len(first), complex), 0.0
        for each in soundings:
            response = each.response
            if (timing := matching_timing(response, first)) is not None:
                moved = resampled(response, 2 * timing, 1, len(first))
                total += moved * np.exp(-1j * np.angle(inner(first, moved))) / each.tap_variance
                weight += 1 / each.tap_variance
        response = total / weight * np.exp(-1j * np.angle(total[abs(total).argmax()]))
        kept = significant(abs(response[::2]) ** 2, 1 / weight)
        start, end = np.flatnonzero(kept)[[0, -1]]
        taps = (response[::2] * kept)[start : end + 1]
        size = np.linalg.norm(taps)
        if len(taps) == 1:
            return taps / size, taps / size
        margin = 4 * SPS
        paths = _without_pulse(response, soundings[0].reach)
        return taps / size, paths[max(SPS * start - margin, 0) : SPS * end + margin + 1] / size

    def _mean_sizes(self) -> np.ndarray:
        """Each frame is centred on its own strongest path, so its first path is put at delay 0."""
        profile = np.zeros(256)
        for each in self._frames:
            response = each.response[None]
            powers = abs(symbol_taps(response, strongest_timing(response))[0]) ** 2
            powers = powers * significant(powers, each.tap_variance) / powers.sum()
            first = int(np.argmax(powers > 0.02))
            profile[: len(powers) - first] += powers[first:] * each.snrs.mean()
        profile *= profile > 0.003 * profile.sum()
        return np.sqrt(np.trim_zeros(profile, "b") / profile.sum()).astype(complex)

    def _doppler(self) -> float:
        """The power of Rayleigh paths has the autocovariance J0(2 pi doppler lag) squared."""
        step = self._step
        places = np.concatenate([f.sample // step + np.arange(len(f.snrs)) for f in self._frames])
        powers = np.concatenate([each.snrs for each in self._frames])
        places, powers = (
            values[places - places[0] < 1 << 20] for values in (places - places[0], powers)
        )
        if len(powers) < 16 or powers.var() < _STEADY * powers.mean() ** 2:
            return 0.0
        size = 1 << int(2 * places.max() + 1).bit_length()
        sums, counts = (
            np.fft.irfft(abs(np.fft.rfft(np.bincount(places, values), size)) ** 2)[: size // 2]
            for values in (powers - powers.mean(), None)
        )
        correlation = sums / np.maximum(counts, 1) / powers.var()
        lag = int(np.argmax((correlation < 0.5) & (counts > 0.5)))
        if not lag:
            return 0.0
        before, after = correlation[lag - 1 : lag + 1]
        fraction = np.clip((before - 0.5) / (before - after + 1e-12), 0.05, 1)
        return float(_HALF_CORRELATED / (2 * np.pi * (lag - 1 + fraction) * step))


def _without_pulse(response: np.ndarray, reach: int) -> np.ndarray:
    """The response has the pulse and its matched filter in it, which a replay would add again."""
    size = 4 * len(response)
    pulse = np.roll(
        np.pad(single_path(reach, StreamLink.rolloff), (0, size - len(response))), -2 * reach
    )
    spectrum = np.fft.fft(pulse).real
    inverse = spectrum / (spectrum**2 + _FLOOR * spectrum.max() ** 2) * (1 + _FLOOR)
    return np.fft.ifft(np.fft.fft(response, size) * inverse)[: len(response)]
