"""Alamouti's space-time block code (IEEE JSAC 16(8), 1998)."""

import numpy as np


def encoded(pairs: np.ndarray) -> np.ndarray:
    """From [..., symbol] to [..., time, antenna]: (a, b), and then (-b*, a*)."""
    later = pairs[..., ::-1].conj()
    later[..., 0] *= -1
    return np.stack([pairs, later], axis=-2)


def combined(heard: np.ndarray, gains: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The pairs of symbols, and the power gain of each pair, by which N0 is divided.

    `heard` is [pair, time, receive antenna], and `gains` [pair, receive antenna, transmit antenna].
    """
    now, later, first, second = heard[:, 0], heard[:, 1].conj(), gains[..., 0], gains[..., 1]
    a = (first.conj() * now + second * later).sum(axis=1)
    b = (second.conj() * now - first * later).sum(axis=1)
    powers = np.maximum((gains.real**2 + gains.imag**2).sum(axis=(1, 2)), np.float32(1e-20))
    return np.stack([a, b], axis=1) / powers[:, None], powers
