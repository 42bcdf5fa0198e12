"""The limits of a converter: I and Q each lie within -1 to 1."""

import numpy as np


def count_beyond(samples: np.ndarray, limit: float) -> int:
    """The samples whose I or Q is larger than `limit`."""
    parts = samples.view(np.float32)
    if max(parts.max(initial=0), -parts.min(initial=0)) <= limit:
        return 0
    return int(np.count_nonzero((abs(parts) > limit).view(np.uint16)))


def limited(samples: np.ndarray) -> tuple[np.ndarray, int]:
    """The clipped samples, and how many changed. Some drivers would wrap them round instead."""
    count = count_beyond(samples, 1)
    return (samples.view(np.float32).clip(-1, 1).view(np.complex64) if count else samples), count
