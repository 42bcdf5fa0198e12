"""The measured points on their theory curve, beside the constellation and the spectrum."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...channel.measured import SPS, MeasuredChannel
from .._decibels import decibels
from .._figures import new_figure
from ..sweep.plot import draw_curves
from .loss import loss_reference
from .receiver import BertReceiver

_BINS = 256


def draw(
    receiver: BertReceiver,
    points: list[Any],
    channel: MeasuredChannel | None,
    sample_rate: float | None,
) -> Figure:
    figure = new_figure(10, 7)
    axes = figure.subplot_mosaic("RRC;RRS;RRH")
    legend = draw_curves(axes["R"], [(receiver.scheme, points)], "ber")
    ideal = sorted((p.ebn0_db - p.loss_db, p.ber) for p in points if p.loss_db is not None)
    if ideal and loss_reference(receiver.scheme) == "simulation":
        legend += axes["R"].plot(*np.transpose(ideal), "+-", c="0.4", lw=0.6, label="simulation")
    axes["R"].legend(handles=legend, loc="upper right")
    lost = sum(level.frames_sent - level.frames for level in receiver.levels)
    sent = sum(level.frames_sent for level in receiver.levels)
    axes["R"].set(xlabel="Measured $E_b/N_0$ (dB)", title=f"{lost} of {sent} frames lost")
    best = max((level for level in receiver.levels if level.frames), key=lambda at: at.ebn0_db)
    _draw_constellation(axes["C"], best.symbols)
    axes["C"].set_title(f"Constellation at {best.ebn0_db:.1f} dB")
    _draw_spectrum(axes["S"], receiver.strongest, sample_rate)
    if channel is not None:
        _draw_response(axes["H"], channel, sample_rate)
    return figure


def _draw_response(axes: Any, channel: MeasuredChannel, sample_rate: float | None) -> None:
    delays = SPS * np.arange(len(channel.taps)) * (1e6 / sample_rate if sample_rate else 1)
    axes.stem(delays, abs(channel.taps), basefmt=" ")
    unit, title = "\u00b5s" if sample_rate else "samples", "Impulse response"
    axes.set(xlabel=f"Delay ({unit})", ylabel="Magnitude", ylim=(0, 1.1), title=title)
    if channel.doppler:
        shift = (
            f"{channel.doppler * sample_rate:.3g} Hz" if sample_rate else f"{channel.doppler:.2g}"
        )
        axes.set_title(f"Mean response; Doppler {shift}")


def _draw_constellation(axes: Any, symbols: Any) -> None:
    reach = 1.05 * max(np.abs(symbols).max(initial=0), 1e-3)
    axes.plot(symbols.real, symbols.imag, ".", ms=1.5, alpha=0.5, rasterized=True)
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), xlabel="I", ylabel="Q", aspect="equal")


def _draw_spectrum(axes: Any, samples: np.ndarray, sample_rate: float | None) -> None:
    """Welch's method, with a Hann window and segments that overlap by half."""
    segments = np.lib.stride_tricks.sliding_window_view(samples, _BINS)[:: _BINS // 2]
    power = np.fft.fftshift((abs(np.fft.fft(segments * np.hanning(_BINS))) ** 2).mean(axis=0))
    frequencies = (np.arange(_BINS) / _BINS - 0.5) * (sample_rate / 1e3 if sample_rate else 1)
    axes.plot(frequencies, decibels(np.maximum(power / power.max(), 1e-10)), linewidth=0.8)
    unit = "kHz" if sample_rate else "cycles per sample"
    axes.set(title="Spectrum", xlabel=f"Frequency ({unit})", ylabel="Power (dB)")
    axes.grid(color="0.9")
