"""The user's own stages as steps. They get plain int64, float64 and complex128 arrays, which are
theirs to change, and whatever they return is checked.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .. import _checks as check
from .._items import LIMIT, bit_table
from .steps import (
    NO_MULTIPATH,
    Arrival,
    CodeStep,
    ModulationStep,
    Step,
    WaveformStep,
    extended,
    fitted,
    llrs,
)
from .user_code import StageError, call, fault

_MAX_WORD = 1 << 20
_PROBE_SYMBOLS = 1 << 12
_LONGEST_PERIOD = 1 << 13


@dataclass(frozen=True)
class Method:
    """A function or method of the user's, by the name that messages give it."""

    name: str
    function: Any

    def __call__(self, *arguments: Any) -> Any:
        return call(self.name, self.function, *map(_plain, arguments))

    def numbers(self, result: Any, what: str, least: int, most: int | None = None) -> np.ndarray:
        """`result` as a flat array of `least` to `most` numbers, by default exactly `least`."""
        try:
            array = np.ravel(result)
        except ValueError:
            array = np.array([None])
        if array.dtype.kind not in "biufc":
            shown = "nothing" if result is None else f"a {type(result).__name__} that is no array"
            raise self.fault(f"returned {shown}, where {what} are due")
        if not least <= len(array) <= (most or least):
            raise self.fault(f"returned the wrong length: {len(array)} {what} in place of {least}")
        if array.dtype.kind in "fc" and len(wrong := np.flatnonzero(np.isnan(array))):
            raise self.fault(f"returned NaN, first at item {wrong[0]} of its {len(array)} {what}")
        return array

    def samples(self, result: Any, least: int, most: int | None = None) -> np.ndarray:
        array = self.numbers(result, "samples", least, most)
        if not abs(array).max() < LIMIT:
            raise self.fault("returned infinite or huge samples")
        return array.astype(np.complex64)

    def bits(self, result: Any, count: int) -> np.ndarray:
        array = self.numbers(result, "bits", count)
        if len(wrong := array[(array != 0) & (array != 1)]):
            raise self.fault(f"returned {wrong[0]} for a bit, which must be 0 or 1")
        return array.real.astype(np.uint8)

    def llrs(self, result: Any, count: int) -> np.ndarray:
        array = self.numbers(result, "LLRs", count)
        if array.dtype.kind == "c":
            if array.imag.any():
                raise self.fault("returned complex numbers, but LLRs are real")
            array = array.real
        return array.astype(float).clip(-LIMIT, LIMIT).astype(np.float32)

    def bits_or_llrs(self, result: Any, count: int, integers_decide: bool = True) -> np.ndarray:
        """Floats that are all 0 or 1 are decisions too, as `np.zeros` makes them."""
        array = self.numbers(result, "bits or LLRs", count)
        is_binary = ((array == 0) | (array == 1)).all()
        if array.dtype.kind in "fc" and not array.any():
            return self.llrs(array, count)  # As LLRs, zeros also decide for 0.
        if is_binary or (integers_decide and array.dtype.kind in "iu"):
            return self.bits(array, count)
        return self.llrs(array, count)

    def fault(self, problem: str) -> StageError:
        return fault(self.name, self.function, problem)


class OwnDecoder(Method):
    """In place of the decoder of one of our codes."""

    def __call__(self, word: np.ndarray, bits: int) -> np.ndarray:  # type: ignore[override]
        result = super().__call__(word)
        if bits < np.size(result) <= bits + 64 and np.ndim(result) == 1:
            raise self.fault(
                f"returned the wrong length: {np.size(result)} bits in place of {bits}. The word "
                "includes any tail, but the message does not"
            )
        return self.bits_or_llrs(result, bits)


class OwnDemapper(Method):
    """In place of the demapper of a constellation."""

    def __call__(self, arrival: Arrival, width: int) -> np.ndarray:  # type: ignore[override]
        symbols, _, variance = arrival[:3]
        if not np.ndim(variance):
            result = super().__call__(symbols, float(variance))
            return self.bits_or_llrs(result, len(symbols) * width, integers_decide=False)
        # The function may take only one variance, so symbols go to it in groups within 0.25 dB.
        levels = np.round(40 * np.log10(np.maximum(variance, 1e-19)))
        order = np.argsort(levels, kind="stable")
        found = np.empty((len(symbols), width), np.float32)
        for group in np.split(order, np.flatnonzero(np.diff(levels[order])) + 1):
            part = Arrival(symbols[group], NO_MULTIPATH, variance[group].mean())
            found[group] = llrs(self(part, width)).reshape(-1, width)
        return found.ravel()


@dataclass(frozen=True, eq=False, kw_only=True)
class _Own(Step):
    stage: Any

    @property
    def is_own(self) -> bool:
        return True

    def _method(self, name: str) -> Method:
        return Method(f"stage {self.name}: {name}", getattr(self.stage, name))

    def _number(self, name: str, high: int) -> int:
        return check.integer(f"{name} of stage {self.name}", getattr(self.stage, name), 1, high)


@dataclass(frozen=True, eq=False)
class OwnCode(_Own, CodeStep):
    @cached_property
    def word(self) -> int:  # type: ignore[override]
        return self._number("k", _MAX_WORD)

    @property
    def has_extrinsic(self) -> bool:
        return hasattr(self.stage, "extrinsic")

    def length(self, bits: int) -> int:
        return bits // self.word * self._number("n", _MAX_WORD)

    def burst(self, bits: int) -> int:
        return max(min(self.word, 32), self.word // 10)

    def encode(self, rows: np.ndarray) -> np.ndarray:
        method = self._method("encode")
        return method.bits(method(rows.ravel()), self.length(rows.size))

    def extrinsic(self, rows: np.ndarray, bits: int) -> np.ndarray:
        method = self._method("extrinsic")
        return method.llrs(method(llrs(rows).ravel()), rows.size)

    def _decode(self, rows: np.ndarray, bits: int, soft: bool) -> np.ndarray:
        method = self._method("decode")
        found = method(llrs(rows, bits / rows.shape[1]).ravel())
        return method.bits_or_llrs(found, len(rows) * bits)


@dataclass(frozen=True, eq=False)
class OwnModulation(_Own, ModulationStep):
    @cached_property
    def width(self) -> int:  # type: ignore[override]
        return self._number("bits_per_symbol", 1 << 16)

    @property
    def uses_taps(self) -> bool:  # type: ignore[override]
        return not hasattr(self.stage, "soft_demodulate")

    takes_priors = uses_taps

    @cached_property
    def energy(self) -> float:  # type: ignore[override]
        samples = self._probe[1]
        if not samples.any():
            raise self._method("modulate").fault("returned only zeros")
        return float(np.mean(abs(samples.astype(complex)) ** 2)) * self.sps

    @cached_property
    def sps(self) -> float:  # type: ignore[override]
        """From two lengths, so that a preamble or a tail does not count."""
        labels, samples = self._probe
        half = len(labels) // 2
        sps = (len(samples) - len(self.modulate(labels[:half].ravel()))) / (len(labels) - half)
        if sps <= 0:
            raise self._method("modulate").fault("returned no more samples for more bits")
        return sps

    @cached_property
    def is_memoryless(self) -> bool:  # type: ignore[override]
        labels, samples = self._probe
        if self.uses_taps or len(samples) != len(labels) * self.sps or self.sps % 1:
            return False
        backwards = self.modulate(labels[::-1].ravel()).reshape(len(labels), -1)[::-1]
        return np.allclose(backwards.ravel(), samples, atol=1e-5 * self.energy**0.5)

    @property
    def burst(self) -> int:
        return self.width if self.is_memoryless else super().burst

    @property
    def cost(self) -> float:
        return max(2, self.sps / self.width)

    def modulate(self, bits: np.ndarray) -> np.ndarray:
        method = self._method("modulate")
        return method.samples(method(bits), 1, 1 << 40)

    def demodulate(self, arrival: Arrival, soft: bool, priors: np.ndarray | None) -> np.ndarray:
        count = len(arrival.samples) if self.is_memoryless else self._bits_in(len(arrival.samples))
        if self.is_memoryless:
            count = round(count / self.sps) * self.width
        if self.uses_taps:
            method = self._method("detect")
            known = np.zeros(count) if priors is None else priors
            found = method(arrival.samples, arrival.steady_taps, arrival.n0, known)
        elif self.is_memoryless and self.sps == 1:
            method = self._method("soft_demodulate")
            return OwnDemapper(method.name, method.function)(arrival, self.width)
        else:
            method = self._method("soft_demodulate")
            found = method(arrival.samples, arrival.n0)
        return method.bits_or_llrs(found, count, integers_decide=False)

    def _bits_in(self, samples: int) -> int:
        labels, probe = self._probe
        return (len(labels) + round((samples - len(probe)) / self.sps)) * self.width

    @cached_property
    def _probe(self) -> tuple[np.ndarray, np.ndarray]:
        """Labels in random order, each as often as the others, and their samples."""
        random = np.random.RandomState(0)
        if self.width <= 10:
            labels = np.resize(bit_table(self.width), (_PROBE_SYMBOLS, self.width))
        else:
            labels = random.randint(0, 2, (max(8, (1 << 17) // self.width), self.width))
        labels = random.permutation(labels).astype(np.uint8)
        return labels, self.modulate(labels.ravel())


@dataclass(frozen=True, eq=False)
class OwnWaveform(_Own, WaveformStep):
    """`stage` has `receive` and maybe `transmit`, or it is itself the function that receives."""

    @cached_property
    def period(self) -> int:
        """`transmit` is given multiples of the fewest symbols that it can take."""
        refusal = None
        for count in range(1, _LONGEST_PERIOD + 1):
            try:
                self._transmitted(np.ones(count, np.complex64))
                self._transmitted(np.ones(3 * count, np.complex64))
                return count
            except StageError as error:
                refusal = refusal if count > 64 else error
        raise refusal or StageError()

    @property
    def overhead(self) -> float:
        return self._growth[0]

    @property
    def expansion(self) -> float:
        return self._growth[1]

    def transmit(self, items: np.ndarray) -> np.ndarray:
        return self._transmitted(extended(items, -len(items) % self.period))

    def receive(self, arrival: Arrival, count: int, sent: int) -> Arrival:
        has_transmit = hasattr(self.stage, "transmit")
        samples = fitted(arrival.samples, sent) if has_transmit else arrival.samples
        is_object = hasattr(self.stage, "receive")
        method = self._method("receive") if is_object else Method(f"stage {self.name}", self.stage)
        result = method(samples, arrival.steady_taps, arrival.n0)
        if not (isinstance(result, tuple | list) and len(result) == 2 and np.ndim(result[0])):
            raise method.fault("must return two things: the symbols, and their noise variance")
        symbols = method.samples(result[0], count, len(samples) + count * has_transmit)
        size = len(symbols) if np.size(result[1]) > 1 else 1
        variance = method.numbers(result[1], "noise variances", size)
        if variance.imag.any() or variance.real.min() < 0:
            raise method.fault("returned a noise variance that is negative or complex")
        variance = variance.real.clip(1e-19, 1e19)
        return Arrival(symbols, NO_MULTIPATH, variance if size > 1 else float(variance[0]))

    def _transmitted(self, items: np.ndarray) -> np.ndarray:
        if not hasattr(self.stage, "transmit"):
            return items
        method = self._method("transmit")
        return method.samples(method(items), 1, 1 << 40)

    @cached_property
    def _growth(self) -> tuple[float, float]:
        """Of the energy and of the length. The difference of two bursts leaves out their ends."""
        if not hasattr(self.stage, "transmit"):
            return 1, 1
        count = -(-4 * _PROBE_SYMBOLS // self.period) * self.period
        points = self.signal.points.points if self.signal.points else 1j ** np.arange(4)
        points = points * (self.signal.energy / np.mean(abs(points) ** 2)) ** 0.5
        items = np.random.RandomState(0).choice(points, 4 * count).astype(np.complex64)
        short, long = self.transmit(items[:count]), self.transmit(items)
        energies = [np.sum(abs(x.astype(complex)) ** 2) for x in (short, long, items[count:])]
        if len(long) <= len(short) or energies[1] <= energies[0]:
            raise self._method("transmit").fault("returned no more signal for more symbols")
        return (energies[1] - energies[0]) / energies[2], (len(long) - len(short)) / (3 * count)


#: For each kind of stage: its step, and what it must have, where a tuple lists alternatives.
_PROTOCOLS: dict[str, tuple[Any, list[tuple[str, ...]]]] = {
    "a code": (OwnCode, [("encode",), ("decode",), ("k",), ("n",)]),
    "a modulation": (
        OwnModulation,
        [("modulate",), ("soft_demodulate", "detect"), ("bits_per_symbol",)],
    ),
    "a waveform": (OwnWaveform, [("receive",)]),
}


def own_step(stage: Any, name: str) -> Step:
    """By the methods that the stage has."""
    for kind, (step, needs) in _PROTOCOLS.items():
        missing = [" or ".join(n) for n in needs if not any(hasattr(stage, each) for each in n)]
        if not missing:
            return step(stage=stage, name=name)
        if len(missing) < len(needs) or (step is OwnWaveform and hasattr(stage, "transmit")):
            raise TypeError(f"stage {name} looks like {kind}, but has no {', '.join(missing)}")
    if not callable(stage):
        raise TypeError(
            f"stage {name} must be a code (k, n, encode, decode), a modulation (bits_per_symbol, "
            "modulate, soft_demodulate), a waveform (transmit, receive), a function, or a word"
        )
    return OwnWaveform(stage=stage, name=name)


def _plain(value: Any) -> Any:
    if not isinstance(value, np.ndarray):
        return value
    return value.astype({"f": float, "c": complex}.get(value.dtype.kind, np.int64))
