"""Nyquist's criterion for a pulse that is given by a formula."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ...equalization import AnalogPulse, NyquistCheck, nyquist_check
from ...text import parse
from .._decibels import decibels
from ._answer import Answer, Sheet
from ._nyquist_picture import SHOWN_LAGS, nyquist_picture
from ._words import numbers

#: ISI below this share of the wanted power counts as none. It is above the error of the integrals.
_TOLERANCE = 1e-6
_MAX_EDGE = 8  # In symbol rates.


def nyquist(
    *,
    spectrum: str | None = None,
    edge: float | None = None,
    pulse: str | None = None,
    duration: float | None = None,
    rolloff: float | None = None,
    root: bool = False,
    receive: str | None = None,
    receive_duration: float | None = None,
    symbol_rate: float | None = None,
    bit_rate: float | None = None,
    bits_per_symbol: int | None = None,
    times: ArrayLike | None = None,
    trial_rates: ArrayLike | None = None,
) -> Answer:
    """Whether a pulse is free of ISI: as it is, after its matched filter, and after `receive`.

    Args:
        spectrum: a formula in f, for |f| up to `edge`. Without `edge`, f runs from -1 to 1 across
            the band, and the narrowest band that is free of ISI is found.
        pulse: a formula in t, for |t| up to half of `duration`; by default that is one symbol.
        rolloff: of a raised cosine, or with `root` of a root-raised cosine.
        receive: the impulse response of a receive filter, given like `pulse`.
        symbol_rate: by default `bit_rate` over `bits_per_symbol`, or else 1.
        times: where to give the values of the pulse.
        trial_rates: further symbol rates to check the pulse at.

    >>> nyquist(spectrum="1 - abs(f)", symbol_rate=1200)["edge"]
    1200.0
    """
    sheet = Sheet("nyquist", "Nyquist's criterion")
    sheet.section = "The pulse"
    rate = _symbol_rate(sheet, symbol_rate, bit_rate, bits_per_symbol)
    if sum(given is not None for given in (spectrum, pulse, rolloff)) != 1:
        raise ValueError("give one of spectrum, pulse and rolloff")
    for name, value, needed, owner in (
        ("edge", edge, "spectrum", spectrum),
        ("duration", duration, "pulse", pulse),
        ("root", root or None, "rolloff", rolloff),
        ("receive_duration", receive_duration, "receive", receive),
    ):
        if value is not None and owner is None:
            raise ValueError(f"{name} needs {needed}")
    if pulse is not None:
        shape, edge = _in_time(sheet, "pulse", pulse, duration, rate, 1), None
    elif spectrum is not None:
        shape, edge = _in_frequency(sheet, spectrum, edge, rate)
    else:
        shape, edge = _raised_cosine(sheet, check.number("rolloff", rolloff, 0, 1), root, rate)
    if times is not None:
        places = numbers("times", times, most=1024)
        sheet.table("values", "the pulse", t=places, x=_denoised(shape.at(places), shape.at([0])))

    checks = {"unfiltered": _check(shape, None, False, rate)}
    sheet.section = "As the overall pulse, sampled once per symbol"
    _verdict(sheet, "", checks["unfiltered"], has_noise=False)
    if trial_rates is not None:
        _trials(sheet, shape, numbers("trial_rates", trial_rates, most=64), edge)
    sheet.section = "After its matched filter, in white noise"
    checks["matched filter"] = _check(shape, None, True, rate)
    _verdict(sheet, "matched_", checks["matched filter"])
    if receive is not None:
        sheet.section = "After the given receive filter, in white noise"
        # The check takes the pulse that the filter is matched to, which is its mirror image.
        mirrored = _in_time(sheet, "receive", receive, receive_duration, rate, -1)
        checks["receive filter"] = _check(shape, mirrored, True, rate)
        _verdict(sheet, "receive_", checks["receive filter"])
    sheet.picture("nyquist", (11, 6.5), nyquist_picture, shape, checks, edge)
    return Answer(sheet)


def _symbol_rate(sheet: Sheet, rate: float | None, bit_rate: float | None, bits: Any) -> float:
    if (bit_rate is None) != (bits is None) or (bit_rate is not None and rate is not None):
        raise ValueError("give either symbol_rate, or both bit_rate and bits_per_symbol")
    formula = "Rs = 1 / T"
    if bit_rate is not None:
        sheet.add(
            "bit_rate", "bit rate", check.number("bit_rate", bit_rate, 1e-9, 1e12), "Rb", "bit/s"
        )
        rate, formula = bit_rate / check.integer("bits_per_symbol", bits, 1, 64), "Rs = Rb / k"
    rate = check.number("symbol_rate", 1 if rate is None else rate, 1e-9, 1e12)
    return sheet.add("symbol_rate", "symbol rate", rate, formula, "Bd")


def _in_time(
    sheet: Sheet, name: str, text: str, duration: float | None, rate: float, direction: int
) -> AnalogPulse:
    span = 1 / rate if duration is None else duration
    half = check.number(f"the duration of {name}", span, 1e-3 / rate, 64 / rate) / 2
    sheet.add(
        f"{name}_formula", f"for |t| <= {half:g}", str(text), "x(t)" if direction > 0 else "g(t)"
    )

    def shape(times: np.ndarray) -> np.ndarray:
        values = parse.formula(name, str(text), "t", direction * times)
        return values if direction > 0 else values.conj()

    return AnalogPulse.time_limited(shape, -half, half)


def _in_frequency(
    sheet: Sheet, text: str, edge: float | None, rate: float
) -> tuple[AnalogPulse, float]:
    def band(edge: float, unit: float) -> AnalogPulse:
        return AnalogPulse.band_limited(
            lambda f: parse.formula("spectrum", str(text), "f", f / unit), edge
        )

    is_sought = edge is None
    sheet.add("spectrum", "spectrum" + ", f = 1 at the edge" * is_sought, str(text), "X(f)")
    if edge is None and (periods := _shortest_period(band(1, 1))) is None:
        raise ValueError(
            f"no edge up to {_MAX_EDGE} symbol rates makes this spectrum free of ISI; give an edge"
        )
    edge = periods * rate if edge is None else edge
    edge = check.number("edge", edge, 1e-3 * rate, _MAX_EDGE * rate)
    sheet.add("edge", "least edge without ISI" if is_sought else "band edge", edge, "", "Hz")
    sheet.add("width", "two-sided width", 2 * edge, "W = 2 edge", "Hz")
    return band(edge, edge if is_sought else 1), edge


def _shortest_period(shape: AnalogPulse) -> Any:
    """The first zero of the pulse whose multiples are all zeros, or None."""
    from scipy.optimize import minimize_scalar

    grid = np.arange(0.46, _MAX_EDGE + 0.03, 0.02)
    sizes = abs(shape.at(grid))
    for dip in np.flatnonzero((sizes[1:-1] <= sizes[:-2]) & (sizes[1:-1] <= sizes[2:])):
        limits, precision = grid[[dip, dip + 2]], {"xatol": 1e-10}
        best = minimize_scalar(
            lambda t: abs(shape.at([t])[0]), bounds=limits, method="bounded", options=precision
        )
        period = round(float(best.x), 6)
        if _check(shape, None, False, 1 / period).is_isi_free:
            return period
    return None


def _raised_cosine(
    sheet: Sheet, rolloff: float, root: bool, rate: float
) -> tuple[AnalogPulse, float]:
    def spectrum(frequencies: np.ndarray) -> np.ndarray:
        slope = np.clip((abs(frequencies) / rate - 0.5) / max(rolloff, 1e-12), -0.5, 0.5)
        return ((1 - np.sin(np.pi * slope)) / 2 / rate) ** (0.5 if root else 1)

    sheet.add("rolloff", "root-raised cosine" if root else "raised cosine", rolloff, "roll-off a")
    edge = sheet.add("edge", "band edge", rate * (1 + rolloff) / 2, "Rs (1 + a) / 2", "Hz")
    return AnalogPulse.band_limited(spectrum, edge), edge


def _check(shape: AnalogPulse, receive: Any, filtered: bool, rate: float) -> NyquistCheck:
    return nyquist_check(shape, receive, filtered, rate, _TOLERANCE)


def _verdict(sheet: Sheet, prefix: str, result: NyquistCheck, has_noise: bool = True) -> None:
    shown = abs(result.lags) <= SHOWN_LAGS
    columns = {"lag": result.lags[shown], "pulse": _denoised(result.response[shown], 0)}
    if has_noise:
        columns["noise_autocorrelation"] = _denoised(result.noise_autocorrelation[shown], 0)
    sheet.table(f"{prefix}samples", "samples at multiples of T", **columns)
    sheet.add(f"{prefix}isi_db", "ISI over signal", _isi_db(result), "", "dB")
    sheet.add(f"{prefix}isi_free", "free of ISI", bool(result.is_isi_free))
    if has_noise:
        sheet.add(f"{prefix}noise_white", "white noise samples", bool(result.is_noise_white))


def _trials(sheet: Sheet, shape: AnalogPulse, rates: np.ndarray, edge: float | None) -> None:
    least = edge / (2 * _MAX_EDGE) if edge else 1e-9
    results = [
        _check(shape, None, False, check.number("trial_rates", rate, least, 1e12))
        for rate in rates.tolist()
    ]
    sheet.table(
        "trials",
        "a rate is free of ISI if the sum of X(f - k Rs) is constant",
        symbol_rate=rates,
        isi_db=list(map(_isi_db, results)),
        isi_free=[bool(result.is_isi_free) for result in results],
    )


def _isi_db(result: NyquistCheck) -> float:
    return float(decibels(result.isi if result.isi > 1e-12 else 0))


def _denoised(values: np.ndarray, reference: Any) -> np.ndarray:
    """Sets to 0 what is below the error of the integrals."""
    parts = np.array([values.real, values.imag])
    real, imaginary = np.where(abs(parts) < 1e-6 * abs(np.r_[values, reference]).max(), 0, parts)
    return real + 1j * imaginary if imaginary.any() else real
