"""The time for each item of each decoder, detector and filter, from 100 items to ten million."""

import argparse
import time
from itertools import accumulate

import numpy as np
from gnuradio import commexam as cx

from page import add_write_option, publish

SIZES = [100, 1000, 2000, 2100, 10**4, 65_536, 65_537, 10**6, 10**7]
HEADING = """\
| Nanoseconds per item | 100 | 10^3 | 10^4 | 10^6 | 10^7 | Largest rise | Spread when long |
|---|--:|--:|--:|--:|--:|--:|--:|"""
TAPS = [0.5, 0.7, 0.4, 0.3]
RANDOM = np.random.default_rng(1)


def decoder(code, word=1, **options):
    def prepare(count):
        sent = code.encode(RANDOM.integers(0, 2, -(-count // word) * word, dtype=np.uint8))
        llrs = (8 * np.float32(sent) - 4) + 2.8 * RANDOM.standard_normal(len(sent), np.float32)
        return lambda: code.decode(llrs, **options), -(-count // word) * word

    return prepare, word


def on_samples(function):
    def prepare(count):
        samples = RANDOM.standard_normal(2 * count, np.float32).view(np.complex64)
        return lambda: function(samples), count

    return prepare, 1


def reed_solomon(count, code=cx.ReedSolomonCode(255, 223)):  # noqa: B008
    words = code.encode(RANDOM.integers(0, 256, -(-count // 223) * 223, dtype=np.uint8))
    words[::40] ^= 1
    return lambda: code.decode(words), len(words)


QAM, DETECTOR = cx.Constellation.named("16qam"), cx.SequenceDetector(TAPS, "bpsk")
CASES = {
    "Viterbi K=7, a stream": decoder(cx.ConvolutionalCode("171 133")),
    "Viterbi K=7, one frame": decoder(cx.ConvolutionalCode("171 133", termination="terminated")),
    "Viterbi K=3, one frame": decoder(cx.ConvolutionalCode("7 5", termination="terminated")),
    "Turbo, K=1024": decoder(cx.TurboCode.lte(1024), 1024),
    "LDPC, 5G (2048, 1024)": decoder(cx.LdpcCode.nr(1024, 2048), 1024),
    "Polar (1024, 512)": decoder(cx.PolarCode(1024, 512), 512, list_size=1),
    "Polar, list of 8": decoder(cx.PolarCode(1024, 512), 512),
    "Reed-Solomon": (reed_solomon, 223),
    "TCM, 8 states": on_samples(cx.TcmCode.ungerboeck("8psk", 8).decode),
    "MLSE, 8 states": on_samples(DETECTOR.detect),
    "BCJR equalizer": on_samples(lambda samples: DETECTOR.soft_detect(samples, 0.5)),
    "MSK demodulator": on_samples(cx.Cpm.msk(4).demodulate),
    "Exact demapper": on_samples(lambda samples: QAM.soft_demap(samples, 0.1)),
    "Matched filter": on_samples(cx.Pulse.rrc(4, 0.35).match),
    "MMSE equalizer": on_samples(lambda x, e=cx.Equalizer.mmse(TAPS, 31, 0.1): e.equalize(x, QAM)),  # noqa: B008
}


def nanoseconds(prepare, count):
    run, items = prepare(count)
    times = []
    while len(times) < 3 or sum(times) < 0.1:
        start = time.perf_counter()
        run()
        times.append(time.perf_counter() - start)
    return 1e9 * min(times) / items


def row(name):
    prepare, word = CASES[name]
    found = {size: nanoseconds(prepare, size) for size in sorted({*SIZES, max(32 * word, 10**4)})}
    times = list(found.values())
    rise = max(now / least for now, least in zip(times, accumulate(times, min), strict=True))
    worst = max(found[size] for size in found if size >= max(10**4, 32 * word)) / min(times)
    shown = " | ".join(f"{found[10**power]:.3g}" for power in (2, 3, 4, 6, 7))
    return f"| {name} | {shown} | {rise:.1f} | {worst:.1f} |"


if __name__ == "__main__":
    options = add_write_option(argparse.ArgumentParser(description=__doc__))
    publish(HEADING, (row(name) for name in CASES if options.only in name), options.write)
