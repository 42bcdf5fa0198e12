"""Spreading, multipath and the RAKE receiver, chip by chip."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ...text import parse
from .._decibels import decibels
from ._answer import Answer, Sheet
from ._pictures import stems
from ._words import MAX_ITEMS, numbers
from ._writing import Grid, cleaned

_MAX_PATHS = 64


def rake(
    chips: ArrayLike,
    gains: ArrayLike = 1,
    delays: ArrayLike | None = None,
    *,
    symbols: ArrayLike | None = None,
    samples: ArrayLike | None = None,
) -> Answer:
    """A finger for each path, and their maximal-ratio combination. The chips keep their scale.

    Args:
        gains, delays: of each path; the delays are in chips, by default 0, 1, 2...
        symbols: to spread and send without noise; or
        samples: received, one per chip.

    >>> rake([1, 1, -1], [1, 0.5], [0, 1], symbols=[1, -1])["decisions"].tolist()
    [1.0, -1.0]
    """
    code = cleaned(parse.taps("chips", chips, MAX_ITEMS))
    paths = numbers("gains", gains, complex, _MAX_PATHS)
    given = np.arange(len(paths)) if delays is None else numbers("delays", delays)
    lags = check.indices("delays", given, MAX_ITEMS)
    if len(np.unique(lags)) != len(paths) or len(lags) != len(paths) or not paths.any():
        raise ValueError(f"gains must not all be 0, and delays must be {len(paths)} different ones")
    if (symbols is None) == (samples is None):
        raise ValueError("give either symbols or samples")
    sheet, length = Sheet("rake", f"RAKE receiver with {len(paths)} fingers"), len(code)
    sheet.section = "The code and the channel"
    sheet.add("chips", "chips", code, "x")
    sheet.add("processing_gain_db", "processing gain", decibels(length), f"10 log {length}", "dB")
    correlation = cleaned(np.correlate(code, code, "full")[length - 1 :])
    sheet.add("autocorrelation", "aperiodic autocorrelation", correlation)
    sheet.table("paths", "paths", delay=lags, gain=paths)

    sheet.section = "The signal"
    if symbols is not None:
        sent = numbers("symbols", symbols, complex, MAX_ITEMS // length)
        spread = sheet.add("transmitted", "chips sent", cleaned(np.kron(sent, code)), "A[n] x[m]")
        response = np.zeros(lags.max() + 1, complex)
        response[lags] = paths
        received, count = cleaned(np.convolve(spread, response)), len(sent)
    else:
        received = numbers("samples", samples, complex)
        # The samples may or may not include what the latest path adds after the last symbol.
        count = max(1, -(-(len(received) - lags.max()) // length))
    sheet.add("received", "received", received, "v")

    sheet.section = "Despreading and combining"
    padded = np.pad(received, (0, lags.max() + length))
    fingers = [padded[lag:][: count * length].reshape(count, -1) @ code.conj() for lag in lags]
    grid = Grid(cleaned(fingers), "delay", lags, [f"n = {n}" for n in range(count)])
    sheet.add("fingers", "fingers", grid, "sum conj(x[m]) v[n N + m + delay]")
    output = cleaned(paths.conj() @ grid.values)
    sheet.add("output", "RAKE output", output, "sum conj(gain) finger")
    scale = np.sum(abs(paths) ** 2) * np.sum(abs(code) ** 2)
    sheet.add("estimates", "at the symbols' scale", output / scale, f"output / {scale:g}")
    is_real = np.isrealobj(sent if symbols is not None else output)
    signs = np.where(output.real < 0, -1.0, 1) + (not is_real) * np.where(output.imag < 0, -1j, 1j)
    sheet.add("decisions", "the sign on each axis", cleaned(signs))
    sheet.picture("rake", (10, 5.8), _picture, lags)
    return Answer(sheet)


def _picture(figure: Any, answer: Answer, lags: np.ndarray) -> None:
    panels = figure.subplot_mosaic("VV;CO")
    received, code, output = answer["received"], answer["chips"], answer["output"]
    stems(panels["V"], received, "Received", "Chip")
    padded = np.pad(received, (0, lags.max() + 2 * len(code)))
    sizes = abs(np.correlate(padded, code, "valid"))[: len(output) * len(code) + lags.max()]
    panels["C"].plot(sizes, ".-", color="0.6", linewidth=0.8)
    for lag in lags:
        taken = lag + len(code) * np.arange(len(output))
        panels["C"].plot(taken, sizes[taken], "o", label=f"finger at delay {lag}")
    panels["C"].set(title="Magnitude of the correlation with the code", xlabel="Chip")
    if len(lags) <= 6:
        panels["C"].legend(fontsize=7)
    stems(panels["O"], output, "RAKE output", "Symbol")
