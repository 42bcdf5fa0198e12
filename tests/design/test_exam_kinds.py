"""Twenty variants of each kind, solved again by brute force or by SciPy."""

import json
import re
from itertools import pairwise, product

import numpy as np
import pytest
from gnuradio.commexam.lab.exam import KINDS
from scipy import linalg, optimize, special, stats

from support.commands import call


def numbers(text):
    values = np.array([complex(word) for word in text.split(",")])
    return values if values.imag.any() else values.real


def bits(text):
    return np.array(list(text), int)


def pairs(values):
    return (
        np.stack([np.real(values), np.imag(values)], -1)
        if np.imag(values).any()
        else np.real(values)
    )


def words(count):
    return np.array(list(product([0, 1], repeat=count)))


def only_least(costs):
    assert np.diff(np.sort(costs)[:2]) > 1e-6, "a tie"
    return np.argmin(costs)


def convolved(name, message):
    taps = [bits(f"{int(digit):03b}") for digit in re.findall(r"\d", name)]
    return np.transpose([np.convolve(message, each) % 2 for each in taps]).ravel()


def pcm(o):
    size, peak, x = int(o["bits"]), float(o["peak"]), numbers(o["samples"])
    step = 2 * peak / 2**size
    assert (x / step % 1).all()
    rate = size * 1e3 * float(o["sample-rate"][:-1])
    return {
        "quantized": (x // step + 0.5) * step,
        "bit_rate": rate,
        "sine_sqnr_db": 10 * np.log10(1.5 * 4**size),
    }


def huffman(o):
    p, lengths = numbers(o["probabilities"]), np.array(list(product(range(1, 6), repeat=6)))
    lengths = lengths[(0.5**lengths).sum(1) <= 1]
    return {"lengths": lengths[only_least(lengths @ p)], "entropy": stats.entropy(p, base=2)}


def constellation(o):
    points = numbers(o["points"])
    gaps = abs(points[:, None] - points)[~np.eye(8, dtype=bool)]
    return {
        "mean_energy": np.mean(abs(points) ** 2),
        "min_distance": gaps.min(),
        "mean_neighbours": np.isclose(gaps, gaps.min()).sum() / 8,
    }


def posteriors(o):
    squares = abs(numbers(o["points"]) - numbers(o["samples"])) ** 2
    only_least(squares)
    return {"posteriors": [special.softmax(-squares / float(o["noise-variance"]))]}


def link_budget(o):
    rate, width = float(o["bit-rate"]), float(o["bandwidth"])
    size = next(k for k in (2, 4, 6) if rate / k * 1.25 <= width)

    def excess(snr):
        rail = 2 * (1 - 2 ** (-size / 2)) * stats.norm.sf((3 * snr / (2**size - 1)) ** 0.5)
        return 1 - (1 - rail) ** 2 - float(o["ser"])

    power = optimize.brentq(excess, 1, 1e5) * float(o["n0"]) * rate / size
    return {
        "order": 2**size,
        "rolloff": width * size / rate - 1,
        "power_dbm": 10 * np.log10(power) + 30,
    }


def bandwidth(o):
    low, high = (1e6 * float(word[:-1]) for word in o["all"][4:6])
    return {"carrier": (low + high) / 2, "symbol_rate": (high - low) / (1 + float(o["rolloff"]))}


def msk(o):
    return {"phases": np.cumsum([0, *bits(o["message"]) - 0.5])}


def fsk(o):
    tones = np.linspace(*(1e6 * float(word[:-1]) for word in o["all"][3:5]), int(o["order"]))
    return {"tones": tones, "symbol_rate": 2 * (tones[1] - tones[0])}


def matched_filter(o):
    chips = numbers(o["chips"])
    return {"output": np.correlate(chips, chips, "full"), "snr": 2 * chips @ chips / float(o["n0"])}


def nyquist(o):
    edge = float(o["edge"])
    flat = float(o["symbol-rate"]) - edge
    folds = (
        abs(np.linspace(0, r, 999) + r * np.arange(-9, 10)[:, None])
        for r in numbers(o["trial-rates"])
    )
    return {
        "trials.isi_free": [np.ptp(np.interp(f, [flat, edge], [1, 0]).sum(0)) < 1e-9 for f in folds]
    }


def partial_response(o):
    taps, precoded = numbers(o["taps"]), [0, 0]
    for bit in bits(o["message"]):
        precoded.append(bit ^ precoded[1 - len(taps)])
    return {"precoding.level": np.convolve(2 * np.array(precoded) - 1, taps)[2:9]}


def zero_forcing(o):
    return {
        "taps": linalg.solve(linalg.convolution_matrix(numbers(o["channel"]), 3)[:3], [1, 0, 0])
    }


def mmse(o):
    h = linalg.convolution_matrix(numbers(o["channel"]), 2)
    return {
        "taps": linalg.solve(h.T @ h + float(o["noise-variance"]) * np.eye(2), h[int(o["delay"])])
    }


def mlse(o):
    tried = 2 * words(5) - 1
    costs = [
        np.sum((np.convolve([1, *x], numbers(o["channel"]))[1:6] - numbers(o["samples"])) ** 2)
        for x in tried
    ]
    return {"symbols": tried[only_least(costs)], "metric": min(costs)}


def ofdm(o):
    symbols, block = numbers(o["symbols"]), 2 * np.fft.ifft(numbers(o["symbols"]))
    tones = symbols * np.fft.fft(numbers(o["channel"]), 4)
    return {"transmitted": pairs(np.r_[block[-1], block]), "received_tones": pairs(tones)}


def bit_loading(o):
    each = np.log2(1 + 10 ** (numbers(o["snr"]) / 10) / float(o["gap"]))
    return {"unrounded_bits": each.sum(), "roundings.rounded_down": [np.floor(each).sum()]}


def rake(o):
    chips, gains, delay = numbers(o["chips"]), numbers(o["gains"]), int(o["delays"][-1])
    heard = np.convolve(
        np.kron(numbers(o["symbols"]), chips), [gains[0], *[0] * (delay - 1), gains[1]]
    )
    return {"output": gains @ [heard[at : at + 8].reshape(2, 4) @ chips for at in (0, delay)]}


def block_code(o):
    book = words(3) @ [bits(row) for row in o["generator"].split(";")] % 2
    nearest = only_least((book ^ bits(o["received"])).sum(1))
    return {"decoded": words(3)[nearest], "min_distance": book[1:].sum(1).min()}


def cyclic_code(o):
    book = np.array(
        [
            np.convolve(m, [1, 0, 1, 1] if "X^2" in o["all"][2] else [1, 1, 0, 1]) % 2
            for m in words(4)
        ]
    )
    corrected = book[only_least((book ^ bits(o["received"])).sum(1))]
    return {"corrected": corrected, "encoded": book[(book[:, 3:] == bits(o["message"])).all(1)][0]}


def convolutional_code(o):
    free = min(convolved(o["all"][2], message).sum() for message in words(7)[1:])
    return {"encoded": convolved(o["all"][2], bits(o["message"])), "free_distance": free}


def viterbi(o):
    costs = [(convolved(o["all"][2], message) ^ bits(o["received"])).sum() for message in words(4)]
    return {"decoded": words(4)[only_least(costs)], "metric": min(costs)}


def bcjr(o):
    u = words(3)
    sent = 2 * np.stack([u ^ np.pad(u, ((0, 0), (1, 0)))[:, :3], u], 2).reshape(8, 6) - 1
    scores = -((sent - numbers(o["samples"])) ** 2).sum(1) / 2
    return {"llrs": [scores[bit == 1].max() - scores[bit == 0].max() for bit in u.T]}


def tcm(o):
    u = np.pad(words(4), ((0, 0), (2, 0)))
    costs = ((2 * (2 * (u[:, 2:] ^ u[:, :-2]) + u[:, 1:-1]) - 3 - numbers(o["samples"])) ** 2).sum(
        1
    )
    return {"decoded": words(4)[only_least(costs)], "metric": costs.min()}


def tcm_gain(o):
    """Ungerboeck's figures for four states."""
    return {"free_distance": 2, "coding_gain_db": 10 * np.log10(2)}


@pytest.mark.parametrize("kind", KINDS)
def test_twenty_variants_differ_and_are_right(kind, tmp_path, monkeypatch):
    monkeypatch.setattr("gnuradio.commexam.cli.exam._rendered", lambda *_: [])
    call("exam", kind, "--variants", 20, "--seed", 1, "--out", tmp_path, "--format", "md")
    problems = [
        v["problems"][0] for v in json.loads((tmp_path / "answers.json").read_text())["variants"]
    ]
    assert len({problem["statement"] for problem in problems}) == 20
    for problem in problems:
        given = problem["arguments"]
        options = {a[2:]: b for a, b in pairwise(given)} | {"all": given}
        for path, expected in globals()[kind.replace("-", "_")](options).items():
            name, _, column = path.partition(".")
            found = (
                [row[column] for row in problem["answers"][name]]
                if column
                else problem["answers"][name]
            )
            assert np.array(found, float) == pytest.approx(np.array(expected, float), abs=1e-4), (
                given
            )
    again = json.loads(call(*given, "--json").stdout)
    assert {name: again[name] for name in problem["answers"]} == problem["answers"]
