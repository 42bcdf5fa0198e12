"""Soft interference cancellation, from a single sample."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ._answer import Answer, Sheet
from ._pictures import stems
from ._words import numbers

_MAX_TAPS = 256


def cancellation(
    channel: ArrayLike,
    llrs: ArrayLike,
    sample: float,
    *,
    variance: float,
    delay: int | None = None,
) -> Answer:
    """The extrinsic LLR of a BPSK symbol x[0], from y = sum h[l] x[-l] plus noise.

    Args:
        channel: the real taps h, earliest first.
        llrs: ln(P(+1) / P(-1)) of as many symbols, earliest first.
        variance: that of the real noise, which is N0 / 2.
        delay: the place of h[0] in `channel`, from 0; by default that of the largest tap.

    >>> answer = cancellation([1, 0.5], [40, 0], 0.7, variance=0.1)
    >>> round(answer["cancelled"], 6), round(answer["llr"], 6)
    (0.2, 4.0)
    """
    taps, priors = numbers("channel", channel, most=_MAX_TAPS), numbers("llrs", llrs)
    if len(priors) != len(taps):
        raise ValueError(f"llrs must be {len(taps)}, one for each channel tap; not {len(priors)}")
    sample = check.number("sample", sample, -1e12, 1e12)
    variance = check.number("variance", variance, 1e-20, 1e20)
    main = int(abs(taps).argmax()) if delay is None else delay
    main = check.integer("delay", main, 0, len(taps) - 1)
    # The earliest symbol meets the latest tap.
    weights, times = taps[::-1], np.arange(len(taps)) - (len(taps) - 1 - main)
    soft, others = np.tanh(priors / 2), times != 0
    means, variances = others * weights * soft, others * weights**2 * (1 - soft**2)

    sheet = Sheet("cancellation", "Soft interference cancellation")
    sheet.section = "What each symbol x[n] adds to the sample y"
    sheet.add("soft_symbols", "soft symbols", soft, "s = tanh(L / 2)")
    sheet.table(
        "interference",
        "the mean is h s and the variance h^2 (1 - s^2); the wanted symbol is left out",
        n=times,
        tap=weights,
        llr=priors,
        soft_symbol=soft,
        mean=means,
        variance=variances,
    )
    sheet.section = "Cancelling, with what remains taken as Gaussian noise"
    mean = sheet.add("mean_interference", "expected interference", float(means.sum()))
    cancelled = sheet.add("cancelled", "cancelled sample", sample - mean, "z = y - interference")
    rest = sheet.add("residual_variance", "residual variance", float(variances.sum()))
    total = sheet.add("total_variance", "with the noise", rest + variance, "v")
    llr = sheet.add(
        "llr", "extrinsic LLR", float(2 * taps[main] * cancelled / total), "2 h[0] z / v"
    )
    sheet.add("output_soft_symbol", "its soft symbol", np.tanh(llr / 2), "tanh(LLR / 2)")
    sheet.add("posterior_llr", "with the prior", llr + priors[~others][0], "LLR + L[0]")
    sheet.picture("cancellation", (10, 3.8), _picture, sample, taps[main])
    return Answer(sheet)


def _picture(figure: Any, answer: Answer, sample: float, gain: float) -> None:
    left, right = figure.subplots(1, 2)
    means, times = (np.array([row[key] for row in answer["interference"]]) for key in ("mean", "n"))
    stems(left, means, "Expected interference", "Symbol n", times)
    variance, cancelled = answer["total_variance"], answer["cancelled"]
    reach = max(abs(gain) + 3 * variance**0.5, 1.1 * abs(sample), 1.1 * abs(cancelled))
    grid = np.linspace(-reach, reach, 601)
    for symbol in -1, 1:
        density = np.exp(-((grid - symbol * gain) ** 2) / (2 * variance))
        right.plot(grid, density / (2 * np.pi * variance) ** 0.5, label=f"x[0] = {symbol:+d}")
    right.axvline(sample, color="0.5", linestyle=":", label="sample y")
    right.axvline(cancelled, color="C3", label="cancelled sample z")
    right.set(title=f"Densities of z: LLR {answer['llr']:.3g}", xlabel="z")
    right.legend(fontsize=8)
