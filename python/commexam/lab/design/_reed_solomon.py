"""A Reed-Solomon code: its field, its generator, and one word's way through the decoder."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._items import pack
from ...coding.block.field import GaloisField
from ...coding.reed_solomon import ReedSolomonCode, plain
from ...text import parse
from ._answer import Answer, Sheet
from ._words import numbers

_MAX_LISTED = 31


def reed_solomon_code(code: ReedSolomonCode, message: Any, received: Any) -> Answer:
    sheet = Sheet(
        "code", f"Reed-Solomon code ({code.n}, {code.k}) over GF({1 << code.symbol_bits})"
    )
    field = GaloisField.of(code.polynomial)
    sheet.section = "The code: a symbol is a number, and a word has the highest power of X first"
    sheet.add("n", "symbols in a word", code.n, "n")
    sheet.add("k", "message symbols", code.k, "k")
    sheet.add("rate", "rate", code.rate, "R = k / n")
    sheet.add("min_distance", "minimum distance", code.min_distance, "d = n - k + 1")
    sheet.add("corrects", "symbol errors corrected", code.corrects, "t = floor((d - 1) / 2)")
    if field.n <= _MAX_LISTED:
        sheet.add("powers", "the powers of a, from a^0 on", field.exp[: field.n])
    sheet.add("generator_polynomial", "generator", code.generator_polynomial.astype(int), "g(X)")
    if message is not None:
        sheet.section = "Encoding: the message, and the remainder of its division by g(X)"
        symbols = sheet.add("message", "message", _symbols("message", message, code, code.k), "m")
        sheet.add("encoded", "codeword", code.encode(symbols).astype(int), "c")
    if received is not None:
        sheet.section = "Decoding"
        word = sheet.add("received", "received", _symbols("received", received, code, code.n), "r")
        if (code.root_step, code.interleave, code.basis) == (1, 1, "conventional"):
            working: dict[str, Any] = {}
            plain.decode(field, word[::-1], code.n - code.k, code.first_root, working=working)
            sheet.add("syndromes", "syndromes: r at the roots of g", working["syndromes"], "S")
            sheet.add("locator", "error locator by Berlekamp-Massey, from 1 up", working["locator"])
            sheet.add(
                "error_powers", "the powers of X in error, by Chien's search", working["roots"]
            )
        found = code.correct(word)
        corrected = found.codewords.ravel().astype(int)
        if not sheet.add("detected", "too many errors to correct", bool(found.detected.any())):
            sheet.add("error", "errors, by Forney's formula", corrected ^ word, "e")
            sheet.add("corrected", "corrected", corrected, "c = r + e")
            sheet.add("decoded", "decoded", found.messages.ravel().astype(int), "m")
    return Answer(sheet)


def _symbols(name: str, value: Any, code: ReedSolomonCode, count: int) -> np.ndarray:
    """One word, as numbers or as their bits."""
    count, width = count * code.interleave, code.symbol_bits
    is_bits = isinstance(value, str) and not set(value) & set("23456789")
    if is_bits and value.count("0") + value.count("1") == count * width:
        return pack(parse.bits(name, value), width).astype(int)
    symbols = numbers(name, value)
    if len(symbols) != count or not np.isin(symbols, np.arange(1 << width)).all():
        raise ValueError(
            f"{name} must be {count} symbols from 0 to {(1 << width) - 1}, or their bits"
        )
    return symbols.astype(int)
