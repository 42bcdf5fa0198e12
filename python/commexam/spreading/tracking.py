"""The RAKE receiver that finds and tracks its paths."""

from fractions import Fraction

import numpy as np

from .. import _checks as check
from .._streaming import Processor, joined
from ..jit import kernel
from .rake import MAX_PATHS, Correlator
from .spreader import MAX_PILOT_SPACING

#: A finger helps where the path is stronger than the error of its estimate, so where the two
#: together are above 2. The rest is a margin for chance.
_WORTH_A_FINGER = 2.5
_EVIDENCE_MEMORIES = 4  # delays change more slowly than gains
_RIDGE = 1e-3


class TrackingRake(Processor):
    """Takes what `Spreader` sends with pilots. A group is a pilot and the symbols that it leads.

    Each pilot gives a rough gain for every delay. A group is combined with the average of those
    before and after it, so the estimate does not lag, and a wrong decision cannot mislead it.
    """

    def __init__(
        self,
        code: np.ndarray,
        pilot_spacing: int,
        max_delay: int,
        fingers: int,
        memory: int,
        normalize: bool,
    ) -> None:
        self._spacing = check.integer("pilot_spacing", pilot_spacing, 1, MAX_PILOT_SPACING)
        self._delays = np.arange(check.integer("max_delay", max_delay, 0, MAX_PATHS - 1) + 1)
        self._fingers = min(check.integer("fingers", fingers, 1, MAX_PATHS), len(self._delays))
        self._correlator, self._normalize = Correlator(code), normalize
        self._period = (self._spacing + 1) * len(code)
        # Undoing the code's sidelobes keeps them from passing for paths.
        leakage = self._correlator.leakage(self._delays)
        inverse = np.linalg.inv(leakage + _RIDGE * leakage[0, 0] * np.eye(len(leakage)))
        self._unmixing = np.array(inverse.T, np.complex64, order="C")
        self._reach = -(-check.integer("memory", memory, 2, 1024) // 2)  # odd ones are rounded up
        self._window = (1 - np.linspace(-1, 1, 4 * self._reach + 1)[1::2] ** 2).astype(np.float32)
        #: The gain of each delay that had a finger on the last symbol.
        self.paths: dict[int, complex] = {}
        super().__init__(np.complex64, np.complex64, Fraction(self._spacing, self._period))

    def output_index(self, input_index: int) -> int:
        return self._without_pilots(input_index // self._correlator.length)

    def _reset(self) -> None:
        self._held = np.empty(0, np.complex64)  # from the start of the next group
        self._rough = np.empty((0, len(self._delays)), np.complex64)
        self._next = 0  # the row of `_rough` that belongs to the next group
        self._evidence, self._groups = np.zeros(len(self._delays)), 0

    def _process(self, items: np.ndarray) -> np.ndarray:
        chips = joined(self._held, items)
        span = self._correlator.length + self._delays[-1]
        pilots = max(0, (len(chips) - span) // self._period + 1)
        return self._advance(chips, pilots, max(0, pilots - self._reach))

    def _flush(self) -> np.ndarray:
        owed = self._without_pilots(-(-len(self._held) // self._correlator.length))
        groups = -(-owed // self._spacing)
        return self._advance(self._held, groups, groups)[:owed]

    def _without_pilots(self, symbols: int) -> int:
        return symbols + -symbols // (self._spacing + 1)

    def _advance(self, chips: np.ndarray, pilots: int, groups: int) -> np.ndarray:
        new = np.arange(len(self._rough) - self._next, pilots) * self._period
        sounded = self._correlator.fingers(chips, new[:, None] + self._delays)
        rough = joined(self._rough, _unmixed(sounded, self._unmixing))
        delays, gains = self._track(rough, groups)
        forgotten = max(0, self._next + groups - self._reach)
        self._rough, self._next = rough[forgotten:].copy(), self._next + groups - forgotten
        self._held = chips[groups * self._period :].copy()

        weights = self._correlator.weights(delays, gains, self._normalize)
        symbols = np.zeros((groups, self._spacing), np.complex64)
        starts = np.arange(1, self._spacing + 1) * self._correlator.length
        for finger in range(self._fingers):
            used = np.flatnonzero(gains[:, finger])
            firsts = used * self._period + delays[used, finger]
            outputs = self._correlator.fingers(chips, firsts[:, None] + starts)
            symbols[used] += outputs * weights[used, finger, None]
        return symbols.ravel()

    def _track(self, rough: np.ndarray, groups: int) -> tuple[np.ndarray, np.ndarray]:
        """The delay and the gain of each finger in each group; an idle finger has a gain of 0."""
        gains, errors = _smoothed(rough, self._next, groups, self._window)
        ages = self._groups + 1 + np.arange(groups)
        steps = 1 / np.minimum(ages, _EVIDENCE_MEMORIES * len(self._window))
        self._groups += groups
        delays, gains = _strongest(gains, errors, steps, self._evidence, self._fingers)
        if groups:
            last = zip(delays[-1].tolist(), gains[-1].tolist(), strict=True)
            self.paths = dict(sorted(path for path in last if path[1]))
        return delays, gains


@kernel
def _unmixed(sounded: np.ndarray, unmixing: np.ndarray) -> np.ndarray:
    """The matrix product; unlike that of BLAS, a row does not depend on how many there are."""
    rough = np.zeros(sounded.shape, np.complex64)
    for pilot in range(len(sounded)):
        for i in range(len(unmixing)):
            finger = sounded[pilot, i]
            for delay in range(len(unmixing)):
                rough[pilot, delay] += finger * unmixing[i, delay]
    return rough


@kernel
def _smoothed(
    rough: np.ndarray, first: int, groups: int, window: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The gains in the middle of each group, and the variance of their errors."""
    parts = rough.view(np.float32)
    pilots, width = parts.shape
    scatter = np.zeros(pilots)  # of a rough gain, from the change between two pilots
    for pilot in range(1, pilots):
        total = 0.0
        for i in range(width):
            total += float(np.float64(parts[pilot, i] - parts[pilot - 1, i]) ** 2)
        scatter[pilot] = total / width
    gains, errors = np.zeros((groups, width), np.float32), np.empty(groups)
    for group in range(groups):
        start = first + group + 1 - len(window) // 2
        low, high = max(start, 0), min(start + len(window), pilots)
        weight = squares = noise = 0.0
        for pilot in range(low, high):
            weight += window[pilot - start]
            squares += window[pilot - start] ** 2
            noise += scatter[pilot] if pilot > low else 0.0
        for pilot in range(low, high):
            share = np.float32(window[pilot - start] / weight)
            for i in range(width):
                gains[group, i] += share * parts[pilot, i]
        errors[group] = noise / max(high - low - 1, 1) * squares / weight**2
    return gains.view(np.complex64), errors


@kernel
def _strongest(
    gains: np.ndarray, errors: np.ndarray, steps: np.ndarray, evidence: np.ndarray, fingers: int
) -> tuple[np.ndarray, np.ndarray]:
    """Puts the fingers on the strongest of the delays that have stood out from the noise.

    `evidence` is the running mean of each delay's power over that of its error: unlike the power
    itself, that soon forgets a spike or a step in the level.
    """
    delays = np.zeros((len(gains), fingers), np.int64)
    chosen = np.zeros((len(gains), fingers), np.complex64)
    power = np.empty(len(evidence))
    for group in range(len(gains)):
        total = 0.0
        for delay in range(len(power)):
            gain = np.complex128(gains[group, delay])
            power[delay] = gain.real**2 + gain.imag**2
            total += power[delay]
        scale = 1 / (errors[group] + 1e-4 * total + 1e-60)
        for delay in range(len(power)):
            evidence[delay] += steps[group] * (power[delay] * scale - evidence[delay])
        for finger in range(fingers):
            best, most = -1, 0.0
            for delay in range(len(power)):
                if power[delay] > most and (finger == 0 or evidence[delay] > _WORTH_A_FINGER):
                    best, most = delay, power[delay]
            if best < 0:
                break
            delays[group, finger], chosen[group, finger], power[best] = best, gains[group, best], 0
    return delays, chosen
