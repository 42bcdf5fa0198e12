from gnuradio import commexam as cx

from support.contract import Case, whole

GOLAY = cx.BlockCode.golay()

CASES = [
    Case("block_encoder", lambda: cx.block_encoder(GOLAY), whole(12, 23)),
    Case("block_decoder", lambda: cx.block_decoder(GOLAY), whole(23, 12)),
    Case(
        "block_decoder bch",
        lambda: cx.block_decoder(cx.BlockCode.bch(63, 36), error_output=True),
        whole(63, 36),
    ),
    Case("block_decoder soft", lambda: cx.block_decoder(cx.BlockCode.hamming(), True), whole(7, 4)),
]
