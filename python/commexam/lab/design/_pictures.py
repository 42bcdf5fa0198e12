"""Pictures of links, constellations, equalizers and OFDM, and what other pictures share."""

from typing import Any

import numpy as np

from ...modulation.constellation import Constellation
from ...modulation.pulse import raised_cosine
from ...plot._drawing import draw_plane, draw_traces, segments
from .. import theory
from .._decibels import decibels
from ._answer import Answer
from ._writing import inline

_EYE_ROLLOFF, _EYE_TRACES, _EYE_TAIL = 0.5, 300, 8
_BAND: dict[str, Any] = {"color": "C2", "alpha": 0.12, "linewidth": 0}


def link(
    figure: Any, answer: Answer, points: Constellation, centre: float | None, baseband: bool
) -> None:
    has_spectrum = "symbol_rate" in answer
    panels = figure.subplots(1, 1 + has_spectrum, squeeze=False)[0]
    if has_spectrum:
        rate, rolloff = answer["symbol_rate"], answer["rolloff"]
        offsets = np.linspace(0 if baseband else -0.6, 0.6, 1201) * (1 + rolloff)
        slope = np.clip((abs(offsets) - 0.5) / max(rolloff, 1e-9), -0.5, 0.5)
        panels[0].plot((centre or 0) + rate * offsets, (1 - np.sin(np.pi * slope)) / 2)
        for name, level in (("flat_edges", 1), ("half_power_edges", 0.5), ("zero_edges", 0)):
            edges = answer[name][int(baseband) :]
            panels[0].plot(edges, np.full(len(edges), level), "oC1")
        place = "Frequency" if centre or baseband else "Offset from the carrier"
        _in_hertz(panels[0], place).set(ylabel="Power spectrum", title=f"Roll-off {rolloff:.3g}")
    marks = {"needed": answer.get("ebn0_db"), "received": answer.get("received_ebn0_db")}
    last = max(theory.required_ebn0_db(points, ser=1e-8), marks["needed"] or 0) + 1
    grid, axes = np.linspace(0, last, 60), panels[-1]
    axes.semilogy(grid, theory.symbol_error_rate(points, grid), label="symbol errors")
    axes.semilogy(grid, theory.bit_error_rate(points, grid), label="bit errors")
    for (name, mark), style in zip(marks.items(), ("--", ":"), strict=True):
        if mark is not None:
            axes.axvline(mark, color="0.3", linestyle=style, label=f"{name}: {mark:.2f} dB")
    axes.set(xlabel="$E_b/N_0$, dB", ylabel="Error rate", title=f"{points.order} points")
    axes.grid(color="0.9")
    axes.legend()


def fsk(figure: Any, answer: Answer) -> None:
    axes, rate, tones = figure.subplots(), answer["symbol_rate"], answer["tones"]
    axes.axvspan(*answer["band"], label="band", **_BAND)
    offsets = np.linspace(-1, 1, 101)
    for index, tone in enumerate(tones):
        axes.plot(tone + rate * offsets, np.sinc(offsets) ** 2, color=f"C{index}")
        if len(tones) <= 8:
            axes.text(tone, 1.03, inline(tone, "Hz"), ha="center", fontsize=8)
    axes.vlines(tones, 0, 1, "0.4", ":")
    _in_hertz(axes, "Frequency").set(ylabel="Main lobe of one symbol", ylim=(0, 1.12))
    axes.legend(loc="center right")


def constellation(figure: Any, answer: Answer, shape: Constellation, within: float | None) -> None:
    axes = figure.subplots()
    samples = np.array([row["sample"] for row in answer.get("decisions", [])], complex)
    draw_plane(axes, shape, samples, marker="xC3")
    segments(axes, shape.points[shape.neighbours(within).T], "neighbours", "C2")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncol=3, frameon=False)


def equalizer(
    figure: Any, answer: Answer, responses: dict[str, np.ndarray], points: Constellation
) -> None:
    top, bottom = figure.subplots(2, 3)
    frequencies = np.linspace(-0.5, 0.5, 2048, endpoint=False)
    names = {"channel": "Channel", "taps": "Taps", "response": "Joint response"}
    for index, (name, title) in enumerate(names.items()):
        taps, colour = answer[name], f"C{index}"
        is_complex = np.iscomplexobj(taps)
        top[index].stem(abs(taps) if is_complex else taps, linefmt=colour, basefmt="k")
        top[index].set(title=title, xlabel="Delay, symbols", ylabel="Magnitude" * is_complex)
        whole_ticks(top[index].xaxis)
        power = abs(np.fft.fftshift(np.fft.fft(taps, len(frequencies)))) ** 2
        gain = decibels(power.clip(1e-6 * power.max())).round(6)
        bottom[1].plot(frequencies, gain, colour, label=title)
    bottom[1].set(title="Gain, dB", xlabel="Cycles per symbol")
    bottom[1].legend(fontsize=8)
    bottom[2].sharey(bottom[0])
    bottom[2].set_visible("after" in responses)
    for axes, (when, response) in zip(bottom[::2], responses.items(), strict=False):
        _eye(axes, response, points)
        axes.set(title=f"Eye {when}: opening {answer[f'eye_{when}']:.2f}")


def ofdm(figure: Any, answer: Answer) -> None:
    curves = {}
    if "loading" in answer:
        for name, label in (("snr_db", "SNR, dB"), ("bits", "Bits"), ("power", "Power")):
            curves[label] = np.array([row[name] for row in answer["loading"]]).clip(-40)
    elif "tone_gains" in answer:
        power = abs(answer["tone_gains"]) ** 2
        curves["Gain, dB"] = decibels(power.clip(1e-6 * power.max() + 1e-30))
    ratios = {"height_ratios": [1] + [2.5] * len(curves)}
    symbol, *panels = figure.subplots(1 + len(curves), squeeze=False, gridspec_kw=ratios)[:, 0]
    size, prefix = answer["fft_len"], answer["cp_len"]
    symbol.barh(0, size, left=prefix, color="C0", alpha=0.5, label="useful")
    symbol.barh(0, prefix, left=[0, size], color="C1", alpha=0.7, label="prefix, and its source")
    if "memory" in answer:
        symbol.barh(0, answer["memory"], 0.2, color="k", label="channel memory")
    symbol.set(xlabel="Samples", yticks=[], xlim=(0, size + prefix))
    symbol.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncol=3, frameon=False)
    for axes, (label, values) in zip(panels, curves.items(), strict=True):
        filled = "dB" not in label
        edges = np.arange(len(values) + 1) - 0.5
        axes.stairs(values, edges, fill=filled, baseline=0 if filled else None)
        axes.set(ylabel=label, xlabel="Tone" if axes is panels[-1] else "", xlim=edges[[0, -1]])
        whole_ticks(axes.xaxis)


def ofdm_symbol(figure: Any, answer: Answer) -> None:
    top, bottom = figure.subplots(2, 2)
    stems(top[0], answer["symbols"], "Symbols sent", "Tone")
    stems(top[1], answer["transmitted"], "Samples sent; the prefix is shaded", "Sample")
    stems(bottom[1], answer["received"], "Samples received; the prefix is dropped", "Sample")
    stems(bottom[0], answer["received_tones"], "Tones received", "Tone")
    for axes in top[1], bottom[1]:
        axes.axvspan(-0.5, answer["cp_len"] - 0.5, **_BAND)


def _eye(axes: Any, response: np.ndarray, points: Constellation) -> None:
    """The in-phase part, with raised-cosine pulses between the samples."""
    count = _EYE_TRACES + len(response) + 2 * _EYE_TAIL - 1
    symbols = np.random.default_rng(0).choice(points.points, count)
    samples = np.convolve(symbols, response, "valid").real
    times, lags = np.linspace(-1, 1, 49), np.arange(-_EYE_TAIL, _EYE_TAIL + 1)
    pulses = raised_cosine(times[:, None] - lags, _EYE_ROLLOFF)
    traces = pulses @ np.lib.stride_tricks.sliding_window_view(samples, len(lags)).T
    draw_traces(axes, times, traces.T)


def _in_hertz(axes: Any, label: str) -> Any:
    axes.xaxis.set_major_formatter(lambda value, _: inline(float(value), "Hz"))
    axes.locator_params("x", nbins=5)
    axes.set_xlabel(label)
    return axes


def whole_ticks(*axes: Any) -> None:
    for axis in axes:
        axis.get_major_locator().set_params(integer=True, min_n_ticks=1)


def stems(axes: Any, values: np.ndarray, title: str, unit: str, places: Any = None) -> None:
    """A sequence. The real and imaginary parts of a complex one stand side by side."""
    places = np.arange(len(values)) if places is None else np.asarray(places)
    if np.iscomplexobj(values):
        for part, shift, colour, label in (
            (values.real, -0.12, "C0", "real"),
            (values.imag, 0.12, "C1", "imaginary"),
        ):
            axes.stem(places + shift, part, linefmt=colour, basefmt="k", label=label)
        axes.legend(fontsize=7)
    else:
        axes.stem(places, values, basefmt="k")
    axes.set(title=title, xlabel=unit)
    whole_ticks(axes.xaxis)


def curve(axes: Any, places: np.ndarray, values: np.ndarray, label: str = "") -> None:
    """A function, with a dashed line for any imaginary part."""
    (line,) = axes.plot(places, values.real, label=label)
    if abs(values.imag).max() > 1e-9 * abs(values).max():
        axes.plot(places, values.imag, "--", color=line.get_color(), label=f"{label} imaginary")
    axes.grid(color="0.9")
