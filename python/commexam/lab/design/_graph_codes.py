"""LDPC and polar codes, with the decoder's steps for a short one."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import _checks as check
from ...coding.ldpc import LdpcCode
from ...coding.ldpc import plain as belief_propagation
from ...coding.polar import PolarCode
from ...coding.polar import plain as cancellation
from ._answer import Answer, Sheet
from ._words import bit_words, sample_words
from ._writing import Grid

_MAX_WORKED = 64  # bits
_ITERATIONS = 20
_HARD_LLR = 2.0  # that of a channel that flips 12 % of the bits


def graph_code(
    code: LdpcCode | PolarCode, message: Any, received: Any, samples: Any, noise_variance: Any
) -> Answer:
    kind = "Polar" if isinstance(code, PolarCode) else "LDPC"
    sheet = Sheet("code", f"{kind} code ({code.n}, {code.k})")
    sheet.section = "The code"
    sheet.add("n", "bits in a word", code.n, "n")
    sheet.add("k", "message bits", code.k, "k")
    sheet.add("rate", "rate", code.rate, "R = k / n")
    if isinstance(code, PolarCode):
        sheet.add("frozen", "the frozen bits of u, counted from 0", code.frozen)
    else:
        _checks(sheet, code)
    if message is not None:
        sheet.section = "Encoding"
        bits = sheet.add(
            "message", "message", _one("message", bit_words("message", message, code.k)), "m"
        )
        word = code.encode(bits)
        if isinstance(code, PolarCode):
            sheet.add("inputs", "with the frozen zeros", cancellation.transform(word), "u")
        sheet.add("encoded", "codeword", word, "c")
    if received is not None or samples is not None:
        llrs = _llrs(sheet, code.n, received, samples, noise_variance)
        if isinstance(code, PolarCode):
            _cancel(sheet, code, llrs)
        else:
            _propagate(sheet, code, llrs)
    return Answer(sheet)


def _one(name: str, words: np.ndarray) -> np.ndarray:
    if len(words) != 1:
        raise ValueError(f"{name} must be one word of {words.shape[1]}, not {len(words)} words")
    return words[0]


def _checks(sheet: Sheet, code: LdpcCode) -> None:
    matrix = code.parity_check
    sheet.add("checks", "parity checks", matrix.shape[0])
    for axis, name in enumerate(("bit", "check")):
        degrees = np.unique(np.asarray(matrix.astype(int).sum(axis=axis)))
        sheet.add(f"{name}_degrees", f"degrees of the {name} nodes", degrees)
    if matrix.shape[1] <= _MAX_WORKED:
        sheet.add("parity_check", "parity-check matrix", matrix.toarray().astype(np.uint8), "H")


def _llrs(sheet: Sheet, n: int, received: Any, samples: Any, variance: Any) -> np.ndarray:
    sheet.section = "What was received: a positive LLR means 1"
    if samples is None:
        bits = _one("received", bit_words("received", received, n))
        return sheet.add("channel_llrs", "LLRs", _HARD_LLR * (2.0 * bits - 1), "2 (2 r - 1)")
    values = _one("samples", sample_words("samples", samples, n))
    if variance is None:
        return sheet.add("channel_llrs", "LLRs: the samples as they are", values)
    return sheet.add(
        "channel_llrs", "LLRs", 4 * values / check.noise_variance(variance), "4 y / N0"
    )


def _cancel(sheet: Sheet, code: PolarCode, llrs: np.ndarray) -> None:
    sheet.section = "Successive cancellation, with the min-sum rule"
    if code.n <= _MAX_WORKED:
        u, found = np.zeros(0, np.uint8), []
        is_frozen = np.isin(np.arange(code.n), code.frozen)
        for frozen in is_frozen:
            found.append(0.0 - cancellation.next_llr(-llrs, u, exact=False))
            u = np.append(u, np.uint8(found[-1] > 0 and not frozen))
        sheet.table(
            "bits", "each bit of u", bit=range(code.n), frozen=is_frozen, llr=found, decision=u
        )
    sheet.add("decoded", "decoded", code.decode(llrs, list_size=1), "m")


def _propagate(sheet: Sheet, code: LdpcCode, llrs: np.ndarray) -> None:
    sheet.section = "Sum-product decoding, check by check from the last to the first"
    found = code.correct(llrs, _ITERATIONS, "sum-product")
    count, failed, message = int(found.iterations[0]), bool(found.detected[0]), found.messages[0]
    if code.parity_check.shape[1] <= _MAX_WORKED:
        matrix, rule = code.parity_check.toarray().astype(int), belief_propagation.sum_product
        start = np.bincount(code.sent_columns, llrs, matrix.shape[1])
        rows = [start]
        while len(rows) <= _ITERATIONS and (matrix @ (rows[-1] > 0) % 2).any():
            rows.append(belief_propagation.decode(matrix, start[:, None], len(rows), rule)[0][:, 0])
        count, message = len(rows) - 1, (rows[-1] > 0).astype(np.uint8)[code.message_columns]
        failed = bool((matrix @ (rows[-1] > 0) % 2).any())
        grid = Grid(np.round(rows, 3), "iteration", range(len(rows)), range(len(start)))
        sheet.add("posteriors", "the LLR of each bit", grid)
    sheet.add("iterations", "iterations", count)
    sheet.add("detected", "checks still fail", failed)
    sheet.add("decoded", "decoded", message, "m")
