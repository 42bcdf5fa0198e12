from gnuradio import commexam as cx

from support.contract import Case, whole

#: Frames of 1024 bits and a tail of 6 steps; with OFDM, 4 frames fill 65 symbols, and 32 zeros
#: follow.
CASES = [
    Case("chain_encoder", lambda: cx.chain_encoder("1/2 | interleave | qpsk"), whole(1024, 1030)),
    Case(
        "chain_encoder ofdm",
        lambda: cx.chain_encoder("1/2 | qpsk | ofdm"),
        whole(4096, 5232),
        count=9001,
    ),
    Case("chain_decoder", lambda: cx.chain_decoder("hamming | bpsk"), whole(7, 4)),
    Case(
        "chain_decoder ofdm",
        lambda: cx.chain_decoder("1/2 | qpsk | ofdm"),
        whole(5232, 4096),
        count=16001,
        recovery=5232,
    ),
]
