"""Simulates five BCH codes, and prints how far they lie from AFF3CT's reference curves."""

import argparse
import json
from pathlib import Path

import numpy as np
from gnuradio import commexam
from scipy.special import erfc

_BATCH = 20_000


def error_rates(
    code: commexam.BlockCode, eb_n0_db: float, wrong_words: int, rng: np.random.Generator
) -> tuple[float, float]:
    """Of message bits and of messages, for BPSK with hard decisions."""
    crossover = erfc((code.rate * 10 ** (eb_n0_db / 10)) ** 0.5) / 2
    words = bit_errors = word_errors = 0
    while word_errors < wrong_words:
        messages = rng.integers(0, 2, (_BATCH, code.k), dtype=np.uint8)
        received = code.encode(messages) ^ (rng.random(_BATCH * code.n) < crossover)
        wrong = code.correct(received, "algebraic").messages != messages
        words += _BATCH
        bit_errors += wrong.sum()
        word_errors += wrong.any(axis=1).sum()
    return bit_errors / words / code.k, word_errors / words


def offsets_db(
    name: str, points: list, eb_n0_db: float, wrong_words: int, rng: np.random.Generator
) -> list[float]:
    """How much more Eb/N0 we need than the reference, by bit and by word error rate.

    The reference is a parabola through its points within 1 dB, which smooths their own noise.
    """
    code = commexam.BlockCode.bch(*map(int, name.split("_")[1:]))
    near = np.array([point[:3] for point in points if abs(point[0] - eb_n0_db) < 1.01])
    rates = error_rates(code, eb_n0_db, wrong_words, rng)
    return [
        eb_n0_db - np.polyval(np.polyfit(np.log(theirs), near[:, 0], 2), np.log(ours))
        for theirs, ours in zip(near.T[1:], rates, strict=True)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("curves", type=Path, help="aff3ct_reference_curves.json")
    parser.add_argument("--wrong-words", type=int, default=4000, help="to count at each point")
    parser.add_argument("--up-to", type=int, default=6, help="the highest Eb/N0, in dB")
    options = parser.parse_args()
    rng, levels = np.random.default_rng(1), range(options.up_to + 1)
    print("Offset in dB, by bit / word error rate; positive is worse than the reference")
    print(" " * 10, *(f"{level:10} dB" for level in levels))
    for name, curve in json.loads(options.curves.read_text())["curves"].items():
        if name.startswith("bch"):
            row = [offsets_db(name, curve["points"], x, options.wrong_words, rng) for x in levels]
            print(f"{name:10}", *(f"  {bit:+.2f}/{word:+.2f}" for bit, word in row), flush=True)


if __name__ == "__main__":
    main()
