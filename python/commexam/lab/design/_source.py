"""PCM and Huffman codes."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ...source import HuffmanCode, Quantizer, entropy
from .._decibels import decibels
from ._answer import Answer, Sheet
from ._words import numbers
from ._writing import Words

LAWS = ("uniform", "mu-law", "a-law")
_MAX_DRAWN = 32


def pcm(
    bits: int,
    *,
    peak: float = 1.0,
    law: str = "uniform",
    samples: ArrayLike | None = None,
    sample_rate: float | None = None,
) -> Answer:
    """A quantiser's steps, SQNR and bit rate, and the words for `samples`.

    >>> answer = pcm(3, peak=4, samples=[0.3, -2.6])
    >>> answer["quantized"].tolist(), round(float(answer["sine_sqnr_db"]), 1)
    ([0.5, -2.5], 19.8)
    """
    law = check.choice("law", law, LAWS)
    quantizer = getattr(Quantizer, law.replace("-", "_"))(bits, peak=peak)
    sheet = Sheet("pcm", f"PCM with {quantizer.bits} bits, {law}")
    sheet.section = "The quantiser"
    count = sheet.add("levels", "levels", len(quantizer.levels), "L = 2^n")
    if law == "uniform":
        step = sheet.add("step", "step", 2 * peak / count, "q = 2 A / L")
        noise = sheet.add("noise_power", "noise power", step**2 / 12, "q^2 / 12")
        sqnr, formula = decibels(peak**2 / 2 / noise), "6 A^2 / q^2"
    else:
        sqnr, formula = (
            quantizer.theory_sqnr_db(peak * np.sin(np.linspace(-1, 1, 9999) * np.pi / 2)),
            "",
        )
    sheet.add("sine_sqnr_db", "SQNR of a full-scale sine", sqnr, formula, "dB")
    if sample_rate is not None:
        rate = quantizer.bits * check.number("sample_rate", sample_rate, 1e-9, 1e15)
        sheet.add("bit_rate", "bit rate", rate, "Rb = n fs", "bit/s")
    if samples is not None:
        sheet.section = "The samples: levels are numbered from the lowest up"
        values = numbers("samples", samples)
        levels, words = (
            quantizer.quantize(values),
            quantizer.encode(values).reshape(len(values), -1),
        )
        sheet.table(
            "words", "each sample", sample=values, level=levels, error=levels - values, word=words
        )
        sheet.add("quantized", "quantised", levels)
        sheet.add("encoded", "encoded", Words(words))
    sheet.picture("staircase", (4.5, 3.6), _staircase, quantizer, peak)
    return Answer(sheet)


def huffman(probabilities: ArrayLike, *, message: ArrayLike | None = None) -> Answer:
    """A source's entropy and Huffman code, and the bits for the symbols of `message`, from 0 on.

    >>> huffman([0.5, 0.25, 0.25])["mean_length"]
    1.5
    """
    code = HuffmanCode(numbers("probabilities", probabilities, most=256))
    weights, words = list(code.probabilities), code.codewords
    names = [f"s{index}" for index in range(len(words))]
    for zero, one in code.merges:
        weights.append(weights[zero] + weights[one] * (zero != one))
        names.append(f"n{len(names) - len(words) + 1}")
    sheet = Sheet("huffman", f"Huffman code for {len(words)} symbols")
    sheet.section = "Join the two least likely nodes; the likelier one gets the bit 0"
    zeros, ones = ([names[node] for node in side] for side in code.merges.T)
    joined = slice(len(words), None)
    sheet.table(
        "merges",
        "the steps",
        bit_0=zeros,
        bit_1=ones,
        node=names[joined],
        probability=weights[joined],
    )
    sheet.section = "The code"
    sheet.add("codewords", "codewords", words)
    sheet.add("lengths", "their lengths", [len(word) for word in words], "l")
    mean = sheet.add("mean_length", "mean length", code.mean_length, "L = sum p l", "bit")
    least = sheet.add("entropy", "entropy", entropy(code.probabilities), "H = -sum p log2 p", "bit")
    sheet.add("efficiency", "efficiency", least / mean, "H / L")
    if message is not None:
        if ((symbols := numbers("message", message)) % 1).any():
            raise ValueError(f"message must be the numbers of symbols, 0 to {len(words) - 1}")
        sheet.add("encoded", "the message, encoded", code.encode(symbols.astype(int)))
    obstacle = f"is drawn for up to {_MAX_DRAWN} symbols" * (len(words) > _MAX_DRAWN)
    sheet.picture(
        "tree", (6, 0.8 + 0.36 * len(words)), _tree, code, names, weights, obstacle=obstacle
    )
    return Answer(sheet)


def _staircase(figure: Any, answer: Answer, quantizer: Quantizer, peak: float) -> None:
    axes = figure.subplots()
    axes.stairs(quantizer.levels, np.r_[-peak, quantizer.thresholds, peak], baseline=None)
    for row in answer.get("words", [])[:_MAX_DRAWN]:
        axes.plot(row["sample"], row["level"], "xC3")
    axes.set(xlabel="Input", ylabel="Level")
    axes.grid(color="0.9")


def _tree(
    figure: Any, answer: Answer, code: HuffmanCode, names: list[str], weights: list[float]
) -> None:
    axes, words = figure.subplots(), code.codewords

    def draw(node: int, path: str) -> float:
        """Gives the node's height."""
        if node < len(words):
            height = float(sorted(words).index(words[node]))
        else:
            ends = [
                draw(child, path + str(bit))
                for bit, child in enumerate(code.merges[node - len(words)])
            ]
            height = sum(ends) / 2
            for bit, end in enumerate(ends):
                axes.plot([len(path), len(path), len(path) + 1], [height, end, end], "C0")
                axes.text(len(path) + 0.45, end - 0.08, bit, color="C3")
        box = {"boxstyle": "round", "facecolor": "white"}
        label = f"{names[node]}: {weights[node]:.3g}"
        axes.text(len(path), height, label, bbox=box, ha="center", va="center", fontsize=8)
        return height

    draw(len(names) - 1, "")
    axes.set(ylim=(len(words) - 0.5, -0.7))
    axes.margins(x=0.1)
    axes.set_axis_off()
