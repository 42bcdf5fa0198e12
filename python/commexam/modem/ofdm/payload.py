"""From a valid header to a frame: tracking, equalizing and decoding the DATA field."""

from math import pi
from typing import NamedTuple

import numpy as np

from ...framing import CRC_BYTES, is_intact
from ...sync.clock import MAX_CLOCK_ERROR
from ...sync.frame import Frame
from . import fields, tracking
from .equalizer import equalized, follow_gains
from .header import OfdmHeader
from .layout import OfdmLayout
from .smoothing import carrier_noise

_USUAL_CLOCK_ERROR = 0.8 * MAX_CLOCK_ERROR
_WILDEST_CLOCK_ERROR = 3 * _USUAL_CLOCK_ERROR
_MOVING = 1.6  # times the training's noise: pilots with more error show a channel that moves


class _Motion(NamedTuple):
    """Carrier k turns by `turn + slope k` radians per symbol; `common` undoes all but the slope."""

    turn: float
    slope: float
    common: np.ndarray


class _Decoded(NamedTuple):
    psdu: bytes
    scrambling: int
    is_intact: bool
    symbols: np.ndarray
    evm: float


class OfdmPayload:
    """A frame whose header has been read. Its methods take the samples from `start` to `end`."""

    def __init__(
        self, layout: OfdmLayout, header: OfdmHeader, rate: fields.Rate, psdu_bytes: int
    ) -> None:
        self._layout, self._header, self._rate, self._psdu_bytes = layout, header, rate, psdu_bytes
        profile = layout.profile
        self._starts = layout.windows(layout.signal_symbols + layout.data_symbols(rate, psdu_bytes))
        self._windows = self._starts  # where the clock error has moved them
        #: From the middle of the long training to the first symbol, in symbols.
        self._lead = (int(self._starts[0]) - profile.fft_len / 2) / profile.symbol_len
        #: False for a frame so long that it may drift out of its prefix, until `place_windows`.
        self.is_placed = int(self._starts[-1]) * _USUAL_CLOCK_ERROR <= max(profile.cp_len / 8, 1)
        self.start = header.window
        stretch = profile.symbol_len / profile.fft_len
        #: How far the training's estimate of the offset, and clocks, are usually off.
        self._spreads = (
            2 * stretch * (header.mean_noise / profile.fft_len) ** 0.5,
            2 * pi * stretch * _USUAL_CLOCK_ERROR,
        )
        self.end = self._end()

    def place_windows(self, samples: np.ndarray) -> None:
        """The clock error in the first half of the frame says where all of its symbols lie."""
        clock = self._clock(self._track_pilots(self._spectra(samples)))
        drift = np.clip(clock, -_WILDEST_CLOCK_ERROR, _WILDEST_CLOCK_ERROR) * self._starts
        self._windows, self.is_placed = self._starts - np.rint(drift).astype(np.int64), True
        self.end = self._end()

    def demodulate(self, samples: np.ndarray) -> Frame:
        layout, header, rate = self._layout, self._header, self._rate
        spectra, data = self._spectra(samples), slice(layout.signal_symbols, None)
        motion = self._track_pilots(spectra)
        gains, lead = header.gains[: layout.width], self._lead + layout.signal_symbols
        rows = equalized(spectra[data], layout, gains, motion.common[data], motion.slope, lead)
        found, clock = self._decode(rows, header.snrs), self._clock(motion)
        if found.is_intact:
            return self._frame(found, motion, 1e6 * clock)
        steady = self._unwound(spectra, motion)
        found = self._relearn(spectra, steady, layout.symbols(rate, found.psdu, found.scrambling))
        if found.is_intact or not self._is_moving(steady):
            return self._frame(found, motion, 1e6 * clock)
        return self._frame(self._follow(spectra, motion), motion, None)

    @property
    def cut(self) -> Frame:
        return Frame("cut", mode=self._rate.name, **self._header.figures())

    @property
    def _count(self) -> int:
        return len(self._starts) if self.is_placed else len(self._starts) // 2

    def _end(self) -> int:
        return self.start + int(self._windows[self._count - 1]) + self._layout.profile.fft_len

    def _spectra(self, samples: np.ndarray) -> np.ndarray:
        header, count = self._header, self._count
        rows = tracking.cut_windows(
            samples,
            self._starts[:count],
            self._windows[:count],
            self._layout.profile.fft_len,
            header.offset,
            header.dc,
            header.power**-0.5,
        )
        return self._layout.spectra(rows)

    def _track_pilots(self, spectra: np.ndarray) -> _Motion:
        pilots = self._layout.pilots(len(spectra))
        return self._track(spectra, pilots, self._header.gains, self._header.noise)

    def _track(
        self, spectra: np.ndarray, sent: np.ndarray, gains: np.ndarray, noise: np.ndarray
    ) -> _Motion:
        channel = self._layout.carriers, gains, noise
        return _Motion(*tracking.track(spectra, sent, *channel, self._spreads, self._lead))

    def _unwound(self, spectra: np.ndarray, motion: _Motion) -> np.ndarray:
        """The carriers in use, as they would be without that motion."""
        ones = np.ones(len(self._layout.carriers), complex)
        return equalized(spectra, self._layout, ones, motion.common, motion.slope, self._lead)

    def _decode(self, symbols: np.ndarray, snrs: np.ndarray) -> _Decoded:
        llrs, evm = self._layout.mapper(self._rate).demap(symbols, snrs)
        psdu, scrambling = fields.decode_data(self._rate, llrs, self._psdu_bytes)
        return _Decoded(psdu, scrambling, is_intact(psdu), symbols.ravel(), evm)

    def _decode_with(self, rows: np.ndarray, gains: np.ndarray, noise: np.ndarray) -> _Decoded:
        """`gains` and `noise` are broadcast to the rows, which hold all carriers in use."""
        data = np.s_[self._layout.signal_symbols :, : self._layout.width]
        powers = abs(gains) ** 2 + 1e-12
        symbols = (rows * (gains.conj() / powers))[data].astype(np.complex64, order="C")
        snrs = np.broadcast_to(powers / noise, rows.shape)[data].astype(np.float32, order="C")
        return self._decode(symbols, snrs)

    def _relearn(self, spectra: np.ndarray, steady: np.ndarray, sent: np.ndarray) -> _Decoded:
        """A frame that failed is still mostly right, so all of it can serve as training.

        That gives better gains and phases, and shows the carriers that a tone or DC spoils.
        """
        header, count = self._header, len(spectra)
        energy = np.sum(abs(sent) ** 2, axis=0) + 2
        measured = (np.sum(steady * sent.conj(), axis=0) + 2 * header.gains) / energy
        gains = self._layout.smoother(measured, header.mean_noise / float(energy.mean()))
        noise = np.mean(abs(steady - sent * gains.astype(np.complex64)) ** 2, axis=0, dtype=float)
        carrier_noise(noise, count)
        motion = self._track(spectra, sent, gains, noise)
        return self._decode_with(self._unwound(spectra, motion), gains, noise)

    def _is_moving(self, steady: np.ndarray) -> bool:
        header, width = self._header, self._layout.width
        errors = steady[:, width:] - self._layout.pilots(len(steady)) * header.gains[width:]
        return bool(np.mean(abs(errors) ** 2) > _MOVING * header.mean_noise)

    def _follow(self, spectra: np.ndarray, motion: _Motion) -> _Decoded:
        """Where multipath moves, the pilots mislead: keep only a slope that a clock can cause."""
        header, slope = self._header, np.clip(motion.slope, -self._spreads[1], self._spreads[1])
        rows = self._unwound(spectra, _Motion(0, float(slope), np.ones_like(motion.common)))
        gains, noises = follow_gains(
            rows, self._layout, header.gains, header.mean_noise, self._rate.constellation
        )
        return self._decode_with(rows, gains, noises[:, None])

    def _clock(self, motion: _Motion) -> float:
        profile = self._layout.profile
        return motion.slope * profile.fft_len / (2 * pi * profile.symbol_len)

    def _frame(self, found: _Decoded, motion: _Motion, clock_ppm: float | None) -> Frame:
        figures, psdu = self._header.figures(), found.psdu if found.is_intact else b""
        figures["frequency_offset"] += motion.turn / (2 * pi * self._layout.profile.symbol_len)
        return Frame(
            "ok" if found.is_intact else "bad_payload",
            payload=psdu[:-CRC_BYTES],
            trailer=psdu[-CRC_BYTES:],
            mode=self._rate.name,
            evm=found.evm,
            clock_ppm=clock_ppm,
            symbols=found.symbols,
            **figures,
        )
