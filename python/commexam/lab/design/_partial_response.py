"""The levels, the spectrum and the precoding of partial-response signalling."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ...equalization.partial_response import NAMED
from ...text import parse
from ._answer import Answer, Sheet
from ._pictures import curve
from ._words import bit_words, numbers
from ._writing import cleaned

_MAX_TAPS = 16
_MAX_LEVELS = 1 << 12


def partial_response(
    taps: ArrayLike = "duobinary",
    order: int = 2,
    *,
    frequencies: ArrayLike = (0, 0.25, 0.5, 0.75, 1),
    message: ArrayLike | None = None,
) -> Answer:
    """A pulse of bandwidth W = 1 / 2T with these samples, for the symbols -(M - 1), ..., M - 1.

    Args:
        taps: the real samples, centred on time 0; or a name, as for `PartialResponse`.
        frequencies: where to give the spectrum, as f / W.
        message: bits to precode, send and decide. Each word of them is a number, in binary.

    >>> answer = partial_response("duobinary")
    >>> answer["levels"].tolist(), answer["probabilities"].tolist()
    ([-2.0, 0.0, 2.0], [0.25, 0.5, 0.25])
    """
    named = NAMED.get(taps.strip().lower().replace("-", " ")) if isinstance(taps, str) else None
    pulse = numbers("taps", named or taps, most=_MAX_TAPS)
    parse.taps("taps", pulse, _MAX_TAPS)
    if order not in (2, 4, 8, 16):
        raise ValueError(f"order must be 2, 4, 8 or 16, not {order!r}")
    symbols = np.arange(1 - order, order, 2)
    sheet = Sheet("partial-response", "Partial-response signalling")
    sheet.section = "Noiseless levels, for independent and equally likely symbols"
    sheet.add("taps", "samples of the pulse", pulse, "x")
    sheet.add("symbols", "symbols", symbols, "A")
    if order ** len(pulse) <= 32:
        patterns = symbols[np.indices([order] * len(pulse)).reshape(len(pulse), -1).T]
        label = "each pattern, the newest symbol first, gives sum x[l] A[n - l]"
        sheet.table("patterns", label, symbols=patterns, level=cleaned(patterns @ pulse))
    levels, shares = _levels(pulse, symbols)
    sheet.add("levels", "levels", levels)
    sheet.add("probabilities", "their probabilities", shares)
    sheet.add("mean_energy", "mean energy", float(shares @ levels**2))

    sheet.section = "Spectrum: X(f) = T sum x[l] exp(-j 2 pi f t[l]) up to W = 1 / 2T"
    places = sheet.add("frequencies", "frequencies", numbers("frequencies", frequencies), "f / W")
    sheet.add("spectrum", "spectrum", _spectrum(pulse, places), "W X(f)")
    if message is not None:
        _precoding(sheet, pulse, order, bit_words("message", message, order.bit_length() - 1))
    sheet.picture("pulse", (11, 3.4), _picture)
    return Answer(sheet)


def _levels(pulse: np.ndarray, symbols: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    levels, shares, scale = np.zeros(1), np.ones(1), abs(pulse).max()
    for tap in pulse:
        sums = np.add.outer(levels, tap * symbols).ravel()
        _, firsts, groups = np.unique((sums / scale).round(9), True, True)
        levels, shares = (
            sums[firsts],
            np.bincount(groups, shares.repeat(len(symbols))).astype(float),
        )
        check.integer("the number of levels", len(levels), 1, _MAX_LEVELS)
    return cleaned(levels), shares / shares.sum()


def _times(pulse: np.ndarray) -> np.ndarray:
    return np.arange(len(pulse)) - (len(pulse) - 1) / 2


def _spectrum(pulse: np.ndarray, places: np.ndarray) -> np.ndarray:
    values = np.exp(-1j * np.pi * np.outer(places, _times(pulse))) @ pulse / 2
    return cleaned(np.r_[values * (abs(places) <= 1), abs(pulse).max()])[:-1]


def _precoding(sheet: Sheet, pulse: np.ndarray, order: int, words: np.ndarray) -> None:
    if (pulse % 1).any() or pulse[0] % 2 == 0:
        raise ValueError("message needs a precoder, so taps must be integers and the first odd")
    taps, memory = pulse.astype(int), len(pulse) - 1
    data = words @ (1 << np.arange(words.shape[1])[::-1])
    precoded = np.zeros(memory + len(data), int)
    for n, digit in enumerate(data):
        rest = digit - precoded[n : n + memory] @ taps[:0:-1]
        precoded[n + memory] = rest * pow(int(taps[0]), -1, order) % order
    sent = 2 * precoded - (order - 1)
    received, offset = np.convolve(sent, taps, "valid"), (order - 1) * int(taps.sum())
    sheet.section = "Precoding: P solves sum x[l] P[n - l] = D[n] modulo M, and starts from 0"
    sheet.table(
        "precoding",
        f"A = 2 P - {order - 1} is sent, and a level B is decided as (B {offset:+d}) / 2 modulo M",
        data=data,
        precoded=precoded[memory:],
        sent=sent[memory:],
        level=received,
        decided=(received + offset) // 2 % order,
    )


def _picture(figure: Any, answer: Answer) -> None:
    left, middle, right = figure.subplots(1, 3)
    pulse = answer["taps"]
    times = np.linspace(-1, 1, 601) * (len(pulse) / 2 + 3)
    curve(left, times, np.sinc(times[:, None] - _times(pulse)) @ pulse)
    left.plot(_times(pulse), pulse, "oC3")
    left.set(title="Pulse", xlabel="t / T")
    places = np.linspace(-1.2, 1.2, 601)
    curve(middle, places, abs(_spectrum(pulse, places)))
    middle.set(title="W |X(f)|", xlabel="f / W")
    right.stem(answer["levels"], answer["probabilities"], basefmt="k")
    right.set(title="Probability", xlabel="Level")
