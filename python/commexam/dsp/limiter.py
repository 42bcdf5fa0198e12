"""The limits of a converter: I and Q each lie within -1 to 1."""

import numpy as np

#: The largest value of a 12-bit converter. Some drivers turn +1.0 into one past their range.
RADIO_LIMIT = 2047 / 2048


def count_beyond(samples: np.ndarray, limit: float) -> int:
    """The samples whose I or Q is larger than `limit`."""
    parts = samples.view(np.float32)
    if max(parts.max(initial=0), -parts.min(initial=0)) <= limit:
        return 0
    return int(np.count_nonzero((abs(parts) > limit).view(np.uint16)))


def limited(samples: np.ndarray, limit: float = 1.0) -> tuple[np.ndarray, int]:
    """The clipped samples, and how many changed. Some drivers would wrap them round instead."""
    if count := count_beyond(samples, limit):
        samples = samples.view(np.float32).clip(-limit, limit).view(np.complex64)
    return samples, count


def count_on_rails(samples: np.ndarray) -> int:
    """The samples that were clipped at an unknown level, as in floats or by a 12-bit converter.

    Clipping piles them up at the extremes, above values of all sizes. A signal without noise may
    repeat its peaks too, but it repeats the values below them as often.
    """
    parts = samples.view(np.float32)
    high, low = parts.max(initial=0), parts.min(initial=0)
    is_extreme = (parts == high) | (parts == low)
    if (count := np.count_nonzero(is_extreme)) < max(16, len(parts) / 2000):
        return 0
    sizes = abs(parts[~is_extreme])
    repeats = np.unique(sizes[sizes > max(high, -low) / 2], return_counts=True)[1]
    if len(repeats) < 16 or count < 10 * np.percentile(repeats, 90) + 2 * repeats.max():
        return 0
    return int(np.count_nonzero(is_extreme.view(np.uint16)))
