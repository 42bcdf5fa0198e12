"""Our arrays beside libfec and liquid-dsp, on one core, with the errors of both.

    apt-get install libfec-dev libliquid-dev g++

The peers' loops over frames are in C, built for this processor, so Python costs them nothing. They
get their input in their own form, as bytes, which is not counted.
"""

import argparse
import ctypes
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
from gnuradio import commexam as cx

from page import add_write_option, publish

HEADING = """\
| Work | Best packaged peer | Ours, Mbit/s | Its | Ratio | Our errors | Its errors |
|---|---|--:|--:|--:|--:|--:|"""
SOURCE = """
#include <complex.h>
#include <fec.h>
#include <liquid/liquid.h>
typedef unsigned char byte;
void viterbi(byte *soft, byte *out, int frames, int bits) {
    static void *decoder;
    if (!decoder) decoder = create_viterbi27(4096);
    for (int i = 0; i < frames; i++) {
        init_viterbi27(decoder, 0);
        update_viterbi27_blk(decoder, soft + 2 * (bits + 6) * i, bits + 6);
        chainback_viterbi27(decoder, out + bits / 8 * i, bits, 0);
    }
}
void reed_solomon(byte *words, int count) {
    for (int i = 0; i < count; i++) decode_rs_ccsds(words + 255 * i, 0, 0, 0);
}
void demap(float complex *symbols, byte *soft, int count) {
    modemcf modem = modemcf_create(LIQUID_MODEM_QAM16);
    unsigned label;
    for (int i = 0; i < count; i++)
        modemcf_demodulate_soft(modem, symbols[i], &label, soft + 4 * i);
    modemcf_destroy(modem);
}
void map(byte *labels, float complex *symbols, int count) {
    modemcf modem = modemcf_create(LIQUID_MODEM_QAM16);
    for (int i = 0; i < count; i++) modemcf_modulate(modem, labels[i], symbols + i);
    modemcf_destroy(modem);
}
"""


def built():
    with tempfile.TemporaryDirectory() as folder:
        (source := Path(folder, "peers.c")).write_text(SOURCE)
        flags = ["-O3", "-march=native", "-shared", "-fPIC", "-lfec", "-lliquid", "-lm"]
        subprocess.run(["cc", source, "-o", source.with_suffix(".so"), *flags], check=True)
        library = ctypes.CDLL(str(source.with_suffix(".so")))

    def call(name, *arguments):
        given = (a.ctypes.data_as(ctypes.c_void_p) if np.ndim(a) else a for a in arguments)
        getattr(library, name)(*given)

    return call


def viterbi(call, random, bits, frames):
    code = cx.ConvolutionalCode("133 171", termination="terminated", frame_bits=bits)
    message = random.integers(0, 2, bits * frames, dtype=np.uint8)
    llrs = random.normal(2.0 * code.encode(message) - 1, 10**-0.1).astype(np.float32)
    soft, out = (
        (127.5 + 40 * llrs).clip(0, 255).astype(np.uint8),
        np.empty(len(message) // 8, np.uint8),
    )
    ours, theirs = lambda: code.decode(llrs), lambda: call("viterbi", soft, out, frames, bits)
    theirs()
    return (
        len(message),
        ours,
        theirs,
        np.sum(ours() != message),
        np.sum(np.unpackbits(out) != message),
    )


def reed_solomon(call, random, count):
    code, message = (
        cx.ReedSolomonCode.ccsds(),
        random.integers(0, 256, (count, 223), dtype=np.uint8),
    )
    words = code.encode(message).reshape(count, 255)
    for word in words:
        word[random.choice(255, 16, replace=False)] ^= random.integers(1, 256, 16, dtype=np.uint8)

    def theirs():
        call("reed_solomon", copy := words.copy(), count)
        return copy[:, :223]

    wrong = np.sum(code.decode(words) != message.ravel()), np.sum(theirs() != message)
    return 8 * message.size, lambda: code.decode(words), theirs, *wrong


def demapper(call, random, count):
    points, qam = np.empty(16, np.complex64), cx.Constellation.named("16qam")
    call("map", np.arange(16, dtype=np.uint8), points, 16)
    bits, soft = random.integers(0, 2, 4 * count), np.empty(4 * count, np.uint8)
    sent = qam.map(bits), cx.Constellation(points).map(bits)
    our_symbols, its_symbols = (cx.Channel(0.05, seed=1)(symbols) for symbols in sent)
    ours = lambda: qam.soft_demap(our_symbols, 0.05, "max-log")  # noqa: E731
    theirs = lambda: call("demap", its_symbols, soft, count)  # noqa: E731
    theirs()
    return 4 * count, ours, theirs, np.sum((ours() > 0) != bits), np.sum((soft > 127) != bits)


CASES = [
    ("Viterbi K=7, 256 frames of 1000 bits", "libfec", viterbi, 1000, 256),
    ("Viterbi K=7, one frame of 1000 bits", "libfec", viterbi, 1000, 1),
    ("Viterbi K=7, one frame of 96 bits", "libfec", viterbi, 96, 1),
    ("Reed-Solomon (255, 223), 256 words with 16 errors", "libfec", reed_solomon, 256),
    ("Reed-Solomon (255, 223), one such word", "libfec", reed_solomon, 1),
    ("Soft demapper, 65,536 symbols of 16-QAM", "liquid-dsp", demapper, 1 << 16),
    ("Soft demapper, 100 symbols", "liquid-dsp", demapper, 100),
]


def seconds(run):
    calls, start = 0, time.process_time()
    while (taken := time.process_time() - start) < 0.05:
        calls += 1
        run()
    return taken / calls


def row(call, name, peer, prepare, *sizes):
    bits, ours, theirs, wrong, its_wrong = prepare(call, np.random.default_rng(1), *sizes)
    rounds = [(bits / seconds(ours) / 1e6, bits / seconds(theirs) / 1e6) for _ in range(7)]
    rates = " | ".join(f"{median(side):.4g}" for side in zip(*rounds, strict=True))
    ratio = median(our / its for our, its in rounds)
    return f"| {name} | {peer} | {rates} | **{ratio:.1f}** | {wrong} | {its_wrong} |"


if __name__ == "__main__":
    options, call = add_write_option(argparse.ArgumentParser(description=__doc__)), built()
    publish(HEADING, (row(call, *case) for case in CASES if options.only in case[0]), options.write)
