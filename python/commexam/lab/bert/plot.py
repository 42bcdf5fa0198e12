"""The measured points on their theory curve, beside the constellation and the spectrum."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ... import plot
from ...channel.measured import SPS, MeasuredChannel
from ...plot._drawing import draw_plane
from ...plot._figures import new_figure
from ..sweep.plot import draw_curves
from .loss import loss_reference
from .receiver import BertReceiver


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
    draw_plane(axes["C"], None, np.asarray(best.symbols))
    axes["C"].set_title(f"Constellation at {best.ebn0_db:.1f} dB")
    plot.spectrum(receiver.strongest, sample_rate, ax=axes["S"]).set_title("Spectrum")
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
