from gnuradio import commexam as cx

from support import noise
from support.contract import Case, whole

BARKER = cx.SpreadingCode.barker(11)
OWN = cx.SpreadingCode([1, 1j, -1, -1, 1])


def chips_with_pilots(count):
    return (count + -(-count // 4)) * 11


def symbols_without_pilots(symbols):
    return symbols - -(-symbols // 5)


def echoed(rng, count):
    chips = BARKER.spread(noise(rng, count // 11 + 1), pilot_spacing=4)
    return cx.Channel(0.01, [1, 0, 0.7j])(chips)[:count]


CASES = [
    Case("spreader", lambda: cx.spreader(OWN), whole(1, 5), count=1101),
    Case(
        "spreader pilots",
        lambda: cx.spreader(BARKER, 4),
        chips_with_pilots,
        chips_with_pilots,
        count=301,
        recovery=1,
    ),
    Case("despreader", lambda: cx.despreader(BARKER), whole(11)),
    Case("rake_receiver", lambda: cx.rake_receiver(OWN, [0, 7], [1, 0.5j]), whole(5)),
    Case(
        "tracking_rake_receiver",
        lambda: cx.tracking_rake_receiver(BARKER, 4, max_delay=5, fingers=2, memory=6),
        lambda count: symbols_without_pilots(-(-count // 11)),
        tag_index=lambda offset: symbols_without_pilots(offset // 11),
        signal=echoed,
    ),
]
