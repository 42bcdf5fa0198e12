"""The named schemes beside an earlier release in the same run, and chains across `bert`.

git worktree add ../earlier COMMIT && ../earlier/run --version
./run python benchmarks/chains.py ../earlier
"""

import argparse
import json
import subprocess
import sys
from pathlib import Path
from statistics import median

import numpy as np
from gnuradio.commexam import Chain, Channel, lab

MINE = Path(__file__).parents[1] / "examples/grc/mine.py"
ISI = ":echoes=0.8,0.5j,-0.3"
#: Each name with an Eb/N0 at which it makes errors.
NAMES = {
    **{"bpsk": 5, "16qam": 8, "qpsk-rayleigh:diversity=2": 8, "qpsk-1/2": 2, "16qam-3/4": 6},
    **{"1/2:termination=terminated": 2, "golay-soft": 3, "hamming": 5, "rs": 5.5, "turbo": 0.3},
    **{"ldpc": 0.9, "polar": 1.5, "8psk-tcm": 5, "8psk-tcm-rayleigh": 10, "dqpsk": 7, "msk": 5},
    **{"gmsk-noncoherent": 7, "4fsk": 6, "2fsk-rayleigh": 10, "duobinary": 6, "oqpsk": 5},
    **{"dqpsk-rayleigh": 10, "dsss": 5, "ofdm-16qam": 8, f"dsss-rayleigh{ISI}": 6},
    **{f"qpsk-{name}{ISI}": 6 for name in ("zf", "mmse", "dfe", "mlse", "ofdm")},
    **{f"qpsk-{name}-rayleigh{ISI}": 8 for name in ("mmse", "mlse", "ofdm")},
    **{f"conv(7,5)-{name}{ISI}:iterations=3": 2 for name in ("mlse", "mmse")},
}
# Each release answers in a process of its own, and only one of them works at a time.
_SERVER = """
import json, sys, time, warnings
from gnuradio.commexam import lab
warnings.simplefilter("ignore")
for line in sys.stdin:
    name, ebn0_db, bits, seed = json.loads(line)
    scheme, start = lab.Scheme.named(name), time.process_time()
    limits = {"errors": 10**9, "max_bits": bits, "confidence": 0.999}
    (point,) = lab.ber(scheme, ebn0_db, workers=1, seed=seed, **limits).points
    speed = point.bits / (time.process_time() - start)
    print(json.dumps([speed, point.ber_low, point.ber_high]), flush=True)
"""


def invert(samples, channel, noise_variance):
    spectrum = np.fft.fft(channel, len(samples))
    return np.fft.ifft(np.fft.fft(samples) / spectrum), noise_variance * np.mean(
        abs(spectrum) ** -2
    )


def beside(earlier: Path) -> None:
    pythons = sys.executable, earlier / ".venv/bin/python"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    servers = [subprocess.Popen([python, "-c", _SERVER], **pipes) for python in pythons]

    def both(*question):
        answers = []
        for server in servers:
            print(json.dumps(question), file=server.stdin, flush=True)
            answers.append(json.loads(server.stdout.readline()))
        return answers

    print("| Name | Mbit/s | Times the earlier release | Same error rate |\n|---|--:|--:|---|")
    for name, ebn0_db in NAMES.items():
        both(name, ebn0_db, 3e5, 0)
        bits = round(0.4 * both(name, ebn0_db, 1e6, 0)[1][0])
        rounds = [both(name, ebn0_db, bits, seed) for seed in range(5)]
        agree = all(ours[1] <= theirs[2] and theirs[1] <= ours[2] for ours, theirs in rounds)
        speed, ratio = median(r[0][0] for r in rounds), median(r[0][0] / r[1][0] for r in rounds)
        print(
            f"| `{name}` | {speed / 1e6:.3g} | {ratio:.2f} | {'yes' if agree else 'NO'} |",
            flush=True,
        )
    for server in servers:
        server.communicate()


def across_bert() -> None:
    print("| Chain | Eb/N0, dB | Bit error rate | Loss against `ber`, dB |\n|---|--:|--:|--:|")
    for chain, ebn0_db in (
        (Chain("rs-ccsds:interleave=5", "1/2", "bpsk"), 1.8),
        (Chain("3/4", "interleave", "16qam", "ofdm"), 6.5),
        (Chain("hamming", "interleave", "dqpsk", "dmt"), 7),
        (Chain(f"conv(7,5):decoder={MINE}:viterbi", "qpsk"), 3),
        (Chain("1/2", "interleave", "qpsk", invert), 2),
    ):
        sent = lab.bert.transmit(chain, 1e6, [0])
        n0 = chain.bit_energy / 10 ** (ebn0_db / 10)
        channel = Channel(n0, frequency_offset=0.02, clock_ppm=100, delay=7.3, gain_db=-17, seed=1)
        (point,) = lab.bert.receive(chain, channel(np.pad(sent, 500))).points
        loss_db = ebn0_db - (point.ebn0_db - point.loss_db)  # from the true Eb/N0
        name = chain.name.replace(str(MINE), MINE.name).replace("|", "\\|")
        print(f"| `{name}` | {ebn0_db} | {point.ber:.1e} | {loss_db:.2f} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("earlier", type=Path, nargs="?", help="a checkout with its .venv")
    if earlier := parser.parse_args().earlier:
        beside(earlier)
    across_bert()
    print(lab.ber("rs-ccsds:interleave=5 | 1/2 | bpsk", [2, 2.5], max_bits=2e8))
