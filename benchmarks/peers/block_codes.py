"""The one block code that gr-fec has as well."""

import numpy as np
from gnuradio import commexam, fec, gr

from harness import Comparison, Runner, noise, random_bits

CODE = commexam.BlockCode.repetition(3)
FRAME = 4096


def soft_bits() -> np.ndarray:
    return 2 * CODE.encode(random_bits()).astype(np.float32) - 1 + noise(3 << 18).real


def stock_encoder() -> list[gr.block]:
    return [fec.encoder(fec.repetition_encoder_make(FRAME, CODE.n), 1, 1)]


def stock_decoder() -> list[gr.block]:
    return [fec.decoder(fec.repetition_decoder.make(FRAME, CODE.n), 4, 1)]


COMPARISONS = [
    Comparison(
        Runner("`block_encoder`, (3,1)", lambda: [commexam.block_encoder(CODE)], random_bits),
        Runner("`fec.repetition_encoder`", stock_encoder, random_bits),
        "bits",
        target=1,
    ),
    Comparison(
        Runner(
            "`block_decoder`, (3,1), majority",
            lambda: [commexam.block_decoder(CODE)],
            lambda: (soft_bits() > 0).view(np.uint8),
            3,
        ),
        Runner("`fec.repetition_decoder`", stock_decoder, soft_bits, 3),
        "bits",
        target=1,
    ),
]
