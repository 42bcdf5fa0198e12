"""Which bytes of a file are there. Memory grows with the gaps, not with the file."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator


class Spans:
    def __init__(self) -> None:
        self._edges: list[int] = []  # start, stop, start, stop...
        self.total = 0

    def add(self, start: int, stop: int) -> None:
        if start < stop:
            self.total += sum(high - low for low, high in self.gaps(start, stop))
            left, right = bisect_left(self._edges, start), bisect_right(self._edges, stop)
            self._edges[left:right] = [start] * (1 - left % 2) + [stop] * (1 - right % 2)

    def gaps(self, start: int, stop: int) -> Iterator[tuple[int, int]]:
        left, right = bisect_right(self._edges, start), bisect_left(self._edges, stop)
        edges = [start, *self._edges[left:right], stop][left % 2 :]
        pairs = zip(edges[::2], edges[1::2], strict=False)
        return ((low, high) for low, high in pairs if low < high)
