from gnuradio import commexam as cx

from support.contract import Case, whole

CASES = [
    Case("ebn0_channel", lambda: cx.ebn0_channel(6, 2, 1, [1, 0.3j], 0.01, delay=2.5), whole(1)),
    Case("ebn0_channel fading", lambda: cx.ebn0_channel(6, doppler=0.01), whole(1)),
]
