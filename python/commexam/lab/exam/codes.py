"""Problems on channel codes."""

from random import Random

import numpy as np

from .blanks import EmptyTable, EmptyTrellis
from .channels import has_no_tie
from .kind import Draft, bits, kind, listed, shown

_FOUR_STATES = ("0", "1", "2", "3")
_TAPS = {"7": "1 + D + D^2", "5": "1 + D^2", "6": "1 + D", "3": "D + D^2"}
_GENERATORS = ["75", "57", "76", "67", "73", "37"]


@kind(
    "A linear block code", "min_distance syndrome corrected decoded", "parity_check codebook error"
)
def block_code(random: Random) -> Draft:
    parity = random.sample(["011", "101", "110", "111"], 3)
    rows = [unit + part for unit, part in zip(["100", "010", "001"], parity, strict=True)]
    received = bits(random, 6)
    return Draft(
        f"A binary code has the generator matrix $G = [I, P]$ with the rows {', '.join(rows)}.\n"
        "List the codewords, and find the minimum distance.\n"
        f"The word {received} arrives. Find its syndrome with $H = [P^T, I]$.\n"
        "Correct it, and give the message.",
        f"code --generator {';'.join(rows)} --received {received}",
        lambda answer: answer["error"].sum() == 1,
        EmptyTable(("message", "its codeword", "weight"), tuple(f"{n:03b}" for n in range(8))),
    )


@kind(
    "A cyclic code",
    "encoded syndrome_polynomial corrected",
    "shifted_message division remainder syndrome_division error",
)
def cyclic_code(random: Random) -> Draft:
    generator = random.choice(["1 + X + X^3", "1 + X^2 + X^3"])
    message, received = bits(random, 4), bits(random, 7)
    return Draft(
        f"A cyclic code of length 7 has the generator $g(X) = {generator}$. Words are written with "
        "the constant term first.\n"
        f"Encode the message {message} systematically, with the parity bits first.\n"
        f"Another word arrives as {received}. Find its syndrome polynomial, and correct it.",
        f"code cyclic:n=7:polynomial={generator.replace(' ', '')} --message {message} "
        f"--received {received}",
        lambda answer: answer["error"].any() and "1" in received[5:],
    )


def _encoder(pair: str) -> str:
    return (
        f"A convolutional code of rate 1/2 has the generators ${_TAPS[pair[0]]}$ and "
        f"${_TAPS[pair[1]]}$. The encoder starts in state 0, and two zeros end the message. "
        "A state is the register as a binary number, with the newest bit first."
    )


@kind(
    "A convolutional code",
    "encoded free_distance",
    "state_table message_path free_distance_path",
    picture="states",
)
def convolutional_code(random: Random) -> Draft:
    pair, message = random.choice(_GENERATORS), bits(random, 6)
    return Draft(
        f"{_encoder(pair)}\nDraw the state diagram.\nEncode {message}, with its tail.\n"
        "Find the free distance.",
        f"code conv({pair[0]},{pair[1]}) --terminated --message {message}",
    )


@kind("The Viterbi algorithm", "decoded metric", "state_table corrected", picture="viterbi")
def viterbi(random: Random) -> Draft:
    pair, received = random.choice(_GENERATORS), bits(random, 12)
    pairs = " ".join(received[at : at + 2] for at in range(0, 12, 2))
    return Draft(
        f"{_encoder(pair)} The bits {pairs} arrive.\n"
        "Run the Viterbi algorithm with the Hamming distance.\n"
        "Give the four message bits, and the number of bits that were corrected.",
        f"code conv({pair[0]},{pair[1]}) --terminated --received {received}",
        lambda answer: (
            1 <= answer["metric"] <= 2 < answer["runner_up_metric"] and answer["decoded"].any()
        ),
        EmptyTrellis(_FOUR_STATES, 6),
    )


@kind("The BCJR algorithm", "llrs map_decoded", "state_table log_gamma log_alpha log_beta")
def bcjr(random: Random) -> Draft:
    samples = [random.choice([-2, -1, -0.5, 0.5, 1, 2]) for _ in range(6)]
    return Draft(
        "A code with two states sends $u[k] + u[k-1]$ modulo 2, and then $u[k]$. It starts "
        "in state "
        "0, and may end in either. A 0 is sent as $-1$ and a 1 as $+1$, and both are "
        "equally likely. "
        f"The noise has $N0 = 2$, and the samples {shown(samples)} arrive.\n"
        "Find the branch metrics $-|y - x|^2 / N0$. A constant in each step does not matter.\n"
        "Run both recursions in the max-log form.\n"
        "Give $ln(P1 / P0)$ and the decision for each of the three message bits.",
        f"code conv(3,2) --samples {listed(samples)} --noise-variance 2 --max-log",
        lambda answer: np.abs(answer["llrs"]).min() > 0.4,
        EmptyTrellis(("0", "1"), 3),
    )


@kind("Trellis-coded modulation", "decoded metric", "metrics path", "state_table", "viterbi")
def tcm(random: Random) -> Draft:
    samples = [random.choice([-4, -2.5, -2, -1.5, -0.5, 0.5, 1.5, 2, 2.5, 4]) for _ in range(4)]
    return Draft(
        "A trellis code sends one bit in each symbol of 4-PAM. The outputs 0 to 3 of the table are "
        "the points $(-3, -1, 1, 3)$. It starts in state 0, and the samples "
        f"{shown(samples)} arrive.\n"
        "Find the likeliest four bits, and their squared distance from the samples.",
        "code --points -3,-1,1,3 --next-state 0,1;2,3;0,1;2,3 --output 0,2;1,3;2,0;3,1 "
        f"--samples {listed(samples)}",
        lambda answer: has_no_tie(answer) and 1 <= answer["metric"] <= 7,
        EmptyTrellis(_FOUR_STATES, 4),
    )


@kind(
    "The gain of a trellis code",
    "encoded free_distance coding_gain_db",
    "parallel_distance_squared diverging_distance_squared message_path",
    "state_table",
)
def tcm_gain(random: Random) -> Draft:
    message = bits(random, 10)
    return Draft(
        "The table describes a trellis code on 8-PSK. Output $n$ is the point $exp(j pi n / 4)$.\n"
        f"From state 0, which outputs does the message {message} give?\n"
        "Find the free Euclidean distance, and the asymptotic gain over uncoded QPSK in dB.",
        f"code 8psk-tcm:states=4 --message {message}",
        blank=EmptyTrellis(_FOUR_STATES, 5),
    )
