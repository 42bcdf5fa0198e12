"""The standard constellations, each as its points (not normalised) and their labels."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

Shape = tuple[np.ndarray, np.ndarray]

_QUARTER_TURNS = np.array([1, 1j, -1, -1j])


def gray(order: int) -> np.ndarray:
    """The label of each level, from the lowest up."""
    return np.arange(order) ^ np.arange(order) >> 1


def pam(order: int) -> Shape:
    return np.arange(1 - order, order, 2) + 0j, gray(order)


def square_qam(order: int) -> Shape:
    """Labelled as in IEEE 802.11: the bits of I, then those of Q."""
    levels, labels = pam(round(order**0.5))
    return np.add.outer(levels, 1j * levels).ravel(), np.add.outer(labels * len(labels), labels)


def psk(order: int) -> Shape:
    if order <= 4:
        return pam(2) if order == 2 else square_qam(4)
    return np.exp(2j * np.pi * np.arange(order) / order), gray(order)


# The next three have no labels that are Gray for all neighbours. Theirs come from a search for
# the fewest bit errors.
def two_ring_qam() -> Shape:
    points = np.outer([1 + 1j, 1 + 3**0.5], _QUARTER_TURNS).ravel()
    return points, np.array([0, 4, 6, 2, 3, 1, 5, 7])


def v29() -> Shape:
    points = np.outer([1 + 1j, 3, 3 + 3j, 5], _QUARTER_TURNS).ravel()
    return points, np.array([0, 2, 3, 1, 4, 10, 7, 9, 8, 6, 11, 5, 12, 14, 15, 13])


def cross() -> Shape:
    levels = range(-5, 6, 2)
    points = [complex(x, y) for y in reversed(levels) for x in levels if abs(x * y) < 25]
    upper = [0, 4, 12, 8, 9, 1, 5, 13, 28, 20, 25, 17, 21, 29, 24, 16]
    lower = [27, 19, 23, 31, 26, 18, 11, 3, 7, 15, 30, 22, 2, 6, 14, 10]
    return np.array(points), np.array(upper + lower)


def on_off() -> Shape:
    return np.array([0j, 1]), np.arange(2)


def apsk16() -> Shape:
    """DVB-S2's for rate 3/4 (ETSI EN 302 307-1, 5.4.3), by label."""
    outer = [45, -45, 135, -135, 15, -15, 165, -165, 75, -75, 105, -105]
    return _on_rings([2.85] * 12 + [1] * 4, [*outer, 45, -45, 135, -135])


def apsk32() -> Shape:
    """DVB-S2's for rate 3/4 (ETSI EN 302 307-1, 5.4.4), by label."""
    middle, outer = 2.84, 5.27
    degrees = [
        45,
        75,
        -45,
        -75,
        135,
        105,
        -135,
        -105,
        22.5,
        67.5,
        -45,
        -90,
        135,
        90,
        -157.5,
        -112.5,
    ]
    degrees += [
        15,
        45,
        -15,
        -45,
        165,
        135,
        -165,
        -135,
        0,
        45,
        -22.5,
        -67.5,
        157.5,
        112.5,
        180,
        -135,
    ]
    return _on_rings([middle] * 8 + [outer] * 8 + [middle, 1] * 4 + [outer] * 8, degrees)


def _on_rings(radii: list[float], degrees: Sequence[float]) -> Shape:
    return radii * np.exp(1j * np.radians(degrees)), np.arange(len(radii))


SHAPES: dict[str, Callable[[], Shape]] = {
    "bpsk": partial(psk, 2),
    "qpsk": partial(psk, 4),
    **{f"{order}psk": partial(psk, order) for order in (8, 16, 32, 64)},
    **{f"{order}qam": partial(square_qam, order) for order in (4, 16, 64, 256, 1024)},
    **{f"{order}pam": partial(pam, order) for order in (2, 4, 8, 16, 32, 64)},
    "8qam": two_ring_qam,
    "32cross": cross,
    "v29": v29,
    "ook": on_off,
    "16apsk": apsk16,
    "32apsk": apsk32,
}
