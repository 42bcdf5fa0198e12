"""The frequency plan and the error rates of FSK."""

from __future__ import annotations

from math import comb

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ...modulation.cpm import Fsk, frequency_plan
from .._decibels import decibels
from . import _code_pictures, _pictures
from ._answer import Answer, Sheet

SCHEMES = ("msk", "cpfsk")
_MAX_SUMMED_ORDER = 16  # Beyond it, the terms of the sum cancel too much.


def fsk(
    band: ArrayLike | None,
    order: int,
    scheme: str = "msk",
    ebn0_db: float | None = None,
    *,
    symbol_energy: float | None = None,
    n0: float | None = None,
) -> Answer:
    """The fastest `order` tones, 2 to 256, in `band`: see `frequency_plan`.

    `ebn0_db`, or `symbol_energy` with `n0`, adds the error rates of deciding one symbol at a time.
    With None for `band`, those of orthogonal tones are all that it gives.

    >>> fsk((1000, 2200), 2, "cpfsk")["tones"].tolist()
    [1100.0, 2200.0]
    """
    scheme = check.choice("scheme", scheme, SCHEMES)
    signal = Fsk(order, spacing=0.5 if scheme == "msk" and band is not None else 1)
    if (symbol_energy is None) != (n0 is None) or (n0 is not None and ebn0_db is not None):
        raise ValueError("give either ebn0_db, or both symbol_energy and n0")
    if n0 is not None:
        energy = check.number("symbol_energy", symbol_energy, 1e-30, 1e15)
        ebn0_db = decibels(energy / check.number("n0", n0, 1e-30, 1e15) / signal.bits_per_symbol)
    if band is not None:
        sheet = Sheet("fsk", f"Frequency plan of {signal.order}-ary {scheme.upper()}")
        _plan(sheet, signal, band, scheme)
    elif ebn0_db is not None:
        sheet = Sheet("fsk", f"Orthogonal {signal.order}-ary FSK")
    else:
        raise ValueError("give a band for a frequency plan, or ebn0_db for the error rates")
    if ebn0_db is not None:
        ebn0_db = check.number("ebn0_db", ebn0_db, -100, 100)
        _error_rates(sheet, signal, ebn0_db, noncoherent=band is None or scheme == "cpfsk")
    return Answer(sheet)


def _plan(sheet: Sheet, signal: Fsk, band: ArrayLike, scheme: str) -> None:
    plan = frequency_plan(band, signal.order, scheme)
    sheet.section = "Given"
    sheet.add("band", "band", np.array(band, float), "f1, f2", "Hz")
    if scheme == "msk":
        sheet.section = "Tones half the symbol rate apart, from edge to edge"
        sheet.add("spacing", "spacing", plan.spacing, "df = (f2 - f1) / (M - 1)", "Hz")
        sheet.add("symbol_rate", "symbol rate", plan.symbol_rate, "Rs = 2 df", "Bd")
    else:
        sheet.section = "Tones of n, n + 1... whole cycles per symbol, the highest on the edge"
        fewest = round(plan.cycles_per_symbol[0])
        sheet.add("fewest_cycles", "fewest cycles", fewest, "n = ceil((M - 1) f1 / (f2 - f1))")
        sheet.add("symbol_rate", "symbol rate", plan.symbol_rate, "Rs = f2 / (n + M - 1)", "Bd")
        sheet.add("spacing", "spacing", plan.spacing, "df = Rs", "Hz")
    bit_rate = plan.symbol_rate * signal.bits_per_symbol
    sheet.add("bit_rate", "bit rate", bit_rate, "Rb = Rs log2 M", "bit/s")
    sheet.add("tones", "tones", np.array(plan.tones), "", "Hz")
    sheet.add("cycles_per_symbol", "cycles per symbol", np.array(plan.cycles_per_symbol), "f / Rs")
    sheet.notes.append("only the tones lie in the band; their spectra reach beyond it.")
    sheet.picture("tones", (9, 3.8), _pictures.fsk)


def _error_rates(sheet: Sheet, signal: Fsk, ebn0_db: float, noncoherent: bool) -> None:
    sheet.section = f"Deciding one symbol at a time, at an Eb/N0 of {ebn0_db:g} dB"
    ebn0 = sheet.add("ebn0", "per bit", 10 ** (ebn0_db / 10), "Eb/N0")
    esn0 = sheet.add("esn0", "per symbol", ebn0 * signal.bits_per_symbol, "Es/N0 = log2 M Eb/N0")
    order, detectors = signal.order, {"coherent": True}
    if noncoherent:
        detectors["non-coherent"] = False
    if noncoherent and order <= _MAX_SUMMED_ORDER:
        js = range(2, order + 1)
        terms = [(-1) ** j * comb(order, j) * np.exp(-(1 - 1 / j) * esn0) / order for j in js]
        label = "the non-coherent SER is the sum of (-1)^j C(M, j) exp(-(1 - 1/j) Es/N0) / M"
        sheet.table("terms", label, j=js, term=terms)
    sheet.table(
        "error_rates",
        "exact error rates, with BER = SER (M / 2) / (M - 1)",
        detector=detectors,
        ser=[float(signal.symbol_error_rate(decibels(esn0), kind)) for kind in detectors.values()],
        ber=[float(signal.bit_error_rate(ebn0_db, kind)) for kind in detectors.values()],
    )
    sheet.picture(
        "error-rates",
        (7, 4),
        _code_pictures.error_rates,
        lambda grid: {name: signal.bit_error_rate(grid, kind) for name, kind in detectors.items()},
        ebn0_db,
        "Bit error rate",
    )
