"""Names: words joined by hyphens, then `:option=value` for each option."""

import re
from contextlib import suppress
from difflib import get_close_matches
from typing import Any

from .. import _checks as check
from ..channel.profile import NAMES as FADING_NAMES
from ..modulation.shapes import SHAPES
from ..text import parse
from .adapters import ANTENNAS
from .options import Options
from .short_form import RECEIVERS
from .words import BLOCK_CODES, RATES, RS_STANDARDS, SIGNALS, make_code, make_modulation, make_tcm

CHANNELS = ("awgn", "rician", *FADING_NAMES, "bsc", "bec")
CONSTELLATIONS = (*SHAPES, "custom")
_WORDS = {
    "modulation": (*CONSTELLATIONS, *SIGNALS),
    "code": ("uncoded", "conv", "tcm", "turbo", "rs", "ldpc", "polar", *BLOCK_CODES),
    "rate": tuple(RATES),
    "order": ("interleave", "scramble"),
    "receiver": (*RECEIVERS, "dsss"),
    "decisions": ("hard", "soft"),
    "antennas": ANTENNAS,
    "channel": CHANNELS,
    "combining": ("mrc", "selection", "egc"),
    "precoded": ("precoded",),
    "extended": ("extended",),
    "standard": RS_STANDARDS,
}
#: These roles name parts. A word of any other sets the option of that name.
_PARTS = ("modulation", "code", "rate", "order", "receiver")
_SYNONYMS = {
    "2psk": "bpsk",
    "4psk": "qpsk",
    "dpsk": "dbpsk",
    "32qam": "32cross",
    "scfde": "fde",
    "fsk": "2fsk",
    "bfsk": "2fsk",
    "convolutional": "conv",
    "viterbi": "conv",
    "reedsolomon": "rs",
    "k7": "conv",
    "interleaver": "interleave",
    "scrambler": "scramble",
    "poly2trellis": "conv",
    "hamming74": "hamming",
    "golay23": "golay",
    "golay24": "golay-extended",
}
# These stay text: their digits may be octal or binary, and the parts read them.
_TEXTS = "generators feedback puncture inverted parity_checks polynomial generator parity_check"
_LISTS = "points labels echoes taps chips"
_FILES = "alist qc decoder demapper channel"
_FLAGS = "precoded precode extended systematic early_stop allow_catastrophic"
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
#: What stands in brackets after or before a word, with the base that a textbook may add to it.
_BRACKETS = re.compile(r"\s*([(\[].*[)\]](?:_?(?:8|2|10|oct)\b|[₈₂])?)")


class UnknownWord(ValueError):
    pass


def read(name: str, given: dict[str, Any]) -> tuple[dict[str, str], Options]:
    """The word for each part, and the options."""
    head, options = split(name, given)
    return by_role(head, options), options


def split(name: str, given: dict[str, Any]) -> tuple[str, Options]:
    """The words in their usual spelling, and the options."""
    head = split_outside_brackets(name, ":")[0]
    short, chosen = {}, settings(name[len(head) :])
    if brackets := _BRACKETS.search(head):
        head = head.replace(brackets[0], "-").strip("- ")
        short = _in_brackets(brackets[1], head)
    return respelled(head), Options(given | short | chosen)


def settings(text: str) -> dict[str, Any]:
    """From `:name=value:name=value`. A file's name or a list may have colons of its own."""
    found: list[str] = []
    for part in split_outside_brackets(text, ":")[1:]:
        takes_colons = found and _option_name(found[-1]) in f"{_FILES} {_LISTS}".split()
        if takes_colons and not re.match(r"\s*[a-z][\w-]*\s*=", part, re.IGNORECASE):
            found[-1] += f":{part}"
        else:
            found.append(part)
    return dict(map(_setting, found))


def split_outside_brackets(text: str, mark: str) -> list[str]:
    is_balanced = all(text.count(left) == text.count(right) for left, right in ("()", "[]"))
    parts, depth = [""], 0
    for character in text:
        depth += is_balanced * ((character in "([") - (character in ")]"))
        if character == mark and depth <= 0:
            parts.append("")
        else:
            parts[-1] += character
    return parts


def by_role(head: str, options: Options) -> dict[str, str]:
    """The word for each part. The other words go into `options`."""
    roles: dict[str, str] = {}
    for word in re.split(r"(?<!tdl)-", head):
        role = next((role for role, known in _WORDS.items() if word in known), None)
        if role is None:
            raise UnknownWord(_unknown(word))
        if roles.setdefault(role, word) != word:
            raise ValueError(
                f"it can have one {role}, not {roles[role]} and {word}; for several stages, put "
                "bars between them, as in 'rs | 1/2 | qpsk'"
            )
    options.left |= {
        role: role == word or word for role, word in roles.items() if role not in _PARTS
    }
    return {role: word for role, word in roles.items() if role in _PARTS}


def parts(
    words: dict[str, str], options: Options, is_whole: bool = True
) -> tuple[Any, Any, str | None]:
    """The modulation, the code and the receiver. A name that `is_whole` has a default
    modulation.
    """
    modulation, code, rate, order, receiver = map(words.get, _PARTS)
    if order and is_whole:
        raise ValueError(f"{order} is a stage of its own, as in '1/2 | {order} | qpsk'")
    receiver = "rake" if receiver == "dsss" else receiver
    if modulation is None and (is_whole or code == "tcm"):
        is_complex = receiver in ("ofdm", "dmt", "oqpsk") or words.get("receiver") == "dsss"
        modulation = "8psk" if code == "tcm" else "qpsk" if is_complex else "bpsk"
    signal = modulation and make_modulation(modulation, options)
    if rate and code not in (None, "conv", "turbo", "ldpc", "polar"):
        raise ValueError(
            f"{code} takes no rate such as {rate}; for two codes, put bars between them, as in "
            f"'{code} | {rate} | bpsk'"
        )
    if code == "tcm":
        return make_tcm(signal, options), None, receiver
    return signal, make_code(code, rate, options), receiver


def _in_brackets(text: str, name: str) -> dict[str, Any]:
    """The options that `bch(15,7)`, `conv(7,5)` and `poly2trellis(7,[171 133])` stand for."""
    if "conv" not in respelled(name).split("-"):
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


def respelled(head: str) -> str:
    """`QAM16 + K7` and `16-QAM-viterbi` both become `16qam-conv`."""
    head = re.sub(r"[\s_+-]+", "-", head.strip().lower())
    head = re.sub(r"(pi|π)[/-]?4-?d?qpsk", "pi/4dqpsk", head)
    head = head.replace("offset-qpsk", "oqpsk").replace("reed-solomon", "rs")
    head = re.sub(r"(?<![^-])(\d+)-(qam|psk|pam|fsk|cpfsk|cross)\b", r"\1\2", head)
    head = re.sub(r"\b(qam|psk|pam|fsk|cpfsk)-?(\d+)(?![^-])", r"\2\1", head)
    return "-".join(_SYNONYMS.get(word, word) for word in head.split("-"))


def _setting(text: str) -> tuple[str, Any]:
    name, (equals, value) = _option_name(text), map(str.strip, text.partition("=")[1:])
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


def _option_name(text: str) -> str:
    return text.partition("=")[0].strip().lower().replace("-", "_")


def _unknown(word: str) -> str:
    near = get_close_matches(word, [each for known in _WORDS.values() for each in known], 1)
    hint = f"; do you mean {near[0]}?" if near else "."
    choices = "".join(f"\n  {' '.join(known)}" for known in _WORDS.values())
    return f"{word!r} is unknown{hint} Join words with hyphens, at most one of each line:{choices}"


def code_named(name: str) -> Any:
    """The code or the TCM that a name stands for, as the calculators take it."""
    words, options = read(name, {"allow_catastrophic": True})
    signal, code, receiver = parts(words, options)
    options.left.pop("allow_catastrophic", None)  # Only convolutional codes take it.
    options.refuse_the_rest()
    if receiver or ("code" not in words and "rate" not in words):
        raise ValueError("it must name a code, such as hamming, conv(7,5) or 8psk-tcm")
    return code or signal
