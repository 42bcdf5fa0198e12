"""Schemes by name: words joined by hyphens, then `:option=value` for each option."""

import re
from contextlib import suppress
from difflib import get_close_matches
from typing import Any

from .. import _checks as check
from ..modem.catalogue import MODES
from ..modulation.shapes import SHAPES
from ..text import parse
from ._named_parts import (
    BLOCK_CODES,
    RATES,
    RS_STANDARDS,
    WAVEFORMS,
    make_code,
    make_mode,
    make_modulation,
    make_tcm,
)
from .links.build import RECEIVERS, Code, Modulation
from .links.medium import CHANNELS
from .links.options import Options

_WORDS = {
    "modulation": (*SHAPES, "custom", *WAVEFORMS),
    "code": ("uncoded", "conv", "tcm", "turbo", "rs", "ldpc", "polar", *BLOCK_CODES),
    "rate": tuple(RATES),
    "receiver": (*RECEIVERS, "dsss"),
    "decisions": ("hard", "soft"),
    "channel": CHANNELS,
    "precoded": ("precoded",),
    "extended": ("extended",),
    "standard": RS_STANDARDS,
}
_SYNONYMS = {
    "2psk": "bpsk",
    "4psk": "qpsk",
    "dpsk": "dbpsk",
    "32qam": "32cross",
    "fsk": "2fsk",
    "bfsk": "2fsk",
    "convolutional": "conv",
    "viterbi": "conv",
    "reedsolomon": "rs",
    "k7": "conv",
    "poly2trellis": "conv",
    "hamming74": "hamming",
    "golay23": "golay",
    "golay24": "golay-extended",
}
# These stay text: their digits may be octal or binary, and the parts read them.
_TEXTS = "generators feedback puncture inverted parity_checks polynomial generator parity_check"
_LISTS = "points labels echoes chips"
_FILES = "alist"
_FLAGS = "precoded precode extended systematic early_stop allow_catastrophic"
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
#: What stands in brackets after or before a word, with the base that a textbook may add to it.
_BRACKETS = re.compile(r"\s*([(\[].*[)\]](?:_?(?:8|2|10|oct)\b|[₈₂])?)")


def parts(name: str, given: dict[str, Any]) -> tuple[Modulation, Code | None, str | None, Options]:
    """The modulation, the code and the receiver, and the options that they have not used."""
    head, *settings = name.split(":")
    short = {}
    if brackets := _BRACKETS.search(head):
        head = head.replace(brackets[0], "-").strip("- ")
        short = _in_brackets(brackets[1], head)
    head = _respelled(head)
    options = Options(given | short | dict(map(_setting, settings)))
    if head.startswith("modem-"):
        return make_mode(head.removeprefix("modem-"), options), None, None, options

    words = _by_role(head.split("-"))
    modulation, code = words.pop("modulation", None), words.pop("code", None)
    rate, receiver = words.pop("rate", None), words.pop("receiver", None)
    options.left |= {role: role == word or word for role, word in words.items()}
    usual = "8psk" if code == "tcm" else "qpsk" if receiver in ("ofdm", "dsss", "oqpsk") else "bpsk"
    signal = make_modulation(modulation or usual, options)
    receiver = "rake" if receiver == "dsss" else receiver
    if rate and code not in (None, "conv", "turbo", "ldpc", "polar"):
        raise ValueError(f"{code} takes no rate such as {rate}")
    if code == "tcm":
        return make_tcm(signal, options), None, receiver, options
    return signal, make_code(code, rate, options), receiver, options


def files_named(name: str) -> list[str]:
    """The files that the scheme of this name reads."""
    return [
        value for option, value in map(_setting, name.split(":")[1:]) if option in _FILES.split()
    ]


def _in_brackets(text: str, name: str) -> dict[str, Any]:
    """The options that `bch(15,7)`, `conv(7,5)` and `poly2trellis(7,[171 133])` stand for."""
    if "conv" not in _respelled(name).split("-"):
        if size := re.fullmatch(r"[(\[]\s*(\d+)\s*[,\s]\s*(\d+)\s*[)\]]", text):
            return {"n": int(size[1]), "k": int(size[2])}
        raise ValueError(f"{text} must be the size (n, k) of a code, or follow the word conv")
    if "poly2trellis" in name.lower():
        return {"generators": f"poly2trellis{text}"}
    if re.fullmatch(r"\(\s*[2-8]\s*,\s*1\s*,\s*\d\d?\s*\)", text):
        raise ValueError(
            f"{text} looks like the size (n, k, K) of a code, but conv takes its generators, "
            f"as conv(171,133); if these are the generators, write conv:generators={text[1:-1]}"
        )
    return {"generators": text}


def _respelled(head: str) -> str:
    """`QAM16 + K7` and `16-QAM-viterbi` both become `16qam-conv`."""
    head = re.sub(r"[\s_+-]+", "-", head.strip().lower())
    head = re.sub(r"(pi|π)[/-]?4-?d?qpsk", "pi/4dqpsk", head)
    head = head.replace("offset-qpsk", "oqpsk").replace("reed-solomon", "rs")
    head = re.sub(r"(?<![^-])(\d+)-(qam|psk|pam|fsk|cpfsk|cross)\b", r"\1\2", head)
    head = re.sub(r"\b(qam|psk|pam|fsk|cpfsk)-?(\d+)(?![^-])", r"\2\1", head)
    return "-".join(_SYNONYMS.get(word, word) for word in head.split("-"))


def _setting(text: str) -> tuple[str, Any]:
    name, equals, value = (part.strip() for part in text.partition("="))
    name = name.lower().replace("-", "_")
    if not (name and equals):
        raise ValueError(f"an option must be written :name=value, not :{text}")
    if name in _FLAGS.split():
        return name, _TRUTH[check.choice(name, value, _TRUTH)]
    if name not in f"{_TEXTS} {_LISTS} {_FILES}".split():
        with suppress(ValueError):
            return name, int(value)
        with suppress(ValueError):
            return name, parse.real(name, value)
    return name, value


def _by_role(words: list[str]) -> dict[str, str]:
    """The word for each role."""
    roles: dict[str, str] = {}
    for word in words:
        role = next((role for role, known in _WORDS.items() if word in known), None)
        if role is None:
            raise ValueError(_unknown(word))
        if roles.setdefault(role, word) != word:
            raise ValueError(f"it can have one {role}, not {roles[role]} and {word}")
    return roles


def _unknown(word: str) -> str:
    near = get_close_matches(word, [each for known in _WORDS.values() for each in known], 1)
    hint = f"; do you mean {near[0]}?" if near else "."
    choices = "".join(f"\n  {' '.join(known)}" for known in _WORDS.values())
    return (
        f"{word!r} is unknown{hint} Join words with hyphens, at most one of each line:{choices}\n"
        f"For a whole modem write modem-MODE, with one of: {' '.join(MODES)}"
    )
