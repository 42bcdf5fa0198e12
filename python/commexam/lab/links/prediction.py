"""The theory of a chain, where its stages are a list that has one.

A stage with only its decoder or demapper replaced is the same step, and keeps its theory.
"""

from functools import singledispatch
from math import comb
from typing import Any, NamedTuple

import numpy as np

from ...chain import codes
from ...chain.modulations import Mapped, TrellisCoded
from ...chain.pipeline import Pipeline
from ...chain.short_form import has_independent_bits, has_independent_symbols
from .._decibels import decibels
from ..theory import block_error_rate, distance_spectrum, union_bound
from ..theory._bounds import corrected_bit_error_rate, hard_pairwise_errors, soft_pairwise_errors
from .link import APPROXIMATE, EXACT, UPPER, Predicted, Theory
from .medium import Medium
from .propagation import binary_probability
from .uncoded_theory import uncoded

_LONG_TAIL_BITING = 16  # constraint lengths


class _Inside(NamedTuple):
    """The channel that a code meets."""

    pipeline: Pipeline
    medium: Medium
    #: The energy of a code bit over N0, in dB, without prefixes and pilots.
    ecn0_db: np.ndarray

    def kind(self, kind: str) -> str:
        return kind if has_independent_bits(self.pipeline, self.medium.paths) else APPROXIMATE

    def wrong_bits(self) -> np.ndarray | None:
        """The rate of wrong code bits, if it is known and they come one by one."""
        rate = uncoded(self.pipeline, self.medium, self.ecn0_db).get("ber")
        is_known = rate and rate.kind == EXACT and not self.medium.fades_by_frame(self.pipeline)
        return rate.values if rate and is_known else None


def predicted(pipeline: Pipeline, medium: Medium, ebn0_db: np.ndarray) -> Theory:
    step, coders = pipeline.modulation, pipeline.coders
    if len(coders) > 1 or (coders and pipeline.iterations > 1):
        return {}
    ecn0_db = ebn0_db - decibels(pipeline.overhead / pipeline.rate)
    is_independent = has_independent_symbols(pipeline, medium.paths)
    if coders:
        return _coded(coders[0], _Inside(pipeline, medium, ecn0_db))
    if isinstance(step, TrellisCoded):
        if not is_independent or medium.fades or medium.is_impaired:
            return {}
        return {"ber": Predicted(union_bound(step.code, ecn0_db, terms=20), UPPER)}
    theory = uncoded(pipeline, medium, ecn0_db)
    is_independent &= not medium.splits_frames(pipeline)
    if is_independent and isinstance(step, Mapped) and "ser" in theory:
        wrong = block_error_rate(pipeline.frame_symbols, 0, theory["ser"].values)
        theory["fer"] = Predicted(wrong, theory["ser"].kind)
    return theory


@singledispatch
def _coded(step: Any, inside: _Inside) -> Theory:
    return {}


@_coded.register
def _(step: codes.Convolutional, inside: _Inside) -> Theory:
    """The distance spectrum counts the paths that leave the right one and merge with it again.

    A tail-biting frame also has wrong paths that never merge, and in a short frame they cause most
    errors. In a stream, one error event may spoil two frames.
    """
    code, inexact = step.code, {"streaming": ["fer"], "tail-biting": ["ber", "fer"]}
    steps = (code.frame_bits or inside.pipeline.frame_bits) // code.k
    if code.termination == "tail-biting" and steps < _LONG_TAIL_BITING * (code.memory + 1):
        return {}
    return {
        rate: bound._replace(kind=APPROXIMATE)
        if rate in inexact.get(code.termination, [])
        else bound
        for rate, bound in _union_bounds(step, inside).items()
    }


@_coded.register
def _(step: codes.BlockCoded, inside: _Inside) -> Theory:
    if not step.hard:
        return _union_bounds(step, inside)
    if (wrong := inside.wrong_bits()) is None:
        return {}
    n, k, t = step.code.n, step.code.k, step.code.corrects
    bits, is_exact = corrected_bit_error_rate(step.code, wrong)
    # Unless the code is perfect, a word that is left uncorrected may hold the right message.
    is_perfect = sum(comb(n, errors) for errors in range(t + 1)) == 2 ** (n - k)
    frames = _in_a_frame(step, inside, block_error_rate(n, t, wrong))
    return {
        "ber": Predicted(bits, inside.kind(EXACT if is_exact else UPPER)),
        "fer": Predicted(frames, inside.kind(EXACT if is_perfect else UPPER)),
    }


@_coded.register
def _(step: codes.ReedSolomon, inside: _Inside) -> Theory:
    """A wrong bit stays if at least t other symbols are wrong. Miscorrections are left out."""
    if (wrong := inside.wrong_bits()) is None:
        return {}
    code, t = step.code, step.code.corrects
    symbols = block_error_rate(code.symbol_bits, 0, wrong)
    stays = block_error_rate(code.n - 1, t - 1, symbols) if t else 1
    words = block_error_rate(code.interleave, 0, block_error_rate(code.n, t, symbols))
    return {
        "ber": Predicted(wrong * stays, APPROXIMATE),
        "fer": Predicted(_in_a_frame(step, inside, words), inside.kind(UPPER)),
    }


def _in_a_frame(step: codes.WordCoded, inside: _Inside, wrong_words: np.ndarray) -> np.ndarray:
    return block_error_rate(-(-inside.pipeline.frame_bits // step.word), 0, wrong_words)


def _union_bounds(step: Any, inside: _Inside) -> Theory:
    pipeline, medium, ecn0_db = inside
    modulation = pipeline.modulation
    if medium.kind == "bec":
        spectrum = distance_spectrum(step.code, 40)
        erased = binary_probability(medium, 10 ** (ecn0_db / 10))[:, None]
        pairwise = (
            hard_pairwise_errors(spectrum.distances, erased[:, 0] / 2)
            if step.hard
            else erased**spectrum.distances / 2
        )
    elif step.hard or not modulation.gives_llrs or medium.is_binary:
        if (wrong := inside.wrong_bits()) is None:
            return {}
        spectrum = distance_spectrum(step.code, 40)
        pairwise = hard_pairwise_errors(spectrum.distances, wrong)
    elif isinstance(modulation, Mapped) and has_independent_symbols(pipeline, medium.paths):
        if medium.is_impaired or medium.fades_by_frame(pipeline):
            return {}
        spectrum = distance_spectrum(step.code, 40)
        pairwise = soft_pairwise_errors(
            spectrum.distances, modulation.points, ecn0_db, medium.diversity
        )
    else:
        return {}
    bits, events = (pairwise @ counts / step.code.k for counts in spectrum[:0:-1])
    return {
        "ber": Predicted(np.minimum(bits, 0.5), inside.kind(UPPER)),
        "fer": Predicted(np.minimum(events * pipeline.frame_bits, 1), inside.kind(UPPER)),
    }
