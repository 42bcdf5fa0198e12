"""Problems on sources, constellations, links and pulses."""

from random import Random

import numpy as np

from ..design import Answer
from .blanks import EmptyPlane, EmptyTable
from .kind import Draft, bits, kind, listed, shown

_GRID = [complex(x, y) for x in range(-3, 4) for y in range(-3, 4)]
_PLANE = EmptyPlane((-4, 4), (-4, 4))


@kind(
    "Pulse-code modulation",
    "step sine_sqnr_db bit_rate quantized encoded",
    "levels noise_power words",
)
def pcm(random: Random) -> Draft:
    size, peak, rate = (
        random.choice([3, 4]),
        random.choice([2, 4, 8]),
        random.choice([8, 16, 32, 48]),
    )
    samples = [n / 10 for n in random.sample([n for n in range(-10 * peak, 10 * peak) if n % 5], 4)]
    return Draft(
        f"A signal is sampled at {rate} kHz. A uniform quantiser of {size} bits covers the range "
        f"from $-{peak}$ to ${peak}$, with each level in the middle of its step. The levels are "
        "numbered in binary from the lowest up.\n"
        "Find the step, the bit rate, and the SQNR of a full-scale sine in dB.\n"
        f"Give the level and the word for each of the samples {shown(samples)}.",
        f"pcm --bits {size} --peak {peak} --sample-rate {rate}k --samples {listed(samples)}",
        blank=EmptyTable(("sample", "its level", "its word"), tuple(f"{x:g}" for x in samples)),
    )


@kind(
    "Huffman coding", "lengths mean_length entropy", "merges codewords efficiency", picture="tree"
)
def huffman(random: Random) -> Draft:
    cuts = [0, *sorted(random.sample(range(1, 100), 5)), 100]
    shares = sorted((np.diff(cuts) / 100).tolist(), reverse=True)

    def has_no_tie(answer: Answer) -> bool:
        nodes = np.round(shares + [row["probability"] for row in answer["merges"]], 6)
        return len(set(nodes)) == len(nodes) and min(shares) > 0.02

    return Draft(
        f"A source without memory sends six symbols with the probabilities {shown(shares)}.\n"
        "Build a binary Huffman code, and give the length of each codeword.\n"
        "Find its mean length, and the entropy of the source.",
        f"huffman --probabilities {listed(shares)}",
        has_no_tie,
    )


@kind(
    "A constellation",
    "mean_energy min_distance mean_neighbours gain_over_bpsk_db",
    "pairs_at_min_distance nearest_pairs",
    picture="regions",
)
def constellation(random: Random) -> Draft:
    half = random.sample([point for point in _GRID if (point.real, point.imag) > (0, 0)], 4)
    points = [*half, *(-point for point in half)]
    return Draft(
        f"A modem sends the eight equally likely points {shown(half)} and their negatives.\n"
        "Draw the points and their decision regions.\n"
        "Find the mean energy, the minimum distance, and the mean number of neighbours at it.\n"
        "At a high SNR, how many dB of $Eb/N0$ does it gain over BPSK? A loss is negative.",
        f"constellation --points {listed(points)}",
        lambda answer: answer["min_distance"] > 1.9,
        _PLANE,
    )


@kind("Posterior probabilities", "squared_distances posteriors", "decisions", picture="regions")
def posteriors(random: Random) -> Draft:
    points, n0 = (
        random.choice([[1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j], [2, 2j, -2, -2j]]),
        random.choice([2, 4, 5]),
    )
    sample = complex(random.randint(-8, 8), random.randint(-8, 8)) / 5
    return Draft(
        f"One of the equally likely points {shown(points)} is sent. Complex Gaussian noise of the "
        f"variance $N0 = {n0}$ is added, and $y = {listed([sample])}$ arrives.\n"
        "Find the squared distance from $y$ to each point.\n"
        "Find the posterior probability of each point. Which is the best decision?",
        f"constellation --points {listed(points)} --samples {listed([sample])} "
        f"--noise-variance {n0}",
        lambda answer: np.diff(np.sort(answer["squared_distances"][0])).min() > 0.3,
        EmptyTable(
            ("point", "squared distance", "probability"), tuple(listed([p]) for p in points)
        ),
    )


@kind(
    "A link budget",
    "order symbol_rate rolloff power power_dbm",
    "trials bits_per_symbol ebn0_db symbol_energy",
)
def link_budget(random: Random) -> Draft:
    size, baud = random.choice([2, 4, 6]), 100 * random.randrange(12, 60, 4)
    width, n0 = baud * random.choice([125, 130, 135, 140]) // 100, random.choice([1, 2, 4, 5])
    exponent = random.choice([4, 5, 6])
    return Draft(
        f"A modem must send {size * baud} bit/s in a passband of {width} Hz, with square QAM and "
        f"raised-cosine pulses. The roll-off must be at least 0.25. The noise has "
        f"$N0 = {n0} / 10^9$ W/Hz.\n"
        "Choose the smallest constellation that fits, and give its symbol rate.\n"
        "Which roll-off fills the band?\n"
        f"Which received power, in dBm, gives a symbol error rate of $10^(-{exponent})$? "
        "Use a table of $Q$.",
        f"link --bit-rate {size * baud} --bandwidth {width} --min-rolloff 0.25 --ser 1e-{exponent} "
        f"--n0 {n0}e-9",
        lambda answer: answer["order"] == 2**size,
    )


@kind("Raised-cosine pulses", "carrier symbol_rate bit_rate flat_edges", "half_power_edges")
def bandwidth(random: Random) -> Draft:
    rolloff, baud = random.choice([0.2, 0.25, 0.4, 0.5]), 20 * random.randint(1, 6)
    low, order = 50 * random.randint(8, 40), random.choice([16, 64, 256])
    high = low + round(baud * (1 + rolloff))
    return Draft(
        f"{order}-QAM with a raised-cosine spectrum of roll-off {rolloff} fills the band "
        f"from {low} "
        f"to {high} MHz.\n"
        "Find the carrier frequency, the symbol rate and the bit rate.\n"
        "Sketch the spectrum. Between which frequencies is it flat?",
        f"link {order}qam --band {low}M {high}M --rolloff {rolloff}",
    )


@kind("Minimum-shift keying", "phases", "turns phase_states wrapped", picture="phase-tree")
def msk(random: Random) -> Draft:
    message = bits(random, 8)
    return Draft(
        f"An MSK modulator without precoding starts at the phase 0, and sends {message}. A 1 takes "
        "the higher frequency.\n"
        "Draw the phase over time, without wrapping it.\n"
        "List it at the start and after each bit, in units of $pi$.",
        f"msk --message {message}",
        blank=EmptyPlane((0, 8), (-4, 4), ("Time (bits)", "Phase / \u03c0")),
    )


@kind("Frequency-shift keying", "spacing symbol_rate bit_rate tones")
def fsk(random: Random) -> Draft:
    order, low, spacing = (
        random.choice([4, 8]),
        50 * random.randint(4, 40),
        5 * random.randint(1, 8),
    )
    high = low + (order - 1) * spacing
    return Draft(
        f"{order}-FSK has equally spaced tones, the lowest at {low} MHz and the highest at {high} "
        "MHz. The receiver is coherent.\n"
        "Give the spacing and the tones.\n"
        "Find the highest symbol rate at which the tones are orthogonal, and its bit rate.",
        f"fsk --band {low}M {high}M --order {order}",
    )


@kind(
    "The matched filter",
    "taps output snr",
    "energy times output_noise_variance",
    picture="waveforms",
)
def matched_filter(random: Random) -> Draft:
    chips, n0 = [random.choice([-2, -1, 1, 1, 2]) for _ in range(4)], random.choice([0.5, 1, 2, 4])
    return Draft(
        "A pulse consists of four rectangular chips of 1 s, with the heights "
        f"{shown(chips)}. White "
        f"noise of the two-sided density $N0 / 2$ is added, where $N0 = {n0}$.\n"
        "Give the chips of the causal matched filter, at the same scale.\n"
        "Find and draw its output for the pulse alone, at $t = 1, 2, ..., 7$ s.\n"
        "Find the SNR at the best sampling time, as a ratio.",
        f"matched-filter --chips {listed(chips)} --chip-duration 1 --n0 {n0}",
        lambda answer: chips != chips[::-1] and answer["energy"] <= 10,
        EmptyPlane((0, 8), (-8, 10), ("Time (s)", "Output")),
    )


@kind("Nyquist's criterion", "trials")
def nyquist(random: Random) -> Draft:
    flat = random.randint(1, 9)
    edge = flat + random.randint(2, 6)
    best = flat + edge
    rates = sorted([best, *random.sample([best / 2, best - 1, best + 1, 2 * edge, best + 0.5], 3)])
    return Draft(
        f"The spectrum of a pulse is 1 for $|f| <= {flat}$ Hz. From there it falls in a straight "
        f"line to 0 at $|f| = {edge}$ Hz.\n"
        f"At which of the symbol rates {shown(rates)} Bd is the pulse free of ISI? "
        "Give your reason by sketching the folded spectrum.",
        f"nyquist --spectrum ({2 * edge - flat}-abs(f)-abs(abs(f)-{flat}))/{2 * (edge - flat)} "
        f"--edge {edge} --symbol-rate {best} --trial-rates {listed(rates)}",
    )


@kind("Partial response", "levels probabilities precoding", "patterns")
def partial_response(random: Random) -> Draft:
    taps, message = random.choice([[1, 1], [1, -1], [1, 0, -1]]), bits(random, 7)
    return Draft(
        f"A partial-response channel has the taps {shown(taps)}. The data are precoded "
        "modulo 2, so "
        "that each level can be decided alone. A precoded 0 is sent as $-1$ and a 1 as $+1$, and "
        "the precoder starts with zeros.\n"
        "Which levels can arrive, and with which probabilities?\n"
        f"Fill in the table for the data {message}.",
        f"partial-response --taps {listed(taps)} --message {message}",
        blank=EmptyTable(("data", "precoded", "sent", "level", "decided"), tuple(message)),
    )
