"""A constellation's error rates with antennas, on a binary channel, and with the impairments that
have a theory: a phase error, and in OFDM a carrier offset or Doppler.
"""

import numpy as np
from scipy import special

from ...chain.antennas import Alamouti, Antennas, Multiplexed
from ...chain.waveforms import Multicarrier, RealMulticarrier
from ...channel.profile import multipath_of
from ...equalization import Equalizer
from ...modulation import Constellation
from .._decibels import decibels
from ..theory._fading import fading_tail
from ..theory._uncoded import turned_error_rate
from .link import APPROXIMATE, EXACT, LOWER, Predicted, Theory
from .medium import Medium
from .propagation import binary_probability

_MOST_NEIGHBOURS = 127


def slicer(
    points: Constellation, ebn0_db: np.ndarray, diversity: object, kind: str, phase: float = 0
) -> Theory:
    return {
        name: Predicted(turned_error_rate(points, name == "ber", ebn0_db, diversity, phase), kind)
        for name in ("ber", "ser")
    }


def binary(medium: Medium, ebn0_db: np.ndarray) -> Theory:
    """An erased bit is guessed."""
    chance = binary_probability(medium, 10 ** (ebn0_db / 10))
    return {"ber": Predicted(chance if medium.kind == "bsc" else chance / 2, EXACT)}


def with_antennas(
    step: Antennas, points: Constellation, medium: Medium, ebn0_db: np.ndarray
) -> Theory:
    """`ebn0_db` is for a symbol that has the power of all the transmit antennas."""
    if medium.profile or (step.ofdm and len(medium.taps) > step.ofdm.profile.cp_len + 1):
        return {}
    if isinstance(step, Alamouti):
        return slicer(points, ebn0_db, 2 * step.rx, EXACT)
    assert isinstance(step, Multiplexed)
    if step.detector != "zf":  # No detector beats one that is told the other streams.
        return slicer(points, ebn0_db - decibels(step.tx), step.rx, LOWER)
    order = step.rx - step.tx + 1
    return slicer(points, ebn0_db + decibels(order / step.rx / step.tx), order, EXACT)


def faded_carriers(
    step: Multicarrier, points: Constellation, medium: Medium, ebn0_db: np.ndarray
) -> Theory:
    """Each carrier fades as one path does. Doppler moves a share of its power to the others."""
    profile, size = step.profile, step.profile.fft_len
    if isinstance(step, RealMulticarrier) and not medium.is_flat:
        return {}
    powers, k = np.ones(1), medium.k if medium.is_flat else 0
    if medium.k and not medium.is_flat:
        first = (
            medium.profile.powers[0] if medium.profile else abs(np.trim_zeros(medium.taps)[0]) ** 2
        )
        k = 1 / ((medium.k + 1) / (medium.k * first) - 1)
    if medium.profile:  # Paths between samples are weaker at the edges of the band.
        paths = multipath_of(medium.profile)
        turns = np.outer(profile.data_carriers, np.arange(len(paths.weights))) / size
        powers = abs(np.exp(-2j * np.pi * turns) @ paths.weights) ** 2 @ medium.profile.powers
    lags = np.arange(1 - size, size)
    kept = (size - abs(lags)) @ special.j0(2 * np.pi * medium.doppler * lags) / size**2
    moved = (1 - kept) / (k + 1)
    leak = moved * len(profile.data_carriers) / size * points.bits_per_symbol
    levels, counts = np.unique(decibels(powers).round(1), return_counts=True)
    effective = decibels((1 - moved) / (10 ** (-(ebn0_db[:, None] + levels) / 10) + leak))
    kind = APPROXIMATE if medium.doppler else EXACT
    kind = kind if len(medium.taps) <= profile.cp_len + 1 else LOWER
    each = slicer(points, effective, fading_tail(1, k=k), kind)
    return {
        name: Predicted(rates @ counts / counts.sum(), kind) for name, (rates, _) in each.items()
    }


def impaired(shaping: list, points: Constellation, medium: Medium, ebn0_db: np.ndarray) -> Theory:
    (name, value), *others = medium.impairments.items()
    if others or not medium.is_flat or medium.doppler:
        return {}
    if name == "phase" and all(type(step) is Multicarrier for step in shaping):
        return slicer(points, ebn0_db, medium.diversity, EXACT, value)
    if name != "frequency_offset" or medium.fades or [*map(type, shaping)] != [Multicarrier]:
        return {}
    # The other carriers leak in as intersymbol interference does.
    profile = shaping[0].profile
    turns = np.exp(2j * np.pi * value * np.arange(profile.fft_len))
    leaks = np.fft.fft(turns) / profile.fft_len
    if abs(leaks).argmax() or profile.fft_len < 2:
        return {}
    taps = leaks[np.argsort(-abs(leaks))][: 2 * _MOST_NEIGHBOURS + 1] / np.exp(
        1j * np.angle(leaks[0])
    )
    unit, design = Constellation(points.points, points.labels), Equalizer(taps)
    rates = [design.error_rate(n0, unit) for n0 in 10 ** (-ebn0_db / 10) / points.bits_per_symbol]
    plane = points.points.round(9)
    is_exact = len({*plane.real}) * len({*plane.imag}) == points.order
    is_exact &= len(profile.data_carriers) == profile.fft_len <= 2 * _MOST_NEIGHBOURS + 1
    return {"ber": Predicted(np.array(rates), EXACT if is_exact else APPROXIMATE)}
