"""The geometry of a constellation, and decisions on given samples."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ..._items import bit_table
from ...modulation.constellation import Constellation
from ...modulation.geometry import borders
from .. import theory
from .._decibels import decibels
from . import _comparison, _partition, _pictures
from ._answer import Answer, Sheet
from ._words import numbers
from ._writing import Grid, Pairs, cleaned

_MAX_SAMPLES = 1024


def constellation(
    points: Constellation | str,
    *,
    within: float | None = None,
    samples: ArrayLike | None = None,
    noise_variance: float | None = None,
    snr_db: float | None = None,
    versus: Constellation | str | None = None,
    bit_rate: float | None = None,
    partition: bool = False,
) -> Answer:
    """Energy, distance, phase margin, Gray labels and decision regions.

    Args:
        points: a constellation or its name. By name, PAM and QAM lie on the odd integers.
        within: Gray labels must suit all pairs up to this far apart; by default, the nearest.
        samples: up to 1024, to decide.
        noise_variance: N0, which adds the error rates, and the posteriors and LLRs of the samples.
        snr_db: Es/N0, in place of `noise_variance`.
        versus: a second constellation, to compare with.
        bit_rate: adds the symbol rate.
        partition: adds the set partition.

    >>> answer = constellation("v29")
    >>> round(answer["mean_energy"], 6), answer["gray_labels_exist"]
    (13.5, True)
    """
    shape = _unscaled(points)
    if snr_db is not None:
        if noise_variance is not None:
            raise ValueError("give snr_db or noise_variance, not both")
        noise_variance = shape.mean_energy / 10 ** (check.number("snr_db", snr_db, -100, 100) / 10)
    sheet = Sheet("constellation", f"Constellation of {shape.order} points")
    _geometry(sheet, shape)
    if bit_rate is not None:
        sheet.section = "Rate"
        rate = check.number("bit_rate", bit_rate, 1e-9, 1e15) / shape.bits_per_symbol
        sheet.add("symbol_rate", "symbol rate", rate, "Rs = Rb / log2 M", "Bd")
    words = bit_table(shape.bits_per_symbol)
    gray = _gray_labels(sheet, shape, within)

    sheet.section = "Decision regions: each ends at the bisectors to the points that it borders"
    first, second, _ = borders(shape.points / shape.mean_energy**0.5)
    sheet.table(
        "points",
        "points",
        index=range(shape.order),
        point=cleaned(shape.points) + 0j,
        energy=abs(shape.points) ** 2,
        label=words[shape.labels],
        **({} if gray is None else {"gray_label": words[gray]}),
        borders=[
            np.sort(np.r_[second[first == i], first[second == i]]) for i in range(shape.order)
        ],
    )
    sheet.picture("regions", (7, 6.9), _pictures.constellation, shape, within)
    if partition:
        _partition.partition(sheet, shape)
    if versus is not None:
        _comparison.compare(sheet, shape, other := _unscaled(versus))
        sheet.picture("versus", (7, 6.9), _pictures.constellation, other, None)
    if noise_variance is not None:
        _error_rates(sheet, shape, noise_variance := check.noise_variance(noise_variance))
    if samples is not None:
        _decisions(sheet, shape, numbers("samples", samples, complex, _MAX_SAMPLES), noise_variance)
    return Answer(sheet)


def _unscaled(points: Constellation | str) -> Constellation:
    return points if isinstance(points, Constellation) else Constellation.named(points, False)


def _geometry(sheet: Sheet, shape: Constellation) -> None:
    sheet.section = "Energy and distance"
    sheet.add("order", "points", shape.order, "M")
    energy = sheet.add("mean_energy", "mean energy", shape.mean_energy, "Es = mean |x|^2")
    peak = sheet.add("peak_energy", "peak energy", abs(shape.points).max() ** 2, "max |x|^2")
    sheet.add("papr_db", "peak-to-average ratio", decibels(peak / energy), "", "dB")
    distance = sheet.add("min_distance", "minimum distance", shape.min_distance, "d")
    pairs = sheet.add("pairs_at_min_distance", "pairs at that distance", len(shape.neighbours()))
    sheet.add("nearest_pairs", "which are", Pairs(shape.neighbours()))
    sheet.add("mean_neighbours", "nearest neighbours", 2 * pairs / shape.order, "2 pairs / M")
    efficiency = decibels(distance**2 * shape.bits_per_symbol / (4 * energy))
    sheet.add("gain_over_bpsk_db", "gain over BPSK", efficiency, "d^2 log2 M / (4 Es)", "dB")
    sheet.section = "Phase error at which noiseless decisions start to fail"
    _comparison.phase_margins(sheet, shape)


def _gray_labels(sheet: Sheet, shape: Constellation, within: float | None) -> np.ndarray | None:
    pairs, gray = shape.neighbours(within), shape.gray_labels(within)
    reach = shape.min_distance if within is None else within
    sheet.section = f"Gray labels: one bit apart for the {len(pairs)} pairs within {reach:.6g}"
    flips = bit_table(shape.bits_per_symbol)[np.bitwise_xor(*shape.labels[pairs.T])].sum(axis=1)
    sheet.add("is_gray", "these labels are Gray", bool((flips == 1).all()))
    sheet.add("gray_labels_exist", "Gray labels exist", gray is not None)
    if gray is None:
        sheet.add("gray_obstacle", "because", _obstacle(shape, pairs))
    if within is not None:
        exist = shape.gray_labels() is not None
        sheet.add("gray_at_min_distance", "they exist for the nearest pairs", exist)
    return None if (flips == 1).all() else gray


def _obstacle(shape: Constellation, pairs: np.ndarray) -> str:
    near = np.zeros((shape.order, shape.order), bool)
    near[tuple(pairs.T)] = near[tuple(pairs.T[::-1])] = True
    for a, b in pairs:
        if len(shared := np.flatnonzero(near[a] & near[b])):
            return f"points {a}, {b} and {shared[0]} are all neighbours, and no three labels are"
    busiest, bits = near.sum(axis=1).argmax(), shape.bits_per_symbol
    if (count := near[busiest].sum()) > bits:
        return f"point {busiest} has {count} neighbours, but a label has only {bits} bits"
    return "a search through all labellings finds none"


def _error_rates(sheet: Sheet, shape: Constellation, n0: float) -> None:
    sheet.section = "In white Gaussian noise"
    sheet.add("noise_variance", "noise variance", n0, "N0 = Es / (Es/N0)")
    sheet.add("variance_per_dimension", "per real dimension", n0 / 2, "N0 / 2")
    esn0_db = sheet.add("esn0_db", "per symbol", decibels(shape.mean_energy / n0), "Es/N0", "dB")
    ebn0_db = esn0_db - decibels(shape.bits_per_symbol)
    sheet.add("ebn0_db", "per bit", ebn0_db, "Eb/N0", "dB")
    confusion = float(theory.q(shape.min_distance / (2 * n0) ** 0.5))
    estimate = 2 * len(shape.neighbours()) / shape.order * confusion
    sheet.add("ser_estimate", "SER, nearest neighbours", estimate, "neighbours Q(d / sqrt(2 N0))")
    try:
        sheet.add("ser", "SER, exact", float(theory.symbol_error_rate(shape, ebn0_db)))
        sheet.add("ber", "BER, exact", float(theory.bit_error_rate(shape, ebn0_db)))
    except ValueError as error:
        sheet.notes.append(f"there is no exact error rate: {error}.")


def _decisions(sheet: Sheet, shape: Constellation, samples: np.ndarray, n0: float | None) -> None:
    sheet.section = "Decisions"
    distances = abs(samples[:, None] - shape.points)
    nearest, labels = distances.argmin(axis=1), bit_table(shape.bits_per_symbol)[shape.labels]
    sheet.table(
        "decisions",
        "the nearest point",
        sample=samples + 0j,
        index=nearest,
        point=cleaned(shape.points)[nearest] + 0j,
        distance=distances.min(axis=1),
        label=labels[nearest],
    )
    if n0 is None:
        return
    densities = -(distances**2) / n0 - np.log(np.pi * n0)
    logs = densities - np.logaddexp.reduce(densities, axis=1, keepdims=True)
    for name, label, values, formula in (
        ("squared_distances", "squared distance to each point", distances**2, "|y - x|^2"),
        ("log_densities", "ln p(y | x)", densities, "-|y - x|^2 / N0 - ln(pi N0)"),
        ("log_posteriors", "ln P(x | y)", logs, "ln p(y | x) - ln sum p(y | x)"),
        ("posteriors", "posteriors", np.exp(logs), "P(x | y)"),
    ):
        sheet.add(name, label, Grid(values, "sample", samples, range(shape.order)), formula)
    ones, zeros = (
        np.logaddexp.reduce(np.where(bit == labels.T, logs[:, None], -np.inf), axis=2)
        for bit in (1, 0)
    )
    llrs = Grid(cleaned(ones - zeros), "sample", samples, range(shape.bits_per_symbol))
    sheet.add("soft_bits", "the LLR of each bit", llrs, "ln(P1 / P0)")
