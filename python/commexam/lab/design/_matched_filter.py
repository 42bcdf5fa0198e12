"""The matched filter of a signal that consists of rectangular chips."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ...text import parse
from .. import theory
from .._decibels import decibels
from ._answer import Answer, Sheet
from ._pictures import curve
from ._words import MAX_ITEMS, numbers
from ._writing import cleaned


def matched_filter(
    chips: ArrayLike,
    chip_duration: float = 1.0,
    *,
    received: ArrayLike | None = None,
    n0: float | None = None,
) -> Answer:
    """The filter s*(n Tc - t) for a signal of n `chips`, and its output.

    Args:
        received: the chips of another input than the signal itself.
        n0: the one-sided noise density, which adds the SNR at the peak.

    >>> matched_filter([1, 1, -1])["output"].tolist()
    [-1.0, 0.0, 3.0, 0.0, -1.0]
    """
    signal = cleaned(parse.taps("chips", chips, MAX_ITEMS))
    duration = check.number("chip_duration", chip_duration, 1e-15, 1e15)
    sheet = Sheet("matched-filter", f"Matched filter for {len(signal)} chips")
    sheet.section = "The filter: a rectangle of one chip, then a delay line with taps Tc apart"
    sheet.add("chips", "chips", signal, "s")
    taps = sheet.add("taps", "taps, shortest delay first", signal[::-1].conj(), "conj(s) reversed")
    energy = float(np.sum(abs(signal) ** 2)) * duration
    sheet.add("energy", "signal energy", energy, "E = Tc sum |s|^2")

    sheet.section = "The output, which is a straight line between multiples of Tc"
    sent = signal if received is None else numbers("received", received, complex)
    output = cleaned(duration * np.convolve(sent, taps))
    times = sheet.add("times", "times", duration * np.arange(1, len(output) + 1), "t")
    sheet.add("output", "output", output, "y = Tc (input * taps)")
    peak = int(abs(output).argmax())
    sheet.add("peak", "peak", cleaned(output[peak]).item())
    sheet.add("peak_time", "its time", times[peak])
    sheet.add("sampled", "at the sampling time", output[len(signal) - 1], "y(n Tc)")
    sheet.add("sidelobe", "largest other value", abs(np.delete(output, peak)).max(initial=0))
    if n0 is not None:
        n0 = check.number("n0", n0, 1e-30, 1e15)
        sheet.section = "In white noise of two-sided density N0 / 2, for the signal itself"
        sheet.add("output_noise_variance", "noise variance", n0 * energy / 2, "N0 E / 2")
        snr = sheet.add("snr", "SNR at the sampling time", 2 * energy / n0, "2 E / N0")
        sheet.add("snr_db", "in decibels", decibels(snr), "", "dB")
        sheet.add("ber", "BER of +s against -s", float(theory.q(snr**0.5)), "Q(sqrt(2 E / N0))")
    sheet.picture("waveforms", (8, 6), _picture, sent, duration)
    return Answer(sheet)


def _picture(figure: Any, answer: Answer, sent: np.ndarray, duration: float) -> None:
    panels = figure.subplots(3, sharex=True)
    for axes, values in zip(panels, (sent, answer["taps"]), strict=False):
        edges = duration * np.arange(len(values) + 1)
        curve(axes, edges.repeat(2), np.pad(values.repeat(2), 1))
    times = duration * np.arange(len(answer["output"]) + 2)
    curve(panels[2], times, np.pad(answer["output"], 1))
    panels[2].axvline(duration * len(answer["taps"]), color="C3", ls=":", label="sampling time")
    for axes, label in zip(panels, ("Input", "Impulse response", "Output"), strict=True):
        axes.set_ylabel(label)
    panels[2].set_xlabel("Time")
    panels[2].legend()
