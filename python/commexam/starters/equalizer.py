"""An equalizer: zero-forcing, or any that does better. Fill in `equalize`, and then run:

commexam check 'qpsk | equalizer.py:equalize'
commexam ber 'qpsk | mmse' 'qpsk | equalizer.py:equalize' --taps 1,0.5j --ebn0 0:12
"""

import numpy as np


def equalize(
    samples: np.ndarray, channel: np.ndarray, noise_variance: float
) -> tuple[np.ndarray, float]:
    """An estimate of the symbols, as many as `samples` and without delay, and its noise variance.

    The samples are np.convolve(symbols, channel) plus complex noise of `noise_variance`. The
    symbols have a mean energy of 1.
    """
    raise NotImplementedError("write the equalizer here")
