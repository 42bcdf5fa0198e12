import numpy as np
from gnuradio import commexam as cx

from support import random_bits
from support.contract import Case, whole


def late_and_noisy(rng, count):
    sent = random_bits(rng, count)
    return [sent, np.roll(sent, 9) ^ (rng.random(count) < 0.05)]


CASES = [
    Case("error_rate", lambda: cx.error_rate(window=2000), whole(1), None, late_and_noisy, 5001),
]
