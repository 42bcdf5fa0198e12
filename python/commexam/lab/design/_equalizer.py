"""The taps of an equalizer, and what they do to the ISI and the noise."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ...equalization import Equalizer
from ...equalization.training import convolution_matrix
from ...modulation.constellation import Constellation, as_constellation
from .._decibels import decibels
from . import _pictures
from ._answer import Answer, Sheet

#: The title of each kind, and what its taps c solve; t is the target at its delay.
KINDS = {
    "zf": ("Zero-forcing equalizer, by least squares", "c = (H^H H)^-1 H^H t"),
    "zf-exact": ("Zero-forcing equalizer", "c solves H c = t on the rows round the target; c"),
    "mmse": ("MMSE equalizer", "c = (H^H H + N0 I)^-1 H^H t"),
    "dfe": ("MMSE-DFE", "without the rows fed back, c = (H^H H + N0 I)^-1 H^H t"),
}
_MAX_SHOWN = 12  # rows of the matrix
_MAX_LEVEL_TERMS = 5


def equalizer(
    channel: ArrayLike,
    ntaps: int | None = None,
    kind: str | None = None,
    *,
    taps: ArrayLike | None = None,
    noise_variance: float | None = None,
    delay: int | None = None,
    target: ArrayLike = (1,),
    nfeedback: int | None = None,
    constellation: Constellation | str = "bpsk",
) -> Answer:
    """Designs `ntaps` taps, or takes the given `taps`, and compares with no equalizer.

    Args:
        kind: `"zf"` (the default), `"zf-exact"`, `"mmse"` or `"dfe"`: see `Equalizer`.
        noise_variance: N0, for symbols of unit energy. It adds the error rates.

    >>> answer = equalizer([0.75, 1.25], 2, "zf-exact")
    >>> round(answer["eye_before"], 2), round(answer["eye_after"], 2)
    (0.4, 0.64)
    """
    points = as_constellation(constellation)
    if (ntaps is None) == (taps is None) or (taps is not None and kind is not None):
        raise ValueError("give either ntaps, with any kind, or taps")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)
        if taps is not None:
            title, formula = "Equalizer with given taps", "c"
            design = Equalizer(channel, taps, delay, target, nfeedback or 0)
        elif ntaps is not None:
            kind = check.choice("kind", kind or "zf", KINDS)
            title, formula = KINDS[kind]
            design = _designed(kind, channel, ntaps, noise_variance, delay, target, nfeedback)
    sheet = Sheet("equalizer", title)
    sheet.notes += [f"{warning.message}." for warning in caught]
    bare = Equalizer(design.channel, target=design.target)
    _taps(sheet, design, formula, solved=ntaps is not None)

    sheet.section = "ISI and noise"
    noise_gain = sheet.add("noise_gain", "noise gain", design.noise_gain, "sum |c|^2")
    sheet.add("noise_gain_db", "in decibels", decibels(noise_gain), "", "dB")
    for when, stage in (("before", bare), ("after", design)):
        isi = decibels(stage.residual_isi if stage.residual_isi > 1e-24 else 0)
        sheet.add(f"isi_{when}_db", f"ISI over signal, {when}", isi, "", "dB")
    for when, stage in (("before", bare), ("after", design)):
        opening = _eye_opening(stage, points)
        sheet.add(f"eye_{when}", f"eye opening, {when}", opening, "1 - peak distortion")
        if opening <= 0:
            sheet.notes.append(f"{when} the equalizer the eye is closed: errors need no noise.")
    terms = np.count_nonzero(abs(_leftover(design)) > 1e-9) + len(design.target) - 1
    if points.order == 2 and terms <= _MAX_LEVEL_TERMS:
        sheet.add("levels", "noiseless outputs for +1", design.levels())
    if noise_variance is not None:
        assumed = ", and right decisions fed back" if design.nfeedback else ""
        sheet.section = f"With N0 = {noise_variance:g}{assumed}"
        for when, stage in (("before", bare), ("after", design)):
            sinr = -decibels(stage.error_variance(noise_variance))
            sheet.add(f"sinr_{when}_db", f"SINR, {when}", sinr, "", "dB")
        for when, stage in (("before", bare), ("after", design)):
            rate = stage.error_rate(noise_variance, points)
            sheet.add(f"ber_{when}", f"bit error rate, {when}", rate)
    return sheet.answer(
        _pictures.equalizer, _decided_response(bare), _decided_response(design), points
    )


def _designed(
    kind: str,
    channel: ArrayLike,
    ntaps: int,
    noise_variance: float | None,
    delay: int | None,
    target: ArrayLike,
    nfeedback: int | None,
) -> Equalizer:
    if nfeedback is not None and kind != "dfe":
        raise ValueError(f"nfeedback is for the kind dfe, not {kind}")
    if kind.startswith("zf"):
        method = "least-squares" if kind == "zf" else "exact"
        return Equalizer.zero_forcing(channel, ntaps, delay, target, method)
    if noise_variance is None:
        raise ValueError(f"the kind {kind} needs noise_variance")
    if kind == "mmse":
        return Equalizer.mmse(channel, ntaps, noise_variance, delay, target)
    if np.ravel(target).tolist() != [1]:
        raise ValueError("the kind dfe takes no target")
    return Equalizer.mmse_dfe(channel, ntaps, noise_variance, nfeedback, delay)


def _taps(sheet: Sheet, design: Equalizer, formula: str, solved: bool) -> None:
    sheet.section = "Taps: every list starts at delay 0"
    sheet.add("channel", "channel", design.channel, "h")
    if solved and len(design.response) <= _MAX_SHOWN:
        matrix = convolution_matrix(design.channel, len(design.taps))
        sheet.add("matrix", "convolution matrix H", matrix, "with H c = h * c")
    sheet.add("target", "target", design.target, "t")
    sheet.add("delay", "its delay", design.delay)
    sheet.add("taps", "taps", design.taps, formula)
    if design.nfeedback:
        sheet.add("feedback", "feedback taps", design.feedback)
    sheet.add("response", "joint response", design.response, "q = h * c")
    sheet.add("gain", "size of the target in it", design.gain)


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
    """The share of the way to the nearest border that the worst ISI pattern leaves."""
    gaps = np.subtract(*points.points[points.neighbours().T])
    axes = np.unique(np.round(np.r_[gaps, -gaps] / points.min_distance, 12))
    shifts = _leftover(design)[:, None] * points.points
    worst = max((shifts / axis).real.max(axis=1).sum() for axis in axes)
    return float(1 - worst / (points.min_distance / 2))
