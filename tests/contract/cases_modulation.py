from math import ceil

from gnuradio import commexam as cx

from support.contract import Case, whole

CASES = [
    Case("mapper", lambda: cx.mapper("8psk"), whole(3)),
    Case("demapper", lambda: cx.demapper("32cross"), whole(1, 5)),
    Case("soft_demapper", lambda: cx.soft_demapper("16qam", 0.1), whole(1, 4)),
    Case("symbol_posteriors", lambda: cx.symbol_posteriors("8psk", 0.1), whole(1)),
    Case("rrc_shaper", lambda: cx.rrc_shaper(3, 0.35), whole(1, 3)),
    Case("rrc_matched_filter", lambda: cx.rrc_matched_filter(4, 0.25), whole(4)),
    Case("pulse_shaper", lambda: cx.pulse_shaper(cx.Pulse.rectangular(5)), whole(1, 5)),
    Case("matched_filter", lambda: cx.matched_filter(cx.Pulse([1, 1j, -1], 3)), whole(3)),
    Case("matched_filter full", lambda: cx.matched_filter(cx.Pulse.rrc(2, 1), False), whole(1)),
    Case("channel_model", lambda: cx.channel_model(0.1, [1, 0.3j], 0.01, delay=2.5), whole(1)),
    Case(
        "channel_model clock",
        lambda: cx.channel_model(clock_ppm=-5000),
        lambda count: ceil(count / 0.995),
        tag_index=lambda offset: ceil(offset / 0.995),
    ),
]
