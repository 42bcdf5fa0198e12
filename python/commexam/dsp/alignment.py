"""Counting bit errors between two streams whose delay is unknown and may slip."""

from collections import deque

import numpy as np

from .. import _checks as check
from .._items import as_bits
from .._streaming import Framer

#: The bits that are counted, and if need be aligned, together.
SEGMENT = 1024
# A score is agreements less disagreements. Between unrelated bits its deviation is 32.
_MATCH = 7 * 32
_BETTER = 4 * 32


class Aligner:
    """Compares segments of signs: +1 or -1 for a bit, and 0 where a stream has none.

    It moves only to an alignment that is clearly better. So a burst of errors, which no other
    delay explains, is counted in full.
    """

    def __init__(self, max_delay: int, allow_inversion: bool) -> None:
        self._reach, self._allow_inversion = max_delay, allow_inversion
        self._signs = np.zeros((2, max_delay + SEGMENT), np.int8)
        self.delay, self.polarity, self.matches = 0, 1, False

    def compare(self, reference: np.ndarray, received: np.ndarray) -> tuple[int, int]:
        """The bits compared in the next segment, and the errors among them."""
        self._signs[:, : self._reach] = self._signs[:, SEGMENT:]
        self._signs[:, self._reach :] = reference, received
        bits, errors = self._count()
        if errors > bits // 8 and self._moves(bits - 2 * errors):
            bits, errors = self._count()
        if bits == SEGMENT or bits - 2 * errors >= _MATCH:  # a few bits cannot refute a match
            self.matches = bits - 2 * errors >= _MATCH
        return bits, errors

    def _count(self) -> tuple[int, int]:
        first, second = self._reach - max(self.delay, 0), self._reach + min(self.delay, 0)
        products = self._signs[0, first:][:SEGMENT] * self._signs[1, second:][:SEGMENT]
        return int(np.count_nonzero(products)), int(np.count_nonzero(products == -self.polarity))

    def _moves(self, present_score: int) -> bool:
        scores = self._scores()
        merits = abs(scores) if self._allow_inversion else scores
        if merits.max() < max(_MATCH, present_score + _BETTER):
            return False
        # A periodic reference matches at many delays: take the nearest.
        delays = np.flatnonzero(merits == merits.max()) - self._reach
        self.delay = int(delays[abs(delays - self.delay).argmin()])
        self.polarity = int(np.sign(scores[self.delay + self._reach]))
        return True

    def _scores(self) -> np.ndarray:
        """For each delay, lowest first: each stream's newest segment against the other's past."""
        size = 1 << (self._reach + SEGMENT - 1).bit_length()
        past = np.fft.rfft(self._signs, size)
        newest = np.fft.rfft(self._signs[::-1, self._reach :], size)
        late, early = np.fft.irfft(past * newest.conj())[:, : self._reach + 1].round()
        return np.concatenate([early[:-1], late[::-1]])


class Tally:
    """The totals of the last `length` segments, or of all."""

    def __init__(self, length: int = 0) -> None:
        self._length = length
        self._segments: deque[tuple[int, int]] = deque(maxlen=length or 1)
        self.bits = self.errors = 0

    def add(self, bits: int, errors: int) -> None:
        if len(self._segments) == self._length > 0:
            self._subtract(*self._segments.popleft())
        self._segments.append((bits, errors))
        self.bits += bits
        self.errors += errors

    def take_back(self) -> None:
        """Forget the newest segment."""
        if self._segments:
            self._subtract(*self._segments.pop())

    @property
    def rate(self) -> float:
        """With nothing counted it is that of guessing, so as not to pass for a perfect link."""
        return self.errors / self.bits if self.bits else 0.5

    def _subtract(self, bits: int, errors: int) -> None:
        self.bits -= bits
        self.errors -= errors


class ErrorCounter:
    """Reference and received bits, in chunks of equal length, to the error rate so far."""

    _held: int  # bits of an unfinished segment

    def __init__(self, max_delay: int, window: int, allow_inversion: bool) -> None:
        self._search = check.integer("max_delay", max_delay, 0, 1 << 16), bool(allow_inversion)
        self.set_window(window)
        self.reset()
        self._begin()
        self._shown = self._aligner  # outlasts its stream, for the report

    def set_window(self, window: int) -> None:
        self._segments = -(-check.integer("window", window, 0, 1 << 28) // SEGMENT)
        self._recent = Tally(self._segments)

    def reset(self) -> None:
        self._total, self._recent, self._slips = Tally(), Tally(self._segments), 0

    def report(self) -> dict[str, float]:
        return {
            "bits": self._total.bits,
            "errors": self._total.errors,
            "error_rate": self._total.rate,
            "aligned": self._shown.matches,
            "delay": self._shown.delay,
            "inverted": self._shown.polarity < 0,
            "slips": self._slips,
        }

    def process(self, reference: np.ndarray, received: np.ndarray) -> np.ndarray:
        signs = (2 * as_bits(bits).view(np.int8) - 1 for bits in (reference, received))
        whole = [framer.push(new) for framer, new in zip(self._framers, signs, strict=True)]
        self._held = (self._held + len(reference)) % SEGMENT
        return self._rates(*whole)

    def flush(self) -> np.ndarray:
        rates = self._rates(*(framer.flush() for framer in self._framers))[: self._held]
        self._begin()
        return rates

    def _begin(self) -> None:
        self._aligner = Aligner(*self._search)
        self._framers = Framer(SEGMENT, np.int8), Framer(SEGMENT, np.int8)
        self._held, self._has_matched = 0, False

    def _rates(self, reference: np.ndarray, received: np.ndarray) -> np.ndarray:
        rates = map(self._count, reference.reshape(-1, SEGMENT), received.reshape(-1, SEGMENT))
        return np.fromiter(rates, np.float32).repeat(SEGMENT)

    def _count(self, reference: np.ndarray, received: np.ndarray) -> float:
        aligner = self._shown = self._aligner
        before = aligner.delay, aligner.polarity
        counts = aligner.compare(reference, received)
        if (aligner.delay, aligner.polarity) == before:
            self._total.add(*counts)
            self._recent.add(*counts)
        elif self._has_matched:  # the slip is in this segment or the last: neither counts
            self._slips += 1
            self._total.take_back()
            self._recent.take_back()
        else:  # all that was counted so far had the wrong delay
            self.reset()
        self._has_matched |= aligner.matches
        return (self._recent if self._segments else self._total).rate
