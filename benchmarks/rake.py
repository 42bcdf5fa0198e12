"""Error rates of the RAKE receivers over two equal Rayleigh paths, beside two-branch diversity."""

import numpy as np
from gnuradio import commexam
from gnuradio.commexam.channel.fading import Fader
from scipy.optimize import brentq

CODE = commexam.SpreadingCode.m_sequence(5)
DELAY, SYMBOLS, ROUNDS = 3, 50_000, 40
DOPPLER = 1e-3  # cycles per symbol
rng = np.random.default_rng(1)


def diversity(eb_n0_db: float) -> float:
    mu = (1 + 2 * 10 ** (-eb_n0_db / 10)) ** -0.5
    return ((1 - mu) / 2) ** 2 * (2 + mu)


def given(symbols: np.ndarray, noise: commexam.Channel) -> np.ndarray:
    gains = rng.normal(0, 0.5, (2, len(symbols), 2)) @ [1, 1j]
    chips = CODE.spread(symbols * gains[0]) + np.roll(CODE.spread(symbols * gains[1]), DELAY)
    return CODE.rake(noise(chips), [0, DELAY], gains)


def tracked(symbols: np.ndarray, noise: commexam.Channel) -> np.ndarray:
    taps = np.bincount([0, DELAY]) / np.sqrt(2)
    fading = Fader(taps, DOPPLER / CODE.length, seed=rng.integers(1 << 32))
    return CODE.tracking_rake(noise(fading(CODE.spread(symbols, pilot_spacing=8))))


def loss_db(eb_n0_db: float, rate: float) -> float:
    return eb_n0_db - brentq(lambda decibels: diversity(decibels) - rate, -20, 60)


if __name__ == "__main__":
    print("| Eb/N0 | Diversity | Paths given | Loss | Paths tracked | Loss |")
    print("|--:|--:|--:|--:|--:|--:|")
    for decibels in (5, 10, 15):
        cells = [f"{decibels} dB", f"{diversity(decibels):.2e}"]
        noise = commexam.Channel(10 ** (-decibels / 10), seed=decibels)
        for receiver in (given, tracked):
            sent = rng.choice([-1.0, 1.0], (ROUNDS, SYMBOLS))
            rate = np.mean([receiver(symbols, noise).real * symbols < 0 for symbols in sent])
            cells += [f"{rate:.2e}", f"{loss_db(decibels, rate):.2f} dB"]
        print("|", " | ".join(cells), "|", flush=True)
