"""The Eb/N0 at which each constant-envelope receiver reaches a bit error rate of 1e-3.

    ./run python benchmarks/cpm_curves.py [CURVES.json]

CURVES.json is AFF3CT's reference curves, for the rows that have no closed form.
"""

import json
import sys
from collections.abc import Callable
from functools import partial
from math import erfc
from pathlib import Path

import numpy as np
from gnuradio import blocks, commexam, digital, filter, gr
from gnuradio.commexam import Cpm, Fsk

TARGET = 1e-3
BITS = np.random.default_rng(1).integers(0, 2, 3_000_000, dtype=np.uint8)
Curve = Callable[[float], float]


def received(design: Cpm | Fsk, bits: np.ndarray, eb_n0_db: float) -> np.ndarray:
    variance = design.sps / design.bits_per_symbol / 10 ** (eb_n0_db / 10)
    return commexam.Channel(variance, seed=round(100 * eb_n0_db))(design.modulate(bits))


def ours(design: Cpm | Fsk, method: str = "demodulate", **options: int) -> Curve:
    demodulate = partial(getattr(design, method), **options)
    return lambda db: float(np.mean(demodulate(received(design, BITS, db)) != BITS))


def stock(cpm: Cpm, cutoff: float | None = None) -> Curve:
    """`cutoff` is that of a low-pass filter in front, in bit rates."""

    def error_rate(eb_n0_db: float) -> float:
        bits = BITS[:1_000_000]
        chain = [digital.gmsk_demod(cpm.sps)]
        if cutoff:
            chain.insert(
                0, filter.fir_filter_ccf(1, filter.firdes.low_pass(1, cpm.sps, cutoff, 0.3))
            )
        graph, sink = gr.top_block(), blocks.vector_sink_b()
        graph.connect(blocks.vector_source_c(received(cpm, bits, eb_n0_db)), *chain, sink)
        graph.run()
        return realigned_error_rate(bits, np.array(sink.data(), np.uint8))

    return error_rate


def realigned_error_rate(sent: np.ndarray, found: np.ndarray, size: int = 500) -> float:
    """Each `size` bits take their best delay, so a slip of the clock costs no more than those."""
    rates, delay = [], 0
    for start in range(2 * size, min(len(sent), len(found)) - 4 * size, size):
        spans = np.lib.stride_tricks.sliding_window_view(found[start + delay - 16 :], size)[:33]
        errors = (spans != sent[start : start + size]).mean(axis=1)
        delay = int(np.clip(delay + errors.argmin() - 16, -size, size))
        rates.append(errors.min())
    return float(np.mean(rates))


def published(name: str) -> Curve | None:
    if len(sys.argv) < 2:
        return None
    points = np.array(json.loads(Path(sys.argv[1]).read_text())["curves"][name]["points"])
    return lambda db: float(np.exp(np.interp(db, points[:, 0], np.log(points[:, 1]))))


def threshold(curve: Curve, decibels: float) -> float:
    """Steps by 0.5 dB from a guess until it has passed the target, and interpolates."""
    excess = np.log(curve(decibels) / TARGET)
    step = 0.5 if excess > 0 else -0.5
    while (following := np.log(curve(decibels + step) / TARGET)) * step > 0:
        decibels, excess = decibels + step, following
    return decibels + step * excess / (excess - following)


def fsk_row(order: int, coherent: bool, guess: float) -> tuple[str, Curve, Curve, float]:
    fsk = Fsk(order, sps=order)
    name = f"{order}-FSK, {'' if coherent else 'non-'}coherent"
    return name, ours(fsk, coherent=coherent), partial(fsk.bit_error_rate, coherent=coherent), guess


def bpsk(eb_n0_db: float) -> float:
    return erfc(10 ** (eb_n0_db / 20)) / 2


MSK, GMSK = Cpm.msk(4), Cpm.gmsk(4)
ROWS = [
    ("MSK, precoded", ours(Cpm.msk(4, precoded=True)), bpsk, 6.5),
    ("MSK", ours(MSK), lambda db: 2 * bpsk(db) * (1 - bpsk(db)), 7),
    ("MSK, non-coherent, window 5", ours(MSK, "demodulate_noncoherent"), None, 8),
    ("GMSK, length 3, sps 5", ours(Cpm.gmsk(5, length=3)), published("gmsk_gsm"), 7),
    ("3REC, h = 1/4", ours(Cpm(4, 0.25, length=3)), published("cpm_3rec_h1_4"), 14),
    fsk_row(2, False, 10.5),
    fsk_row(4, False, 8),
    fsk_row(16, False, 6),
    fsk_row(4, True, 7),
    ("GMSK, precoded", ours(Cpm.gmsk(4, precoded=True)), None, 6.5),
    ("GMSK", ours(GMSK), None, 7),
    ("GMSK, non-coherent, window 5", ours(GMSK, "demodulate_noncoherent"), None, 10),
    ("GMSK, `digital.gmsk_demod`", stock(GMSK), None, 28),
    ("GMSK, the same after a low-pass filter", stock(GMSK, 0.6), None, 15.5),
]

if __name__ == "__main__":
    print("| Waveform and receiver | Eb/N0, dB | Reference |\n|---|---|---|")
    for name, measured, reference, guess in ROWS:
        expected = f"{threshold(reference, guess):.2f}" if reference else ""
        print(f"| {name} | {threshold(measured, guess):.2f} | {expected} |", flush=True)
