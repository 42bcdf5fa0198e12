from gnuradio import commexam as cx

from support.contract import Case, whole

ECHOES = [0.3 - 0.2j, 1, 0.4j]
CODE = cx.ConvolutionalCode([0o5, 0o7], termination="terminated", frame_bits=198)
ORDER = cx.Interleaver.random(400)
CLASS_III = cx.PartialResponse([2, 1, -1])
TRAINING = [1, 1, 1, -1, -1, 1, -1, 1, 1, -1]

CASES = [
    Case("equalizer", lambda: cx.equalizer(cx.Equalizer(ECHOES, [1, -0.3])), whole(1)),
    Case("zf_equalizer", lambda: cx.zf_equalizer(ECHOES, 15), whole(1)),
    Case("mmse_equalizer", lambda: cx.mmse_equalizer(ECHOES, 15, 0.1), whole(1)),
    Case("dfe_equalizer", lambda: cx.dfe_equalizer(ECHOES, 9, 0.1, "16qam"), whole(1)),
    Case("mlse_equalizer", lambda: cx.mlse_equalizer(ECHOES, "qpsk"), whole(1, 2)),
    Case(
        "bcjr_equalizer", lambda: cx.bcjr_equalizer(ECHOES, "qpsk", 0.5, priors=True), whole(1, 2)
    ),
    Case("sic_equalizer", lambda: cx.sic_equalizer(ECHOES, "bpsk", 0.5), whole(1), recovery=2300),
    Case(
        "turbo_equalizer",
        lambda: cx.turbo_equalizer(ECHOES, "qpsk", 0.5, CODE, ORDER, 2),
        whole(200, 198),
    ),
    Case("channel_estimator", lambda: cx.channel_estimator(TRAINING, 3, period=500), whole(1)),
    Case("partial_response_encoder", lambda: cx.partial_response_encoder(CLASS_III), whole(1)),
    Case("partial_response_decoder", lambda: cx.partial_response_decoder(CLASS_III), whole(1)),
]
