"""Problems on multipath: equalizers, sequence detection, OFDM and the RAKE receiver."""

from random import Random

import numpy as np

from ..design import Answer
from .blanks import EmptyTable, EmptyTrellis
from .kind import Draft, kind, listed, shown

_TENTHS = [n / 10 for n in range(-8, 9) if n]


@kind("Zero forcing", "taps response noise_gain", "matrix")
def zero_forcing(random: Random) -> Draft:
    channel = [random.choice([1, 1, 2]), random.choice(_TENTHS), random.choice(_TENTHS[4:-4])]
    return Draft(
        f"A channel has the taps {shown(channel)}.\n"
        "Find the three taps of the equalizer that makes the joint response begin with "
        "$(1, 0, 0)$.\n"
        "Give the whole joint response.\n"
        "By which factor does the equalizer multiply the power of white noise?",
        f"equalizer --channel {listed(channel)} --ntaps 3 --kind zf-exact --delay 0",
    )


@kind("The MMSE equalizer", "taps response", "matrix noise_gain")
def mmse(random: Random) -> Draft:
    channel = [random.choice([1, 2, 3]), random.choice([-2, -1.5, -1, -0.5, 0.5, 1, 1.5, 2])]
    n0, delay = random.choice([0.25, 0.5, 0.75, 1, 2]), random.randint(0, 1)
    return Draft(
        f"Independent symbols $+-1$ cross a channel with the taps {shown(channel)}. White noise of "
        f"the variance {n0} is added. An equalizer of two taps is to give the symbol with a delay "
        f"of {delay}.\n"
        "Set up the equations for the least mean squared error, and solve them.\n"
        "Give the joint response of channel and equalizer.",
        f"equalizer --channel {listed(channel)} --ntaps 2 --kind mmse --noise-variance {n0} "
        f"--delay {delay}",
    )


@kind("Sequence detection", "symbols metric", "state_table metrics", picture="viterbi")
def mlse(random: Random) -> Draft:
    channel = [random.choice([2, 3]), random.choice([-2, -1, 1, 2])]
    samples = [random.randint(-4, 4) for _ in range(5)]
    return Draft(
        f"Symbols $+-1$ cross a channel with the taps {shown(channel)}, and white Gaussian "
        "noise is "
        f"added. The symbol before the first was $+1$. The samples {shown(samples)} arrive.\n"
        "Draw the trellis, with the output of each branch.\n"
        "Find the likeliest five symbols with the Viterbi algorithm, and their squared distance "
        "from the samples.",
        f"equalizer --channel {listed(channel)} --samples {listed(samples)} --before 1",
        lambda answer: has_no_tie(answer) and 2 <= answer["metric"] <= 12,
        EmptyTrellis(("-1", "+1"), 5),
    )


def has_no_tie(answer: Answer) -> bool:
    """No two branches into a state are as good, and the best path is clear."""
    merges = [
        (r["step"], str(r["next_state"]), round(r["path_metric"], 6)) for r in answer["candidates"]
    ]
    return len(set(merges)) == len(merges) and answer["runner_up_metric"] > answer["metric"] + 1e-6


@kind("One OFDM symbol", "transmitted tone_gains received_tones", "block received kept equalized")
def ofdm(random: Random) -> Draft:
    symbols = [random.choice([2, -2, 2j, -2j]) for _ in range(4)]
    channel = [random.choice([2, 3]), random.choice([-1, 1, 1j, -1j])]
    return Draft(
        f"OFDM with four tones and a prefix of one sample sends the symbols {shown(symbols)}. The "
        f"DFT and its inverse both have the factor $1 / sqrt(4)$. The channel has the taps "
        f"{shown(channel)}, and no noise.\n"
        "Find the five samples that are sent.\n"
        "Find the gain of each tone, and the values behind the receiver's DFT.",
        f"ofdm --symbols {listed(symbols)} --channel {listed(channel)} --cp-len 1",
        lambda answer: len(set(symbols)) > 2,
    )


@kind("Bit loading", "symbol_period unrounded_bits roundings", "sample_rate")
def bit_loading(random: Random) -> Draft:
    snrs, gap = sorted(random.sample(range(10, 36), 4), reverse=True), random.choice([4, 5, 8, 10])
    spacing, prefix = random.choice([1, 2, 4, 5]), random.choice([2, 4])
    return Draft(
        f"A multicarrier modem has an FFT of 16 points, a prefix of {prefix} samples, and tones "
        f"{spacing} kHz apart. Four tones are used, at equal powers, with the SNRs "
        f"{shown(snrs)} dB. "
        f"The SNR gap is the factor {gap}.\n"
        "How long is a symbol with its prefix?\n"
        "How many bits could a symbol carry, if a tone could take fractions of a bit?\n"
        "How many does it carry when each tone's bits are rounded down?",
        f"ofdm --snr {listed(snrs)} --gap {gap} --fft-len 16 --cp-len {prefix} --spacing "
        f"{spacing}k",
        blank=EmptyTable(("SNR, dB", "as a ratio", "bits", "rounded down"), tuple(map(str, snrs))),
    )


@kind("The RAKE receiver", "received fingers output", "transmitted decisions")
def rake(random: Random) -> Draft:
    chips, symbols = ([random.choice([-1, 1]) for _ in range(count)] for count in (4, 2))
    gains, delay = [random.choice([2, 3]), random.choice([-2, -1, 1, 2])], random.randint(1, 3)
    return Draft(
        f"The symbols {shown(symbols)} are spread with the chips {shown(chips)}. Two paths "
        "have the "
        f"gains {shown(gains)} and the delays {shown([0, delay])} chips. There is no noise.\n"
        "List the chips that arrive.\n"
        "Each finger sums the products with the code, without scaling. Find both fingers' outputs "
        "for both symbols.\n"
        "Combine them by maximal ratio, with the gains as the weights.",
        f"rake --chips {listed(chips)} --symbols {listed(symbols)} --gains {listed(gains)} "
        f"--delays 0,{delay}",
        lambda answer: len(set(chips)) > 1 and np.all(answer["output"] * symbols > 0),
    )
