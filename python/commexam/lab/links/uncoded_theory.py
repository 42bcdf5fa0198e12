"""The error rates of hard decisions behind a modulation and its waveforms."""

from functools import lru_cache, singledispatch
from typing import Any

import numpy as np
from scipy import special

from ..._items import unpack
from ...chain import modulations, waveforms
from ...chain.equalizers import EqualizerStep
from ...chain.pipeline import Pipeline
from ...channel.profile import multipath_of
from ...equalization.partial_response import level_labels
from ...modulation import Constellation
from ...modulation.cpm import Cpm
from ...modulation.cpm.waveform import branch_waveforms
from .._decibels import decibels
from ..theory import DistanceSpectrum, bit_error_rate
from ..theory._bounds import euclidean_bound
from ..theory._spectrum import pair_spectrum
from . import channel_theory
from .channel_theory import slicer
from .link import APPROXIMATE, EXACT, LOWER, Predicted, Theory
from .medium import Medium

_DISTANCE_STEP = 0.01  # of Eb
_MAX_LEVELS = 256


def uncoded(pipeline: Pipeline, medium: Medium, ebn0_db: np.ndarray) -> Theory:
    """`ebn0_db` is without the energy of any prefix and pilots."""
    step, shaping = pipeline.modulation, list(pipeline.waveforms)
    is_flat = medium.is_flat and all(each.is_transparent for each in shaping)
    if medium.is_binary:
        return channel_theory.binary(medium, ebn0_db)
    if isinstance(step, modulations.Mapped):
        if pipeline.antennas:
            is_alone = len(shaping) == 1
            return (
                channel_theory.with_antennas(pipeline.antennas, step.points, medium, ebn0_db)
                if is_alone
                else {}
            )
        if medium.impairments:
            return channel_theory.impaired(shaping, step.points, medium, ebn0_db)
        if medium.doppler and shaping and not isinstance(shaping[-1], waveforms.Multicarrier):
            return {}
        if len(shaping) > 1 and medium.is_flat and not medium.doppler:
            shaping = [each for each in shaping if not each.is_transparent]
        if not shaping:
            last = None if medium.is_flat else EqualizerStep(None)
            return _behind(last, step.points, medium, ebn0_db)
        return _behind(shaping[0], step.points, medium, ebn0_db) if len(shaping) == 1 else {}
    if medium.impairments or (medium.doppler and not pipeline.symbol_span) or pipeline.antennas:
        return {}
    if isinstance(step, modulations.SequenceDetected):
        return _matched_filter_bound(step.points, medium, ebn0_db) if is_flat or not shaping else {}
    return _of_modulation(step, medium, ebn0_db) if is_flat else {}


@singledispatch
def _behind(waveform: Any, points: Constellation, medium: Medium, ebn0_db: np.ndarray) -> Theory:
    """A constellation's theory behind one waveform."""
    if not medium.is_flat or (waveform is not None and not waveform.is_transparent):
        return {}
    return slicer(points, ebn0_db, medium.diversity, EXACT)


@_behind.register
def _(step: waveforms.Spread, points: Constellation, medium: Medium, ebn0_db: np.ndarray) -> Theory:
    """The interference between the fingers is left out."""
    return _of_all_paths(points, medium, ebn0_db, EXACT if medium.is_flat else APPROXIMATE)


@_behind.register
def _(
    step: waveforms.Multicarrier, points: Constellation, medium: Medium, ebn0_db: np.ndarray
) -> Theory:
    """The mean over the subcarriers. A delay spread beyond the prefix adds errors to it."""
    kind = EXACT if len(medium.taps) <= step.profile.cp_len + 1 else LOWER
    if medium.fades:
        return channel_theory.faded_carriers(step, points, medium, ebn0_db)
    levels, counts = np.unique(decibels(step.powers(medium.taps)).round(3), return_counts=True)
    each, shares = slicer(points, ebn0_db[:, None] + levels, None, kind), counts / counts.sum()
    return {name: Predicted(rates @ shares, kind) for name, (rates, _) in each.items()}


@_behind.register
def _(step: EqualizerStep, points: Constellation, medium: Medium, ebn0_db: np.ndarray) -> Theory:
    if medium.fades:
        return _matched_filter_bound(points, medium, ebn0_db)
    points = Constellation(points.points, points.labels)
    noises = 10 ** (-ebn0_db / 10) / points.bits_per_symbol
    rates = [step.design(medium.taps, n0).error_rate(n0, points) for n0 in noises]
    plane = points.points.round(9)
    on_grid = len({*plane.real}) * len({*plane.imag}) == points.order
    # The formula assumes that the decisions that are fed back are right.
    kind = APPROXIMATE if not on_grid else LOWER if step.has_feedback else EXACT
    return {"ber": Predicted(np.array(rates), kind)}


@singledispatch
def _of_modulation(step: Any, medium: Medium, ebn0_db: np.ndarray) -> Theory:
    """For the modulations that are no plain constellation, without multipath."""
    return {}


@_of_modulation.register
def _(step: modulations.Differential, medium: Medium, ebn0_db: np.ndarray) -> Theory:
    return {"ber": Predicted(medium.mean(step.dpsk.bit_error_rate, ebn0_db), EXACT)}


@_of_modulation.register
def _(step: modulations.Orthogonal, medium: Medium, ebn0_db: np.ndarray) -> Theory:
    fsk = step.fsk
    rates = medium.mean(lambda db: fsk.bit_error_rate(db, step.is_coherent), ebn0_db)
    symbols = rates * (2 * fsk.order - 2) / fsk.order
    return {"ber": Predicted(rates, EXACT), "ser": Predicted(symbols, EXACT)}


@_of_modulation.register
def _(step: modulations.Continuous, medium: Medium, ebn0_db: np.ndarray) -> Theory:
    cpm = step.cpm

    def of_msk(db: np.ndarray) -> np.ndarray:
        """Without precoding, a bit is the difference of two antipodal decisions."""
        wrong = bit_error_rate("bpsk", db)
        return wrong if cpm.precoded else 2 * wrong * (1 - wrong)

    if step.window:
        return {}
    if cpm == Cpm.msk(cpm.sps, cpm.precoded):
        return {"ber": Predicted(medium.mean(of_msk, ebn0_db), EXACT)}
    bound = medium.mean(lambda db: euclidean_bound(_spectrum(cpm), 1, step.width, db), ebn0_db)
    return {"ber": Predicted(bound, APPROXIMATE)}


@_of_modulation.register
def _(step: modulations.Correlative, medium: Medium, ebn0_db: np.ndarray) -> Theory:
    response, levels = step.response, step.response.levels
    if step.detection == "sequence" or not response.precode:
        return slicer(response.constellation, ebn0_db, medium.diversity, LOWER)
    if len(levels) > _MAX_LEVELS or medium.fades:
        return {}
    labels = unpack(level_labels(response), step.width).reshape(len(levels), -1)
    wrong = (labels[:, None] != labels).mean(axis=2)
    # Crossing a border on the way out from the level sent changes the share of wrong bits.
    gaps = (levels[1:] + levels[:-1]) / 2 - levels[:, None]
    changes = np.diff(wrong) * np.sign(gaps) * response.probabilities[:, None]
    deviations = (step.energy / step.width / 2 / 10 ** (ebn0_db / 10)) ** 0.5
    rates = [np.sum(changes * special.ndtr(-abs(gaps) / each)) for each in deviations]
    return {"ber": Predicted(np.array(rates), EXACT)}


def _matched_filter_bound(points: Constellation, medium: Medium, ebn0_db: np.ndarray) -> Theory:
    """No receiver beats one that is told all the other symbols."""
    return _of_all_paths(points, medium, ebn0_db, LOWER)


def _of_all_paths(points: Constellation, medium: Medium, ebn0_db: np.ndarray, kind: str) -> Theory:
    """For a receiver that gathers their energy. Taps that share a path do not fade apart."""
    if medium.is_flat or not medium.fades:
        return slicer(points, ebn0_db, medium.diversity, kind)
    if medium.k:
        return {}
    powers = abs(medium.taps) ** 2
    if medium.profile:
        paths = multipath_of(medium.profile)
        powers = np.linalg.svd(paths.weights * paths.sizes, compute_uv=False) ** 2
    return slicer(points, ebn0_db, powers, kind)


@lru_cache(8)
def _spectrum(cpm: Cpm) -> DistanceSpectrum:
    """In units of Eb. Rounding the distances of the branches keeps the search short."""
    trellis, branches = cpm.trellis, branch_waveforms(cpm)
    products = branches.astype(float) @ branches.T * cpm.bits_per_symbol / cpm.sps
    gaps = np.add.outer(products.diagonal(), products.diagonal()) - 2 * products
    steps = np.maximum(np.round(gaps / _DISTANCE_STEP), 1 - np.eye(len(gaps)))
    shares = np.full(trellis.states, 1 / trellis.states)
    return pair_spectrum(trellis, steps * _DISTANCE_STEP, shares, terms=30)
