"""One round trip without noise, and in plain words what is wrong if it fails."""

import warnings
from collections.abc import Callable

import numpy as np

from ..equalization import Equalizer
from .antennas import Multiplexed
from .equalizers import EqualizerStep
from .pipeline import Pipeline
from .steps import NO_MULTIPATH, Arrival, CodeStep, ModulationStep, Step, decisions, filled
from .user_code import StageError

_LEAST_BITS = 256
_LLR = 6.0


def try_out(pipeline: Pipeline) -> None:
    """The user's stages are tried alone first, so that the error names the right one."""
    random = np.random.RandomState(1)
    frames = -(-_LEAST_BITS // pipeline.frame_bits)
    for step, bits in zip(pipeline.codes, pipeline.sizes, strict=False):
        if step.is_own:
            _try_code(step, filled(random.randint(0, 2, (frames, bits), np.uint8), step.word))
    if pipeline.modulation.is_own:
        count = frames * pipeline.frame_symbols * pipeline.modulation.width
        _try_modulation(pipeline.modulation, random.randint(0, 2, count, np.uint8))
    message = random.randint(0, 2, (frames, pipeline.frame_bits), np.uint8)
    if (found := round_trip(pipeline, message)).tolist() != message.tolist():
        suspects = [step for step in pipeline.waveforms if step.is_own]
        subject = f"stage {suspects[0].name}" if len(suspects) == 1 else "the chain"
        raise StageError(f"{subject} fails without noise: {_symptom(message, found)}")


def round_trip(pipeline: Pipeline, message: np.ndarray) -> np.ndarray:
    """An equalizer with fixed taps gets the channel that it was made for."""
    fixed = [step.kind for step in pipeline.waveforms if isinstance(step, EqualizerStep)]
    taps = next((e.channel for e in fixed if isinstance(e, Equalizer)), NO_MULTIPATH)
    (samples,) = pipeline.transmit(message)
    if antennas := pipeline.antennas:
        gains = np.random.RandomState(0).normal(size=(antennas.rx, antennas.tx, 2)) @ [1, 1j]
        if isinstance(antennas, Multiplexed) and antennas.rx < antennas.tx:
            return message  # Too few antennas leave errors even without noise.
        gains = gains + 8 * np.eye(antennas.rx, antennas.tx)
        samples, taps = (
            (gains @ samples).astype(np.complex64),
            gains[..., None].astype(np.complex64),
        )
    elif taps is not NO_MULTIPATH:
        samples = np.convolve(samples, taps).astype(np.complex64)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return pipeline.receive(
            [Arrival(samples, taps, quiet_noise(pipeline.modulation))], len(message)
        )


def quiet_noise(step: ModulationStep) -> float:
    """A noise variance at which LLRs are sure, and yet their exponentials are finite."""
    spacing = step.points.min_distance**2 if step.points else step.energy / 2 ** min(step.width, 8)
    return spacing / 8


def _try_code(step: CodeStep, message: np.ndarray) -> None:
    coded = np.reshape(step.encode(message), (len(message), -1))
    values = np.float32(_LLR) * (2 * coded.astype(np.float32) - 1)

    def decoded(llrs: np.ndarray) -> np.ndarray:
        return decisions(step.decode(llrs, message.shape[1], False))

    _compare(step, message, decoded(values), lambda: decoded(-values))


def _try_modulation(step: ModulationStep, bits: np.ndarray) -> None:
    arrival = Arrival(step.modulate(bits), NO_MULTIPATH, quiet_noise(step))
    found = decisions(step.demodulate(arrival, True, None))[: len(bits)]
    _compare(step, bits.reshape(-1, step.width), found, lambda: 1 - found)


def _compare(
    step: Step, sent: np.ndarray, found: np.ndarray, with_other_sign: Callable[[], np.ndarray]
) -> None:
    if np.array_equal(found.ravel(), sent.ravel()):
        return
    symptom = _symptom(sent, found.reshape(sent.shape))
    if np.array_equal(with_other_sign().ravel(), sent.ravel()):
        symptom = "the sign of its LLRs is reversed. A positive LLR means 1: it is ln(P1 / P0)"
    raise StageError(f"stage {step.name} fails without noise: {symptom}")


def _symptom(sent: np.ndarray, found: np.ndarray) -> str:
    wrong = np.flatnonzero(sent != found)
    if len(wrong) > 0.95 * sent.size:
        return "its bits come out inverted. Check the signs: a positive LLR means 1"
    if np.array_equal(found[:, ::-1], sent):
        return f"each group of {sent.shape[1]} bits comes out in reverse order"
    if not np.ptp(found):
        return f"all its bits come out as {found.flat[0]}"
    sent, found = sent.ravel(), found.ravel()
    for shift in range(1, min(65, len(sent) // 4)):
        for word, (a, b) in {"late": (sent, found), "early": (found, sent)}.items():
            if np.mean(a[:-shift] != b[shift:]) < 0.05:
                return f"its bits come out {shift} too {word}"
    return f"{len(wrong)} of {len(sent)} bits come out wrong, first bit {wrong[0]}"
