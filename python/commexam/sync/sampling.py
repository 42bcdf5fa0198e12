"""Takes symbols from a burst, along curves of timing, amplitude and phase."""

from typing import NamedTuple

import numpy as np

from ..dsp.arithmetic import phasor
from ..dsp.interpolation import PHASES, value_at
from ..jit import kernel
from ..jit.simd import LANES, load, total_of_pairs

_HELD = 8  # symbols; in so few, no clock error moves the timing by more than 0.002
_STRIDE = 32  # symbols that share a table of turns, so that their loop can be vectorised


class SampledBurst(NamedTuple):
    """Samples without most of their carrier offset and DC, and at about unit gain."""

    samples: np.ndarray
    #: Their matched filter, as a `filter_table`.
    table: np.ndarray
    sps: int
    #: The time of symbol 0.
    first: float
    #: Where the removal of the carrier offset has moved DC to, in radians per sample.
    dc_turn: float


class Sampler(NamedTuple):
    """The curves are given at some places of the frame, and are straight lines in between."""

    burst: SampledBurst
    #: What is left of DC, at sample 0.
    dc: complex
    #: In symbols, rising. Each has a timing_error in symbols, and a gain to divide by.
    places: np.ndarray
    timing_error: np.ndarray
    amplitudes: np.ndarray
    phases: np.ndarray

    def __call__(self, starts: np.ndarray, lengths: np.ndarray, later: float = 0.0) -> np.ndarray:
        """Runs of symbols, end to end, each taken `later` symbols after its time.

        A run follows the lines that hold at its middle. Beyond the samples there are zeros.
        """
        samples, table, sps, first, dc_turn = self.burst
        symbols, turns = np.empty(lengths.sum(), np.complex64), np.empty((2, _STRIDE), np.complex64)
        burst = samples.view(np.float32), table, sps, first + later * sps, dc_turn
        _sample(*burst, *self[1:], starts, lengths, turns, symbols)
        return symbols


@kernel
def read_run(
    floats: np.ndarray, table: np.ndarray, time: float, step: float, sps: int, symbols: np.ndarray
) -> None:
    """`value_at` for the times `time + n step`, where `step` is close to `sps`.

    A few neighbours share their filter taps, which the usual filter then keeps in registers.
    """
    for at in range(0, len(symbols), _HELD):
        some = symbols[at : at + _HELD]
        start = time + at * step + (step - sps) * (len(some) - 1) / 2
        if table.shape[1] == 2 * LANES and LANES < start < len(floats) // 2 - LANES - sps * _HELD:
            position = int(start * PHASES + 0.5)
            first, row = 2 * (position // PHASES + 1) - LANES, position % PHASES * 2 * LANES
            early, late = load(table, row), load(table, row + LANES)
            for n in range(len(some)):
                i = first + 2 * sps * n
                some[n] = total_of_pairs(load(floats, i) * early + load(floats, i + LANES) * late)
        else:
            for n in range(len(some)):
                some[n] = value_at(floats, table, time + (at + n) * step)


@kernel
def _sample(
    floats: np.ndarray,
    table: np.ndarray,
    sps: int,
    first: float,
    dc_turn: float,
    dc: complex,
    places: np.ndarray,
    timing_error: np.ndarray,
    amplitudes: np.ndarray,
    phases: np.ndarray,
    starts: np.ndarray,
    lengths: np.ndarray,
    turns: np.ndarray,
    symbols: np.ndarray,
) -> None:
    k = done = 0
    backs, tones = turns[0], turns[1]
    for run in range(len(starts)):
        while k < len(places) - 2 and places[k + 1] < starts[run] + lengths[run] / 2:
            k += 1
        span, ahead = places[k + 1] - places[k], starts[run] - places[k]
        drift = (timing_error[k + 1] - timing_error[k]) / span
        rise = np.float32((amplitudes[k + 1] - amplitudes[k]) / span)
        turn = (phases[k + 1] - phases[k]) / span
        time, step = (
            first + sps * (starts[run] + timing_error[k] + drift * ahead),
            sps * (1 + drift),
        )
        part = symbols[done : done + lengths[run]]
        done += lengths[run]
        read_run(floats, table, time, step, sps, part)

        back_step, tone_step = phasor(-turn), phasor(dc_turn * step)
        back_stride = tone_stride = 1 + 0j
        for n in range(_STRIDE):
            backs[n], tones[n] = back_stride, tone_stride
            back_stride, tone_stride = back_stride * back_step, tone_stride * tone_step
        back, tone = phasor(-phases[k] - turn * ahead), dc * phasor(dc_turn * time)
        for at in range(0, len(part), _STRIDE):
            some, amplitude = (
                part[at : at + _STRIDE],
                np.float32(amplitudes[k] + rise * (ahead + at)),
            )
            base, offset = np.complex64(back), np.complex64(tone)
            for n in range(len(some)):
                symbol = (some[n] - offset * tones[n]) * (base * backs[n])
                size = np.float32(1) / (abs(amplitude + np.float32(n) * rise) + np.float32(1e-9))
                some[n] = complex(symbol.real * size, symbol.imag * size)
            back, tone = back * back_stride, tone * tone_stride
