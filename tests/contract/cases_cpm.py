from gnuradio import commexam as cx

from support.contract import Case, whole

SMOOTH = cx.Cpm(3, 0.25, 4, "raised-cosine", 2, precoded=True)
GMSK = cx.Cpm.gmsk(3)

CASES = [
    Case("msk_modulator", lambda: cx.msk_modulator(4, precoded=True), whole(1, 4)),
    Case(
        "cpfsk_modulator",
        lambda: cx.cpfsk_modulator(8, 0.715, 8),
        whole(3, 8),
        tag_index=lambda offset: offset // 3 * 8,
    ),
    Case("gmsk_modulator", lambda: cx.gmsk_modulator(5), whole(1, 5)),
    Case(
        "cpm_modulator",
        lambda: cx.cpm_modulator(SMOOTH),
        whole(2, 3),
        tag_index=lambda offset: offset // 2 * 3,
    ),
    Case("msk_demodulator", lambda: cx.msk_demodulator(2), whole(2)),
    Case("cpfsk_demodulator", lambda: cx.cpfsk_demodulator(2, 2 / 3), whole(2)),
    Case("gmsk_demodulator", lambda: cx.gmsk_demodulator(2), whole(2)),
    Case("cpm_demodulator", lambda: cx.cpm_demodulator(SMOOTH), whole(3, 2)),
    Case(
        "cpm_soft_demodulator", lambda: cx.cpm_soft_demodulator(GMSK, 2), whole(3), tolerance=1e-4
    ),
    Case("cpm_noncoherent_demodulator", lambda: cx.cpm_noncoherent_demodulator(GMSK), whole(3)),
    Case("fsk_modulator", lambda: cx.fsk_modulator(cx.Fsk(2, 5)), whole(1, 5)),
    Case("fsk_demodulator", lambda: cx.fsk_demodulator(cx.Fsk(2, 5)), whole(5)),
]
