"""The simulations of simulation.py, written with komm. Prints bits, errors and CPU seconds.

Both sides start from bits. Most of komm's time for 16-QAM goes into `bits_to_indices`.
komm needs NumPy 2, so this runs under its own interpreter: komm_simulation.py NAME EBN0 SECONDS
"""

import sys
import time
from collections.abc import Callable

import komm
import numpy as np

Batch = Callable[[], tuple[int, int]]
rng = np.random.default_rng(1)


def qam(ebn0: float, bits: int = 1 << 18) -> Batch:
    points, labels = komm.QAMConstellation(16), komm.ReflectedRectangularLabeling(4)
    channel = komm.GaussianChannel(points.mean_energy() / 4 / ebn0, rng)

    def batch() -> tuple[int, int]:
        sent = rng.integers(0, 2, bits)
        received = channel.transmit(points.indices_to_symbols(labels.bits_to_indices(sent)))
        found = labels.indices_to_bits(points.closest_indices(received))
        return bits, np.count_nonzero(found != sent)

    return batch


def k7(ebn0: float, frames: int = 512, bits: int = 1024) -> Batch:
    # komm's polynomials have the newest input on their lowest bit.
    code = komm.TerminatedConvolutionalCode(komm.LowRateConvolutionalCode([0o155, 0o117]), bits)
    decoder = komm.ViterbiDecoder(code, input_type="soft")
    channel = komm.GaussianChannel(1 / (2 * code.rate * ebn0), rng)

    def batch() -> tuple[int, int]:
        sent = rng.integers(0, 2, (frames, bits))
        found = decoder.decode(channel.transmit(1.0 - 2 * code.encode(sent)))
        return sent.size, np.count_nonzero(found != sent)

    return batch


if __name__ == "__main__":
    batch = {"16qam": qam, "bpsk-1/2": k7}[sys.argv[1]](10 ** (float(sys.argv[2]) / 10))
    batch()
    counts, start = np.zeros(2, int), time.process_time()
    while (taken := time.process_time() - start) < float(sys.argv[3]):
        counts += batch()
    print(*counts, taken)
