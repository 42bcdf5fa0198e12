"""Short inputs and real air, beside another checkout on the same core. They take turns.

    ./run python benchmarks/against_release.py CHECKOUT [PATTERN]

Each row also prints what both sides got wrong or lost, which must be alike.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path
from statistics import median

import numpy as np
from gnuradio import commexam as cx

ROUNDS = 7
SCRIPT = """
import numpy as np; from gnuradio import commexam as cx
code = cx.ConvolutionalCode("171 133", termination="terminated")
qam = cx.Constellation.named("16qam")
bits = np.random.default_rng(1).integers(0, 2, 1000)
received = cx.Channel(0.05)(qam.map(code.encode(bits)))
assert (code.decode(qam.soft_demap(received, 0.05)) == bits).all()
"""


def decoding(code, bits, ebn0_db, **options):
    random = np.random.default_rng(1)
    message = random.integers(0, 2, bits, dtype=np.uint8)
    sent = code.encode(message)
    mean = 4 * bits / len(sent) * 10 ** (ebn0_db / 10)
    llrs = random.normal(mean * (2.0 * sent - 1), (2 * mean) ** 0.5).astype(np.float32)
    return lambda: code.decode(llrs, **options), lambda found: np.sum(found != message)


def viterbi(bits, frames=1):
    size = {"frame_bits": bits} if frames > 1 else {}
    code = cx.ConvolutionalCode("171 133", termination="terminated", **size)
    return decoding(code, bits * frames, 2)


def quasi_cyclic():
    """A code of Wi-Fi's size, given as a plain matrix."""
    random, base = np.random.default_rng(1), np.full((12, 24), -1)
    for column in range(12):
        base[(column + np.array([0, 3, 7, 9])) % 12, column] = random.integers(0, 81, 4)
    base[range(12), range(12, 24)] = base[range(1, 12), range(12, 23)] = 0
    blocks = [[np.roll(np.eye(81, dtype=np.uint8), s, 1) * (s >= 0) for s in row] for row in base]
    return decoding(cx.LdpcCode(np.block(blocks)), 972, 2.5)


def mlse(count):
    bits, taps = np.random.default_rng(1).integers(0, 2, count), [0.5, 0.7, 0.4, 0.3]
    received = cx.Channel(0.2, taps, seed=1)(2.0 * bits - 1)
    detector = cx.SequenceDetector(taps, "bpsk")
    return lambda: detector.detect(received), lambda found: np.sum(found != bits)


def demapping(count):
    qam, bits = cx.Constellation.named("16qam"), np.random.default_rng(1).integers(0, 2, 4 * count)
    symbols = cx.Channel(0.05, seed=1)(qam.map(bits))
    return lambda: qam.soft_demap(symbols, 0.05, "max-log"), lambda found: np.sum(
        (found > 0) != bits
    )


def short_channel():
    symbols = np.ones(100, np.complex64)
    return lambda: cx.Channel(0.1, seed=1)(symbols), lambda found: 0


def packets(name, ebn0_db, spur_db=None):
    mode, random = cx.Mode.named(name), np.random.default_rng(1)
    sent = np.concatenate([mode.transmit(random.bytes(1000)) for _ in range(100)])
    n0, receiver = np.sum(abs(sent) ** 2) / 800_000 / 10 ** (ebn0_db / 10), mode.receiver()
    stream = cx.Channel(n0, frequency_offset=0.003, spur_db=spur_db, spur_frequency=0.07, seed=1)(
        sent
    )
    return lambda: receiver(stream), lambda frames: 100 - sum(frame.ok for frame in frames)


def stream(spur_db):
    link, qpsk = cx.StreamLink(), cx.Constellation.named("qpsk")
    bits = np.random.default_rng(1).integers(0, 2, 1_000_000)
    samples = cx.Channel(0.05, spur_db=spur_db, spur_frequency=0.07, seed=1)(
        link.transmit(qpsk.map(bits))
    )
    return lambda: link.receive(samples), lambda found: np.sum(qpsk.demap(found.items) != bits)


CASES = {
    "Viterbi K=7, one terminated frame of 1000 bits": lambda: viterbi(1000),
    "Viterbi K=7, one terminated frame of 100 bits": lambda: viterbi(100),
    "Viterbi K=7, 256 frames of 1000 bits": lambda: viterbi(1000, 256),
    "Polar (1024, 512), one word": lambda: decoding(cx.PolarCode(1024, 512), 512, 2, list_size=1),
    "Polar (1024, 512), 256 words": lambda: decoding(
        cx.PolarCode(1024, 512), 1 << 17, 2, list_size=1
    ),
    "Polar with a list of 8, one word": lambda: decoding(cx.PolarCode(1024, 512), 512, 2),
    "Polar with a list of 8, 256 words": lambda: decoding(cx.PolarCode(1024, 512), 1 << 17, 1.5),
    "MLSE on 10,000 symbols": lambda: mlse(10_000),
    "LDPC, one quasi-cyclic word from a matrix": quasi_cyclic,
    "Max-log demapper, 65,536 symbols of 16-QAM": lambda: demapping(1 << 16),
    "Max-log demapper, a million symbols": lambda: demapping(10**6),
    "Channel, made and called on 100 symbols": short_channel,
    "qpsk-1/2 with a spur": lambda: packets("qpsk-1/2", 8, 3),
    "ofdm-16qam-1/2 with a spur": lambda: packets("ofdm-16qam-1/2", 14, 0),
    "Stream link with a spur": lambda: stream(3),
    "qpsk-1/2 below threshold": lambda: packets("qpsk-1/2", 2.8),
    "ofdm-16qam-1/2 on good frames": lambda: packets("ofdm-16qam-1/2", 14),
    "A five-line script with an empty cache": None,
}


@cache
def prepared(name):
    run, count_wrong = CASES[name]()
    return run, int(count_wrong(run()))


def timed(name):
    """Processor seconds for a call, and what was wrong."""
    if CASES[name] is None:
        with tempfile.TemporaryDirectory() as empty:
            start, settings = (
                time.perf_counter(),
                {"NUMBA_CACHE_DIR": empty, "XDG_CACHE_HOME": empty},
            )
            subprocess.run([sys.executable, "-c", SCRIPT], env=os.environ | settings, check=True)
            return time.perf_counter() - start, 0
    (run, wrong), calls, start = prepared(name), 0, time.process_time()
    while (seconds := time.process_time() - start) < 0.05:
        run()
        calls += 1
    return seconds / calls, wrong


def main(checkout, pattern=""):
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    command = [Path(checkout).resolve() / "run", "python", Path(__file__).resolve()]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as peer:
        print(
            "| Work | Microseconds | Times the other | Wrong | The other's |\n|---|--:|--:|--:|--:|"
        )
        for name in filter(re.compile(pattern).search, CASES):
            rounds = []
            for _ in range(ROUNDS if CASES[name] else 1):
                print(name, file=peer.stdin, flush=True)
                (theirs, their_wrong), (ours, wrong) = (
                    json.loads(peer.stdout.readline()),
                    timed(name),
                )
                rounds.append((ours, theirs / ours))
            ours, ratio = map(median, zip(*rounds, strict=True))
            print(
                f"| {name} | {ours * 1e6:.1f} | {ratio:.2f} | {wrong} | {their_wrong} |", flush=True
            )


if __name__ == "__main__":
    if sys.argv[1:]:
        main(*sys.argv[1:])
    else:  # This is the other checkout, which measures what it is asked for.
        for line in sys.stdin:
            print(json.dumps(timed(line.strip())), flush=True)
