from gnuradio import commexam as cx

from support.contract import Case, whole

K7 = cx.ConvolutionalCode([0o171, 0o133])
PUNCTURED = cx.ConvolutionalCode([0o171, 0o133], puncture="1 1 1 0")
FRAMED = cx.ConvolutionalCode([0o7, 0o5], termination="terminated", frame_bits=50)
CIRCULAR = cx.ConvolutionalCode([0o7, 0o5], termination="tail-biting", frame_bits=40)
ORDER = cx.Interleaver.random(100)

CASES = [
    Case("conv_encoder", lambda: cx.conv_encoder(K7), whole(1, 2)),
    Case(
        "conv_encoder punctured",
        lambda: cx.conv_encoder(PUNCTURED),
        lambda count: 2 * count - count // 2,
        tag_index=lambda offset: 2 * offset - offset // 2,
    ),
    Case("conv_encoder terminated", lambda: cx.conv_encoder(FRAMED), whole(50, 104)),
    Case("viterbi_decoder", lambda: cx.viterbi_decoder(K7), whole(2), count=7001, recovery=2000),
    Case("viterbi_decoder hard", lambda: cx.viterbi_decoder(K7, hard_input=True), whole(2)),
    Case(
        "viterbi_decoder punctured",
        lambda: cx.viterbi_decoder(PUNCTURED),
        lambda count: count // 3 * 2 + (count % 3 > 0),
        count=7001,
        recovery=2500,
    ),
    Case("viterbi_decoder tail-biting", lambda: cx.viterbi_decoder(CIRCULAR), whole(80, 40)),
    Case("interleaver", lambda: cx.interleaver(ORDER), whole(100, 100)),
    Case("deinterleaver", lambda: cx.deinterleaver(ORDER, "soft"), whole(100, 100)),
    Case("scrambler", cx.scrambler, whole(1)),
    Case("scrambler soft", lambda: cx.scrambler(cx.Scrambler(frame_bits=77), "soft"), whole(1)),
]
