"""Awkward input for the user's stages: short and odd frames, erasures, and very large LLRs."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...chain.modulations import Mapped
from ...chain.pipeline import Pipeline
from ...chain.steps import NO_MULTIPATH, Arrival, CodeStep, ModulationStep, decisions, filled, llrs
from ...chain.trial import quiet_noise, round_trip
from ...chain.user_code import StageError, recording
from ..links.medium import Medium
from ..links.propagation import Propagation

_FRAME_BITS = (*range(1, 14), 17, 31, 33, 63, 65, 101, 255, 257, 1001)
_MOST_SHOWN = 48
Failure = dict[str, Any]


def sentence(error: Any) -> str:
    text = str(error)
    return f"{text[0].upper()}{text[1:]}."


def on_short_frames(pipeline: Pipeline, medium: Medium) -> tuple[str, Failure] | None:
    """The problem with the shortest frame that fails without noise."""
    random = np.random.RandomState(0)
    for sized in _sizes(pipeline):
        size = sized.frame_bits
        for message in np.ones((1, size)), np.zeros((1, size)), *random.randint(0, 2, (3, 1, size)):
            with recording() as inputs:
                try:
                    found = round_trip(sized, message.astype(np.uint8))
                    problem = "" if np.array_equal(found, message) else "it comes out wrong"
                except StageError as error:
                    problem = str(error)
            if problem:
                what = f"With a message of {size} bit{'s' * (size > 1)} and no noise, {problem}."
                return what, _failure(message, inputs)
    return None


def on_extreme_input(pipeline: Pipeline) -> list[str]:
    problems: list[str] = []
    for step, bits in zip(pipeline.codes, pipeline.sizes, strict=False):
        problems += _extreme_llrs(step, bits) if step.is_own else ()
    if pipeline.modulation.is_own:
        problems += _extreme_noise(pipeline.modulation)
    return problems


def on_llr_size(pipeline: Pipeline) -> list[str]:
    """A Viterbi decoder takes LLRs of any scale, so a wrong one need not show as loss."""
    if not (isinstance(step := pipeline.modulation, Mapped) and step.is_own):
        return []
    random, n0 = np.random.RandomState(0), quiet_noise(step)
    symbols = step.modulate(random.randint(0, 2, 2000 * step.width, np.uint8))
    noise = random.normal(0, (n0 / 2) ** 0.5, (len(symbols), 2)) @ [1, 1j]
    arrival = Arrival((symbols + noise).astype(np.complex64), NO_MULTIPATH, n0)
    theirs, ours = (s.demodulate(arrival, True, None) for s in (step, replace(step, demapper=None)))
    ratio = float(np.median(llrs(theirs) / ours))
    note = f"Its LLRs are {ratio:.2g} times the true ones, which costs turbo and LDPC decoders."
    return [] if 0.8 < ratio < 1.25 else [note]


def beside(pipeline: Pipeline, other: Pipeline, medium: Medium, ebn0_db: float) -> Failure | None:
    """The shortest noisy frame that the reference gets right and the chain gets wrong."""
    random = np.random.Generator(np.random.SFC64(0))
    for sized in _sizes(pipeline):
        ours = Pipeline(other.steps, sized.frame_bits, other.iterations)
        n0 = sized.bit_energy / 10 ** (ebn0_db / 10)
        for _ in range(40 if ours.frame_bits == sized.frame_bits else 0):
            message, seed = (
                random.integers(0, 2, (1, sized.frame_bits), np.uint8),
                random.integers(1 << 32),
            )
            with recording() as inputs:
                theirs, right = (_across(medium, each, message, n0, seed) for each in (sized, ours))
            if np.array_equal(right, message) and not np.array_equal(theirs, message):
                return _failure(message, inputs)
    return None


def _across(
    medium: Medium, chain: Pipeline, message: np.ndarray, n0: float, seed: Any
) -> np.ndarray:
    channel = Propagation(medium, chain, n0, np.random.default_rng(seed))
    return chain.receive(channel(chain.transmit(message)), 1)


def _sizes(pipeline: Pipeline) -> Iterator[Pipeline]:
    """The chain with ever longer frames, as far as our own stages allow them."""
    seen = set()
    for bits in _FRAME_BITS:
        sized = Pipeline(pipeline.steps, bits, pipeline.iterations)
        codes = [getattr(step, "code", None) for step in sized.codes]
        is_too_short = bits < 33 and any(
            getattr(c, "termination", "") == "tail-biting" for c in codes
        )
        if sized.frame_bits not in seen and not is_too_short:
            seen.add(sized.frame_bits)
            yield sized


def _extreme_llrs(step: CodeStep, bits: int) -> Iterator[str]:
    message = filled(np.random.RandomState(0).randint(0, 2, (1, bits), np.uint8), step.word)
    signs = llrs(np.reshape(step.encode(message), (1, -1)))
    gapped = signs * (np.arange(signs.size) % 41 != 20)
    ours = replace(step, decoder=None, hard=False) if step.decoder and not step.hard else None
    cases = {
        "LLRs of size 1000": (1e3 * signs, True),
        "LLRs of size 1e6": (1e6 * signs, True),
        "LLRs of size 0.001": (1e-3 * signs, ours is not None),
        "a few erased LLRs, which are 0": (4 * gapped, ours is not None),
        "LLRs that are all erased, and so 0": (0 * signs, False),
    }
    for name, (values, must_be_right) in cases.items():
        values = values.astype(np.float32)
        try:
            found = decisions(step.decode(values, message.size, False))
        except StageError as error:
            yield f"With {name}, {error}."
            continue
        right = decisions(ours.decode(values, message.size, False)) if ours else message
        is_possible = must_be_right and np.array_equal(right.ravel(), message.ravel())
        if is_possible and (wrong := np.count_nonzero(found.ravel() != message.ravel())):
            yield f"With {name}, stage {step.name} gets {wrong} of {message.size} bits wrong."


def _extreme_noise(step: ModulationStep) -> Iterator[str]:
    bits = np.random.RandomState(0).randint(0, 2, 256 * step.width, np.uint8)
    samples, quiet = step.modulate(bits), quiet_noise(step)
    near = samples * np.complex64(1 + 0.1j * (quiet / step.energy) ** 0.5)
    cases = {
        "a tiny noise variance, and so very large LLRs": (near, 1e-6 * quiet, True),
        "a huge noise variance": (near, 1e6 * step.energy, False),
        "samples that are all 0": (0 * samples, quiet, False),
    }
    for name, (values, variance, must_be_right) in cases.items():
        try:
            found = decisions(step.demodulate(Arrival(values, NO_MULTIPATH, variance), True, None))
        except StageError as error:
            yield f"With {name}, {error}."
            continue
        if must_be_right and (wrong := np.count_nonzero(found[: len(bits)] != bits)):
            yield f"With {name}, stage {step.name} gets {wrong} of {len(bits)} bits wrong."


def _failure(message: np.ndarray, inputs: list[np.ndarray]) -> Failure:
    shown = inputs[-1] if inputs and inputs[-1].size <= _MOST_SHOWN else None
    text = None if shown is None else np.array2string(shown.round(2), 1000, separator=", ")
    return {"message": "".join(map(str, message.astype(int).ravel())), "input": text}
