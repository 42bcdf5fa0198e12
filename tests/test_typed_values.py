"""Whatever is typed for a design object is taken, or refused with a `ValueError`."""

import numpy as np
import pytest
from gnuradio import commexam as cx

#: What takes text, and a sound text for it.
PARSERS = {
    "points": (cx.Constellation, "[1+j, -1 + 1i; -1-j 1e0-j]"),
    "constellation": (cx.Constellation.named, "16-QAM"),
    "taps": (lambda text: cx.Pulse(text, 2), "(0.5, 1 - 2*j, -.5e-1)"),
    "channel": (cx.Equalizer, "1 0.5+0.2i -j"),
    "echoes": (lambda text: cx.Channel(echoes=text), "1, 0, 0.3j"),
    "chips": (cx.SpreadingCode, "1 -1 j"),
    "bits": (cx.SpreadingCode.from_bits, "1 1 1 0 0 1 0"),
    "matrix": (cx.BlockCode, "[0 1 1 1 0; 1 0 1 0 1]"),
    "word": (cx.BlockCode.hamming().decode, "1101000 0110100"),
    "polynomial": (lambda text: cx.BlockCode.cyclic(7, text), "g(X) = 1 + X + X^3"),
    "generators": (cx.ConvolutionalCode, "[7 5]"),
    "puncture": (lambda text: cx.ConvolutionalCode([7, 5], puncture=text), "1 1; 1 0"),
    "parity checks": (lambda text: cx.TcmCode.from_parity_checks("8psk", text), "11 2 4"),
    "response": (cx.PartialResponse, "1, 0, -1"),
    "mode": (cx.Mode.named, "16qam-1/2"),
}
WORDS = [
    *"0179 ,;.+-*^=ejiXD[]()\n\t\0\ufeff\u2212\u00b3\u0663",
    "",
    "nan",
    "inf",
    "1e308",
    "9" * 25,
]


def damaged(text, rng):
    for _ in range(rng.integers(1, 4)):
        start = rng.integers(len(text) + 1)
        rest = "" if rng.random() < 0.05 else text[start + rng.integers(3) :]
        text = text[:start] + WORDS[rng.integers(len(WORDS))] + rest
    return text


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", PARSERS)
def test_damaged_text(name, rng):
    parse, sound = PARSERS[name]
    parse(sound)
    refused = 0
    for text in ["", *(damaged(sound, rng) for _ in range(400))]:
        try:
            result = parse(text)
        except ValueError:
            refused += 1
        else:
            arrays = getattr(result, "_fields", {}).values()
            assert all(np.isfinite(a).all() for a in arrays if isinstance(a, np.ndarray)), text
    assert 0 < refused <= 400
