"""The taps of an equalizer, and what they do to the ISI and the noise."""

from __future__ import annotations

import warnings

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ...equalization import Equalizer
from ...equalization.training import convolution_matrix
from ...modulation.constellation import Constellation, as_constellation
from .._decibels import decibels
from . import _pictures, _sequence
from ._answer import Answer, Sheet
from ._words import numbers
from ._writing import cleaned, inline, one_or_all

#: The title of each kind, and what its taps c solve; t is the target at its delay.
KINDS = {
    "zf": ("Zero-forcing equalizer, by least squares", "c = (H^H H)^-1 H^H t"),
    "zf-exact": ("Zero-forcing equalizer", "c solves H c = t on the rows around the target; c"),
    "mmse": ("MMSE equalizer", "c = (H^H H + N0 I)^-1 H^H t"),
    "dfe": ("MMSE-DFE", "without the rows fed back, c = (H^H H + N0 I)^-1 H^H t"),
}
_MAX_SHOWN_ROWS = 12
_MAX_LEVEL_TERMS = 5


def equalizer(
    channel: ArrayLike,
    ntaps: int | None = None,
    kind: str | None = None,
    *,
    taps: ArrayLike | None = None,
    noise_variance: ArrayLike | None = None,
    delay: int | None = None,
    target: ArrayLike = (1,),
    nfeedback: int | None = None,
    constellation: Constellation | str = "bpsk",
    samples: ArrayLike | None = None,
    before: ArrayLike | None = None,
    after: ArrayLike | None = None,
) -> Answer:
    """Designs `ntaps` taps, or takes the given `taps`, and compares with no equalizer.

    With neither, it shows what the ISI does, and finds the likeliest symbols for `samples` (MLSE).

    Args:
        kind: `"zf"` (the default), `"zf-exact"`, `"mmse"` or `"dfe"`: see `Equalizer`.
        noise_variance: N0, for symbols of unit energy. One value or several add the error rates.
        before: for MLSE, the known symbols before the first sample; by default there is silence.
        after: for MLSE, the known last symbols, where 0 is silence.

    >>> answer = equalizer([0.75, 1.25], 2, "zf-exact")
    >>> round(answer["eye_before"], 2), round(answer["eye_after"], 2)
    (0.4, 0.64)
    """
    points = as_constellation(constellation)
    if taps is not None and ntaps is not None:
        raise ValueError("give ntaps or taps, not both")
    if kind is not None and ntaps is None:
        raise ValueError("kind needs ntaps, the number of taps to design")
    noises = None if noise_variance is None else numbers("noise_variance", noise_variance, most=64)
    has_filter = taps is not None or ntaps is not None
    if samples is not None and not has_filter:
        if delay is not None or nfeedback is not None or np.ravel(target).tolist() != [1]:
            raise ValueError("delay, target and nfeedback are for an equalizer, not for MLSE")
        return _sequence.mlse(channel, points, samples, before, after, noises)
    if before is not None or after is not None:
        raise ValueError("before and after are for MLSE, which takes samples and no equalizer")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)
        if ntaps is None:
            title = "Equalizer with given taps" if has_filter else "ISI without an equalizer"
            formula = "c"
            design = Equalizer(
                channel, (1,) if taps is None else taps, delay, target, nfeedback or 0
            )
        else:
            kind = check.choice("kind", kind or "zf", KINDS)
            title, formula = KINDS[kind]
            design = _designed(kind, channel, ntaps, noises, delay, target, nfeedback)
    sheet = Sheet("equalizer", title)
    sheet.notes += [f"{warning.message}." for warning in caught]
    bare = Equalizer(design.channel, target=design.target)
    _taps(sheet, design, formula, solved=ntaps is not None)

    sheet.section = "ISI and noise"
    noise_gain = sheet.add("noise_gain", "noise gain", design.noise_gain, "sum |c|^2")
    sheet.add("noise_gain_db", "in decibels", decibels(noise_gain), "", "dB")
    stages = {"before": bare, "after": design}
    if design.delay == bare.delay and not has_filter and not design.nfeedback:
        del stages["after"]
    _isi(sheet, stages, points)
    terms = np.count_nonzero(abs(_leftover(design)) > 1e-9) + len(design.target) - 1
    if points.order == 2 and terms <= _MAX_LEVEL_TERMS:
        sheet.add("levels", "noiseless outputs for +1", design.levels())
    if noises is not None:
        _error_rates(sheet, stages, points, noises)
    _sequence.distances(
        sheet, design.channel, design.response if has_filter else None, points, noises
    )
    if samples is not None:
        sheet.section = "The samples after the equalizer, without its delay and bias"
        outputs = design.equalize(numbers("samples", samples, complex), points).astype(complex)
        sheet.add("equalized", "outputs", cleaned(outputs.round(6)))
        if len(design.target) == 1:
            nearest = abs(outputs[:, None] / design.target - points.points).argmin(axis=1)
            sheet.add("symbols", "decisions", cleaned(points.points)[nearest])
    responses = {when: _decided_response(stage) for when, stage in stages.items()}
    sheet.picture("equalizer", (11, 6.2), _pictures.equalizer, responses, points)
    return Answer(sheet)


def _label(quantity: str, when: str, stages: dict[str, Equalizer]) -> str:
    return f"{quantity}, {when}" if len(stages) > 1 else quantity


def _isi(sheet: Sheet, stages: dict[str, Equalizer], points: Constellation) -> None:
    for when, stage in stages.items():
        isi = decibels(stage.residual_isi if stage.residual_isi > 1e-24 else 0)
        sheet.add(f"isi_{when}_db", _label("ISI over signal", when, stages), isi, "", "dB")
    for when, stage in stages.items():
        opening = round(_eye_opening(stage, points), 14)
        sheet.add(
            f"eye_{when}", _label("eye opening", when, stages), opening, "1 - peak distortion"
        )
        if opening <= 0:
            sheet.notes.append(f"{when} equalizing, the eye is closed: errors occur without noise.")


def _error_rates(
    sheet: Sheet, stages: dict[str, Equalizer], points: Constellation, noises: np.ndarray
) -> None:
    has_feedback = any(stage.nfeedback for stage in stages.values())
    assumed = ", and right decisions fed back" * has_feedback
    sheet.section = f"Deciding one symbol at a time, with N0 = {inline(noises)}{assumed}"
    for when, stage in stages.items():
        sinr = [round(-decibels(stage.error_variance(n0)), 12) for n0 in noises]
        sheet.add(f"sinr_{when}_db", _label("SINR", when, stages), one_or_all(sinr), "", "dB")
    for when, stage in stages.items():
        rates = [stage.error_rate(n0, points) for n0 in noises]
        formula = "mean of Q(level / sqrt(noise gain N0 / 2))" * (points.order == 2)
        formula *= len(stage.target) == 1
        sheet.add(f"ber_{when}", _label("bit error rate", when, stages), one_or_all(rates), formula)


def _designed(
    kind: str,
    channel: ArrayLike,
    ntaps: int,
    noises: np.ndarray | None,
    delay: int | None,
    target: ArrayLike,
    nfeedback: int | None,
) -> Equalizer:
    if nfeedback is not None and kind != "dfe":
        raise ValueError(f"nfeedback is for the kind dfe, not {kind}")
    if kind.startswith("zf"):
        method = "least-squares" if kind == "zf" else "exact"
        return Equalizer.zero_forcing(channel, ntaps, delay, target, method)
    if noises is None or len(noises) > 1:
        raise ValueError(f"the kind {kind} needs noise_variance, with one value")
    noise_variance = float(noises[0])
    if kind == "mmse":
        return Equalizer.mmse(channel, ntaps, noise_variance, delay, target)
    if np.ravel(target).tolist() != [1]:
        raise ValueError("the kind dfe takes no target")
    return Equalizer.mmse_dfe(channel, ntaps, noise_variance, nfeedback, delay)


def _taps(sheet: Sheet, design: Equalizer, formula: str, solved: bool) -> None:
    sheet.section = "Taps: every list starts at delay 0"
    sheet.add("channel", "channel", design.channel, "h")
    if solved and len(design.response) <= _MAX_SHOWN_ROWS:
        matrix = convolution_matrix(design.channel, len(design.taps))
        sheet.add("matrix", "convolution matrix H", matrix, "with H c = h * c")
    sheet.add("target", "target", design.target, "t")
    sheet.add("delay", "its delay", design.delay)
    sheet.add("taps", "taps", design.taps, formula)
    if design.nfeedback:
        sheet.add("feedback", "feedback taps", design.feedback)
    sheet.add("response", "joint response", design.response, "q = h * c")
    sheet.add("gain", "gain on the wanted symbol", design.gain)


def _decided_response(design: Equalizer) -> np.ndarray:
    """What the slicer sees of one symbol: without bias, and less what the feedback cancels."""
    response = design.response / design.gain
    response[design.delay + 1 :][: design.nfeedback] = 0
    return np.pad(response, (0, max(0, design.delay + len(design.target) - len(response))))


def _leftover(design: Equalizer) -> np.ndarray:
    """The ISI terms, over the first tap of the target."""
    terms = _decided_response(design).astype(complex)
    terms[design.delay :][: len(design.target)] -= design.target
    return terms / np.trim_zeros(design.target)[0]


def _eye_opening(design: Equalizer, points: Constellation) -> float:
    """The share of the distance to a decision boundary that the worst ISI pattern leaves."""
    gaps = np.subtract(*points.points[points.neighbours().T])
    axes = np.unique(np.round(np.r_[gaps, -gaps] / points.min_distance, 12))
    shifts = _leftover(design)[:, None] * points.points
    worst = max((shifts / axis).real.max(axis=1).sum() for axis in axes)
    return float(1 - worst / (points.min_distance / 2))
