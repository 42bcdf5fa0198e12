"""Maximum-likelihood sequence estimation (MLSE) over a channel with ISI."""

from typing import Any

import numpy as np

from ...equalization import SequenceDetector
from ...equalization.isi_trellis import branch_inputs, shift_register
from ...modulation.constellation import Constellation
from ...text import parse
from . import _viterbi
from ._answer import Answer, Sheet
from ._labelled import Labelled
from ._words import numbers
from ._writing import Words, cleaned, inline, one_or_all

_MAX_TAPS = 16
_MAX_SEARCHED_BRANCHES = 1 << 10


def mlse(
    channel: Any,
    points: Constellation,
    samples: Any,
    before: Any,
    after: Any,
    noises: np.ndarray | None,
) -> Answer:
    taps = cleaned(parse.taps("channel", channel, _MAX_TAPS))
    received, symbols = numbers("samples", samples, complex), cleaned(points.by_label)
    trellis, memory, count = shift_register(points.order, len(taps)), len(taps) - 1, len(received)
    if count > (most := _viterbi.MAX_BRANCHES // trellis.output.size):
        raise ValueError(f"samples must be at most {most} for this trellis, not {count}")
    recent = symbols[branch_inputs(points.order, len(taps))]  # [output, steps back]
    held = [_shown(row[:memory]) for row in recent[: trellis.states]]
    code = Labelled(trellis, np.array(held), symbols, cleaned(recent @ taps), held)

    sheet = Sheet("equalizer", "Maximum-likelihood sequence estimation")
    sheet.section = "The trellis: a state holds the last symbols, the newest first"
    sheet.add("channel", "channel", taps, "h")
    sheet.add("states", "states", held)
    branches = np.indices(trellis.output.shape).reshape(2, -1)
    label = "noiseless outputs, sum h[l] A[n - l]"
    sheet.table("state_table", label, **code.columns(*branches))

    # Item memory + n is the symbol A[n] where it is known, and otherwise NaN.
    known = np.r_[np.zeros(memory), np.full(count, np.nan)].astype(complex)
    first, last = _known("before", before, symbols, memory), _known("after", after, symbols, count)
    known[memory - len(first) : memory], known[len(known) - len(last) :] = first, last
    window = np.lib.stride_tricks.sliding_window_view(known, len(taps))[:, None, ::-1]
    expected = cleaned(np.where(np.isnan(window), recent, window) @ taps)
    costs = abs(received[:, None] - expected) ** 2
    inputs = np.where(known == 0, 0, abs(known[:, None] - symbols).argmin(axis=1))
    for step in range(count - len(last), count):
        costs[step, np.arange(len(recent)) % points.order != inputs[memory + step]] = np.inf
    if (known == 0).any():
        sheet.notes.append(
            f"silence adds nothing to the outputs; in states it shows as {inline(symbols[0])}."
        )

    sheet.section = "Viterbi algorithm, with the squared error as the branch metric"
    start = int(inputs[:memory] @ points.order ** np.arange(memory)[::-1])
    observed = _viterbi.Observed(costs, list(map(inline, received)), expected)
    decided = _viterbi.search(sheet, code, observed, [(start, None)]).inputs[: count - len(last)]
    sheet.add("symbols", "its unknown symbols", symbols[decided])
    bits = decided[:, None] >> np.arange(points.bits_per_symbol)[::-1] & 1
    sheet.add("decoded", "their bits", Words(bits.astype(np.uint8)))
    distances(sheet, taps, None, points, noises)
    return Answer(sheet)


def distances(
    sheet: Sheet,
    channel: np.ndarray,
    response: np.ndarray | None,
    points: Constellation,
    noises: np.ndarray | None,
) -> None:
    """Writes how near two sequences come after the channel, and after any joint `response`."""
    sheet.section = "Sequence detection: the least distance D between two noiseless outputs"
    for prefix, name, taps in ("channel_", "channel", channel), ("", "joint response", response):
        if taps is None or points.order ** max(2, len(taps)) > _MAX_SEARCHED_BRANCHES:
            continue
        detector = SequenceDetector(cleaned(taps), points)
        distance = detector.min_distance
        sheet.add(f"{prefix}min_distance_squared", f"after the {name}", distance**2, "D^2")
        sheet.add(f"{prefix}min_distance", "its root", distance, "D")
        if noises is not None:
            errors = one_or_all([detector.pairwise_error(n0) if n0 else 0.0 for n0 in noises])
            label, formula = "pairwise error, white noise", "Q(D / (2 sqrt(N0 / 2)))"
            sheet.add(f"{prefix}pairwise_error", label, errors, formula)


def _known(name: str, given: Any, symbols: np.ndarray, most: int) -> np.ndarray:
    """The given symbols, each made exactly a point or 0."""
    if given is None:
        return np.empty(0)
    values, allowed = numbers(name, given, complex), np.r_[symbols, 0]
    if len(values) > most:
        raise ValueError(f"{name} must be at most {most} symbols, not {len(values)}")
    gaps = abs(values[:, None] - allowed)
    if gaps.min(axis=1).max() > 0.01 * abs(symbols).max():
        raise ValueError(f"{name} must hold 0 or the points {inline(symbols, limit=16)}")
    return allowed[gaps.argmin(axis=1)]


def _shown(symbols: np.ndarray) -> str:
    return f"({', '.join(f'{symbol:+.3g}' for symbol in symbols)})"
