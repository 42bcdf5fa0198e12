from gnuradio import commexam as cx

from support.contract import Case, whole

WIFI = cx.OfdmProfile()
GAINS = WIFI.gains([1, 0.5j, -0.2])
LOADING = cx.DmtLoading([4, 0, 2, 1, 2], [2, 0, 1, 0.5, 1])
ROUNDING = 1e-5

CASES = [
    Case("ofdm_modulator", lambda: cx.ofdm_modulator(12, 3), whole(12, 15), tolerance=ROUNDING),
    Case(
        "ofdm_demodulator",
        lambda: cx.ofdm_demodulator(profile=WIFI),
        whole(80, 48),
        tolerance=ROUNDING,
    ),
    Case("add_cyclic_prefix", lambda: cx.add_cyclic_prefix(16, 4), whole(16, 20)),
    Case("remove_cyclic_prefix", lambda: cx.remove_cyclic_prefix(16, 4), whole(20, 16)),
    Case("ofdm_equalizer", lambda: cx.ofdm_equalizer(GAINS, "mmse"), whole(1), tolerance=ROUNDING),
    Case(
        "ofdm_soft_equalizer",
        lambda: cx.ofdm_soft_equalizer(GAINS, "16qam", 0.5),
        whole(1, 4),
        tolerance=ROUNDING,
    ),
    Case("papr_meter", lambda: cx.papr_meter(20), whole(20), tolerance=ROUNDING),
    Case("dmt_modulator", lambda: cx.dmt_modulator(LOADING, 3), whole(9, 15), tolerance=ROUNDING),
    Case("dmt_demodulator", lambda: cx.dmt_demodulator(LOADING, 3), whole(15, 9)),
]
