"""Aligning received bits with a reference whose delay is unknown and may slip.

Bits are handled as signs: +1 or -1 for a bit, and 0 where a stream has none. The score of an
alignment is its agreements minus its disagreements.
"""

from abc import ABC, abstractmethod
from collections import deque
from math import nan
from typing import NamedTuple

import numpy as np

#: The bits that are counted, and if necessary aligned, together.
SEGMENT = 1024
_DEVIATION = 32  # of the score of a segment of unrelated bits
_MATCH, _CLEARLY_BETTER = 7 * _DEVIATION, 4 * _DEVIATION
_EDGE = SEGMENT // 4
_HISTORY_SEGMENTS = 1024
_PROBE_BITS, _PROBE_STEP = 48, 128


class Comparison(NamedTuple):
    bits: int
    errors: int
    #: The bits agree too well for chance.
    matches: bool
    #: At least the first bits match, so no slip lies in the segment before.
    begins_aligned: bool
    #: The alignment is not the one of the last segment that matched.
    has_slipped: bool


class Aligner(ABC):
    """It moves only to an alignment that is clearly better.

    So a burst of errors, which no other delay explains, is counted in full.
    """

    def __init__(self, delays: np.ndarray, allow_inversion: bool) -> None:
        self._delays, self._allow_inversion = delays, allow_inversion
        self.delay, self.polarity, self.is_aligned = 0, 1, False

    def compare(self, segments: np.ndarray) -> Comparison:
        """Takes the next segment of each input. The last is that of the received bits."""
        self._advance(segments)
        agreements = self._agreements()
        score = int(agreements.sum())
        has_moved = 4 * score < 3 * len(agreements) and self._moves(score)
        if has_moved:
            agreements = self._agreements()
            score = int(agreements.sum())
        bits, matches = len(agreements), score >= _MATCH
        if matches or bits == SEGMENT:  # a few bits cannot disprove an alignment
            self.is_aligned = matches and not _ends_at_random(agreements)
        begins_aligned = matches or agreements[:_EDGE].sum() >= _MATCH / 2
        return Comparison(bits, (bits - score) // 2, matches, begins_aligned, has_moved)

    def _agreements(self) -> np.ndarray:
        """+1 for each right bit and -1 for each wrong one."""
        products = np.multiply(*self._aligned()) * np.int8(self.polarity)
        return products if np.count_nonzero(products) == SEGMENT else products[products != 0]

    def _moves(self, present_score: int) -> bool:
        scores = self._scores().round()
        merits = abs(scores) if self._allow_inversion else scores
        if merits.max() < max(_MATCH, present_score + _CLEARLY_BETTER):
            return False
        # A periodic reference matches at many delays, of which the nearest is taken.
        best = np.flatnonzero(merits == merits.max())
        index = best[abs(self._delays[best] - self.delay).argmin()]
        self.delay, self.polarity = int(self._delays[index]), int(np.sign(scores[index]))
        return True

    @abstractmethod
    def _advance(self, segments: np.ndarray) -> None: ...

    @abstractmethod
    def _aligned(self) -> tuple[np.ndarray, np.ndarray]:
        """A segment of the reference and one of the received bits, at the present delay."""

    def _scores(self) -> np.ndarray:
        """The score at each delay."""
        raise NotImplementedError


class StreamAligner(Aligner):
    """The reference is a second stream."""

    def __init__(self, max_delay: int, allow_inversion: bool) -> None:
        super().__init__(np.arange(-max_delay, max_delay + 1), allow_inversion)
        self._max_delay = max_delay
        self._signs = np.zeros((2, max_delay + SEGMENT), np.int8)
        self._history: deque[bytes] = deque(maxlen=_HISTORY_SEGMENTS)
        self._unexplained = b""

    def compare(self, segments: np.ndarray) -> Comparison:
        """With a periodic reference, slips beyond `max_delay` can add up to a whole period.

        The bits in between would pass for a burst of errors, but they occur in the reference.
        """
        found = super().compare(segments)
        if found.matches:
            unexplained, self._unexplained = self._unexplained, b""
            if unexplained and self._is_in_reference(unexplained):
                return found._replace(has_slipped=True)
        elif found.bits == SEGMENT and not self._unexplained:
            self._unexplained = (self._aligned()[1] * np.int8(self.polarity)).tobytes()
        return found

    def _is_in_reference(self, signs: bytes) -> bool:
        history = b"".join(self._history)
        probes = (signs[:end][-_PROBE_BITS:] for end in range(SEGMENT, _EDGE, -_PROBE_STEP))
        return any(probe in history for probe in probes if len(set(probe)) > 1)

    def _advance(self, segments: np.ndarray) -> None:
        self._signs[:, : self._max_delay] = self._signs[:, SEGMENT:]
        self._signs[:, self._max_delay :] = segments
        self._history.append(segments[0].tobytes())

    def _aligned(self) -> tuple[np.ndarray, np.ndarray]:
        first, second = self._max_delay - max(self.delay, 0), self._max_delay + min(self.delay, 0)
        return self._signs[0, first:][:SEGMENT], self._signs[1, second:][:SEGMENT]

    def _scores(self) -> np.ndarray:
        """Correlates the newest segment of each stream with the past of the other."""
        size = 1 << (self._max_delay + SEGMENT - 1).bit_length()
        past = np.fft.rfft(self._signs, size)
        newest = np.fft.rfft(self._signs[::-1, self._max_delay :], size)
        late, early = np.fft.irfft(past * newest.conj())[:, : self._max_delay + 1]
        return np.concatenate([early[:-1], late[::-1]])


class PatternAligner(Aligner):
    """The reference is one period of bits that repeats for ever, so every delay is searched."""

    def __init__(self, pattern: np.ndarray, allow_inversion: bool) -> None:
        super().__init__(np.arange(len(pattern)), allow_inversion)
        self._period, self._position = len(pattern), -SEGMENT
        self._signs = np.resize(as_signs(pattern), len(pattern) + SEGMENT)
        self._size = 1 << (len(self._signs) - 1).bit_length()
        self._spectrum = np.fft.rfft(self._signs, self._size)

    def _advance(self, segments: np.ndarray) -> None:
        self._received, self._position = segments[0], self._position + SEGMENT

    def _aligned(self) -> tuple[np.ndarray, np.ndarray]:
        return self._signs[(self._position - self.delay) % self._period :][:SEGMENT], self._received

    def _scores(self) -> np.ndarray:
        by_start = np.fft.irfft(self._spectrum * np.fft.rfft(self._received, self._size).conj())
        return by_start[(self._position - self._delays) % self._period]


class RegisterAligner(Aligner):
    """The reference is a shift register whose period is too long to search.

    Any run of received bits without an error is its state. So many runs are tried as that.

    Args:
        responses: for each bit of the state, the register's output from SEGMENT bits before the
            state to twice as many after its start, if that bit alone is 1.
    """

    def __init__(self, responses: np.ndarray, allow_inversion: bool) -> None:
        super().__init__(np.zeros(1), allow_inversion)
        self._responses, self._degree = responses.astype(np.float32), len(responses)
        self._bits = self._continued(np.ones((1, self._degree)))[0]
        self.delay = nan  # type: ignore[assignment]

    def _continued(self, states: np.ndarray) -> np.ndarray:
        return (states.astype(np.float32) @ self._responses).astype(np.uint8) & 1

    def _advance(self, segments: np.ndarray) -> None:
        self._received = segments[0]
        self._bits = self._continued(self._bits[None, 2 * SEGMENT :][:, : self._degree])[0]

    def _aligned(self) -> tuple[np.ndarray, np.ndarray]:
        return as_signs(self._bits[SEGMENT : 2 * SEGMENT]), self._received

    def _moves(self, present_score: int) -> bool:
        starts, has_moved = np.arange(0, SEGMENT - self._degree, 8)[:, None], False
        needed = max(_MATCH, present_score + _CLEARLY_BETTER)
        for polarity in (1, -1)[: 1 + self._allow_inversion]:
            received = polarity * self._received
            states = received[starts + np.arange(self._degree)] > 0
            guesses = np.take_along_axis(
                self._continued(states), SEGMENT - starts + np.arange(SEGMENT), axis=1
            )
            # A register of zeros never leaves that state, and would match a dead link.
            scores = (as_signs(guesses) @ received.astype(np.float32)) * states.any(axis=1)
            if scores[best := scores.argmax()] >= needed:
                self._bits = self._continued(guesses[None, best, : self._degree])[0]
                needed, self.polarity, has_moved = scores[best], polarity, True
        return has_moved


def as_signs(bits: np.ndarray) -> np.ndarray:
    return 2 * bits.view(np.int8) - 1


def _ends_at_random(agreements: np.ndarray) -> bool:
    """Whether a segment that begins well ends as it would after a slip."""
    head, tail = agreements[:-_EDGE], agreements[-_EDGE:]
    return len(head) >= _EDGE and tail.sum() < _EDGE / 4 and head.sum() > 0.6 * len(head)
