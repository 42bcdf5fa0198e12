"""The design objects that the words of a scheme's name stand for."""

import re
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from .. import _checks as check
from ..coding import ConvolutionalCode
from ..coding.block import BlockCode
from ..coding.ldpc import LdpcCode
from ..coding.polar import PolarCode
from ..coding.puncturing import STANDARD_PATTERNS
from ..coding.reed_solomon import ReedSolomonCode
from ..coding.tcm import TcmCode
from ..coding.turbo import TurboCode
from ..equalization import PartialResponse
from ..modulation import Constellation
from ..modulation.cpm import Cpm, Fsk
from ..modulation.differential import Dpsk
from ..text import parse
from .options import Options

RATES: dict[str, dict[str, Any]] = {
    "1/3": {"generators": "133 171 165"},
    **{
        rate: {"generators": "133 171", "puncture": pattern}
        for rate, pattern in STANDARD_PATTERNS.items()
    },
}
RS_STANDARDS = ("ccsds", "dvb")
BLOCK_CODES: dict[str, Callable[..., BlockCode]] = {
    "golay": BlockCode.golay,
    "hamming": BlockCode.hamming,
    "bch": BlockCode.bch,
    "repetition": partial(BlockCode.repetition, n=3),
    "parity": partial(BlockCode.parity, k=8),
    "cyclic": BlockCode.cyclic,
    "block": BlockCode,
}
SIGNALS: dict[str, Callable[..., Any]] = {
    "msk": partial(Cpm.msk, sps=4),
    "gmsk": partial(Cpm.gmsk, sps=4),
    "cpm": partial(Cpm, sps=4),
    "cpfsk": partial(Cpm, sps=4),
    **{f"{2**n}cpfsk": partial(Cpm, sps=4, order=2**n, index=2**-n) for n in range(1, 5)},
    **{f"{2**n}fsk": partial(Fsk, 2**n) for n in range(1, 9)},
    "dbpsk": partial(Dpsk, "dbpsk"),
    "dqpsk": partial(Dpsk, "dqpsk"),
    "d8psk": partial(Dpsk, "d8psk"),
    "pi/4dqpsk": partial(Dpsk, "pi/4-dqpsk"),
    "duobinary": PartialResponse,
    "dicode": partial(PartialResponse, "dicode"),
}


def make_modulation(word: str, options: Options) -> Any:
    if word == "custom":
        return options.call(_custom)
    return options.call(SIGNALS[word]) if word in SIGNALS else Constellation.named(word)


def _custom(points: Any, labels: Any = None) -> Constellation:
    if isinstance(labels, str):
        words = np.ravel(parse.words("labels", labels))
        are_bits = all(re.fullmatch("[01]+", word) for word in words)
        labels = [int(word, 2) for word in words] if are_bits else parse.real_list("labels", labels)
    return Constellation(points, labels)


def make_tcm(points: Any, options: Options) -> TcmCode:
    if not isinstance(points, Constellation):
        raise ValueError("tcm needs a constellation, such as 8psk")
    if checks := options.some("parity_checks"):
        return TcmCode.from_parity_checks(points, **checks)
    return options.call(TcmCode.ungerboeck, points)


def _sized(word: str, n: int, k: int | None = None) -> BlockCode:
    """The Hamming or Golay code of that size; one of even length is extended."""
    n = check.integer("n", n, 3, 1024)
    if word == "golay":
        code = BlockCode.golay(n % 2 == 0)
    else:
        code = BlockCode.hamming((n - 1).bit_length(), n % 2 == 0)
    if n != code.n or k not in (None, code.k):
        raise ValueError(f"there is no {word} code of that size; there is ({code.n}, {code.k})")
    return code


def _reed_solomon(options: Options) -> ReedSolomonCode:
    if standard := options.take("standard"):
        preset = check.choice("standard", standard, RS_STANDARDS)
        return options.call(getattr(ReedSolomonCode, preset))
    if not options.left.keys() & {"n", "k"}:
        options.left |= {"n": 255, "k": 223}
    return options.call(ReedSolomonCode)


def _ldpc(rate: str | None, options: Options) -> LdpcCode:
    if not (files := options.some("alist", "qc")):
        return options.call(LdpcCode.nr, **_size(rate, options, k=8448))
    (kind, path), *other = files.items()
    if rate or other:
        raise ValueError(f"the matrix in {kind} sets the rate, so leave out {rate or 'qc'}")
    return getattr(LdpcCode, f"from_{kind}")(path)


def _size(rate: str | None, options: Options, **usual: int) -> dict[str, int]:
    """n and k. One that is not given follows from the other and the rate, by default 1/2."""
    given = {name: check.integer(name, n, 1, 1 << 24) for name, n in options.some("n", "k").items()}
    size, ratio = given or usual, Fraction(rate or "1/2")
    if len(size) == 2 and rate:
        raise ValueError(f"n and k set the rate, so leave out {rate}")
    if "n" in size:
        return {"k": round(size["n"] * ratio)} | size
    return size | {"n": round(size["k"] / ratio)}


def make_code(word: str | None, rate: str | None, options: Options) -> Any:
    if word == "bch" and not options.left.keys() & {"n", "k"}:
        options.left |= {"n": 15, "k": 7}
    if word == "block" and "generator" not in options.left and "parity_check" in options.left:
        return options.call(BlockCode.from_parity_check)
    if word in ("hamming", "golay") and options.left.keys() & {"n", "k"}:
        return options.call(_sized, word)
    if word in BLOCK_CODES:
        return options.call(BLOCK_CODES[word])
    if word == "rs":
        return _reed_solomon(options)
    if word == "ldpc":
        return _ldpc(rate, options)
    if word == "polar":
        return options.call(PolarCode, **_size(rate, options, n=1024))
    if word == "turbo":
        return options.call(TurboCode.lte, frame_bits=6144, rate=rate)
    if word in (None, "uncoded") and rate is None:
        return None
    if "constraint_length" in options.left and "generators" not in options.left:
        raise ValueError("constraint_length needs generators too, as conv:generators=561,753")
    if rate and (fixed := options.left.keys() & {"generators", "puncture"}):
        raise ValueError(f"the rate {rate} sets {fixed.pop()}; for your own, write conv instead")
    shape = "generators", "puncture", "constraint_length", "feedback", "inverted", "termination"
    chosen: dict[str, Any] = RATES[rate or "1/2"] | options.some(*shape, "allow_catastrophic")
    return ConvolutionalCode(**chosen)
