"""The receiver of the bit error rate tester."""

from dataclasses import dataclass, field

import numpy as np

from ..._streaming import Framer
from ...dsp.linear_algebra import inner
from .._scheme import Scheme
from ..links.link import Tally
from .label import Label, joined_name
from .transport import HeardTestFrame, Measurement, transport_for

_SYMBOLS_KEPT = 4096
_SPECTRUM_SAMPLES = 1 << 14


@dataclass
class LevelTotals:
    """The sums over the test frames of one level."""

    frames_sent: int
    #: None until a frame of this level has been heard.
    level_db: float | None = None
    frames: int = 0
    #: The number of the newest test frame.
    newest: int = -1
    tally: Tally = field(default_factory=Tally)
    ebn0_sum: float = 0.0
    squared_evm_sum: float = 0.0
    symbols: np.ndarray | None = None
    lowest_ebn0: float = np.inf
    highest_ebn0: float = 0.0

    @property
    def frames_missed(self) -> int:
        """The frames that were lost before the newest."""
        return self.newest + 1 - self.frames

    @property
    def ebn0_db(self) -> float:
        return float(10 * np.log10(self.ebn0_sum / self.tally.frames))

    @property
    def evm(self) -> float:
        return (self.squared_evm_sum / self.tally.frames) ** 0.5

    @property
    def ebn0_spread_db(self) -> float:
        return float(10 * np.log10(self.highest_ebn0 / self.lowest_ebn0))

    def add(self, found: Measurement) -> None:
        self.frames, self.newest = self.frames + 1, found.number
        self.tally = self.tally.plus(found.tally)
        self.ebn0_sum += found.ebn0 * found.tally.frames
        self.squared_evm_sum += found.evm**2 * found.tally.frames
        self.lowest_ebn0 = min(self.lowest_ebn0, found.extremes[0])
        self.highest_ebn0 = max(self.highest_ebn0, found.extremes[1])
        if self.symbols is None:
            self.symbols = found.symbols[:_SYMBOLS_KEPT].copy()


class BertReceiver:
    """Takes samples in chunks of any size, and counts the errors at each level."""

    def __init__(self, scheme: Scheme) -> None:
        self.scheme, self.transport = scheme, transport_for(scheme)
        self.transport.listen(self.transport.max_offset)
        #: Every level that the transmitter announced, heard or not. A further run adds its own.
        self.levels: list[LevelTotals] = []
        #: The level that was heard last.
        self.level: LevelTotals | None = None
        #: The frames that were heard, and those of them that belong to no test.
        self.frames_heard = self.foreign_frames = 0
        #: The strongest stretch of the input, for its spectrum.
        self.strongest = np.zeros(_SPECTRUM_SAMPLES, np.complex64)
        self._strongest_energy, self._framer = 0.0, Framer(_SPECTRUM_SAMPLES, np.complex64)
        self._other_name: dict[int, bytes] = {}
        self._run: tuple[int, int] | None = None
        self._position = -1, -1

    @property
    def other_scheme(self) -> tuple[str, bool] | None:
        """The name of another scheme that was heard, and whether all of the name has come."""
        return joined_name(self._other_name) if self._other_name else None

    @property
    def has_heard_the_end(self) -> bool:
        return bool(self.levels) and self.levels[-1].newest == self.levels[-1].frames_sent - 1

    def process(self, samples: np.ndarray) -> None:
        self._keep_strongest(self._framer.push(samples))
        for heard in self.transport.receive(samples):
            self._take(heard)

    def flush(self) -> None:
        self._keep_strongest(self._framer.flush())
        for heard in self.transport.receive(None):
            self._take(heard)

    def _take(self, heard: HeardTestFrame) -> None:
        self.frames_heard += 1
        label, found = heard
        if label is None:
            self.foreign_frames += 1
        elif not self.transport.is_ours(label):
            self._other_name[label.piece_index] = label.piece
        elif found is not None:
            level = self._level_of(label, found.number)
            level.add(found)
            self.level = level

    def _level_of(self, label: Label, number: int) -> LevelTotals:
        """A frame that does not follow the one before it begins a further run."""
        run, position = (label.words, label.levels), (label.level_index, number)
        goes_on = run == self._run and position > self._position
        index = label.level_index - label.levels
        if not goes_on or self.levels[index].level_db not in (None, label.level_db):
            frames = self.transport.frame_count(label.words)
            self.levels += [LevelTotals(frames) for _ in range(label.levels)]
        self._run, self._position = run, position
        self.levels[index].level_db = label.level_db
        return self.levels[index]

    def _keep_strongest(self, samples: np.ndarray) -> None:
        for stretch in samples.reshape(-1, _SPECTRUM_SAMPLES):
            if (energy := inner(stretch, stretch).real) > self._strongest_energy:
                self.strongest, self._strongest_energy = stretch.copy(), energy
