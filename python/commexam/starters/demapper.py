"""A soft demapper for 16-QAM. Fill in `demap`, and then run:

commexam check '16qam:demapper=demapper.py:demap'
commexam ber '1/2 | interleave | 16qam' '1/2 | interleave | 16qam:demapper=demapper.py:demap'
"""

import numpy as np
from gnuradio import commexam

#: Row i of BITS is the label of POINTS[i].
BITS = np.arange(16)[:, None] >> np.array([3, 2, 1, 0]) & 1
POINTS = commexam.Constellation.named("16qam").map(BITS)


def demap(symbols: np.ndarray, noise_variance: float) -> np.ndarray:
    """Four LLRs for each symbol, in the order of its bits.

    An LLR is ln(P1 / P0). The likelihood of the point x is exp(-|y - x|^2 / noise_variance). It
    underflows where there is little noise, so work with its logarithm.
    """
    raise NotImplementedError("write the demapper here")
