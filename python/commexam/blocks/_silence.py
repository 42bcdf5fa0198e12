"""Tells a display when its figures have gone stale."""

import time
from collections import deque

_SHORTEST = 2.0  # seconds


class Silence:
    """Input has stopped if it pauses for 2 s, and for three times as long as it lately did."""

    def __init__(self) -> None:
        self._last: float | None = None
        self._pauses: deque[float] = deque([0.0], 8)

    def end(self) -> None:
        """Call this whenever input comes."""
        now = time.monotonic()
        # Input comes in bursts, and the short pauses within one would push the others out.
        if self._last is not None and now - self._last > 0.1:
            self._pauses.append(now - self._last)
        self._last = now

    @property
    def seconds(self) -> int:
        """For how long input has stopped; 0 while it flows, and before it has begun."""
        pause = 0.0 if self._last is None else time.monotonic() - self._last
        usual = sorted(self._pauses)[(len(self._pauses) - 1) // 2]
        return int(pause) if pause > max(_SHORTEST, 3 * usual) else 0
