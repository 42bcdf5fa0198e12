"""What the bit error rate tester has measured, as points and as text."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._files import FilePath
from ...plot._figures import save
from .._scheme import Scheme, setup_of
from ..links.link import Link
from ..sweep import intervals
from ..sweep.results import as_csv, as_table, rate_text, theory_text
from .loss import implementation_loss_db, loss_reference
from .receiver import BertReceiver, LevelTotals

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STEADY_DB = 3.0


@dataclass(frozen=True)
class LevelPoint:
    """One level of which a frame was heard. Lost frames are in no figure but their own.

    >>> from gnuradio.commexam import lab
    >>> lab.bert.receive("qpsk", lab.bert.transmit("qpsk", 1000, [0])).points[0].errors
    0
    """

    scheme: str
    level_db: float
    ebn0_db: float
    ber: float
    ber_low: float
    ber_high: float
    bits: int
    errors: int
    theory: float | None
    theory_kind: str | None
    loss_db: float | None
    evm: float
    frames: int
    lost_frames: int
    #: From the lowest Eb/N0 during the level to the highest.
    ebn0_spread_db: float
    #: If the SNR was not steady, `ebn0_db` is only its mean, and no loss is given.
    steady: bool


class Results:
    """What `bert` has measured. Printed, it is a table.

    >>> from gnuradio.commexam import lab
    >>> len(lab.bert.receive("qpsk", lab.bert.transmit("qpsk", 1000, [0, -3])).points)
    2
    """

    points: list[LevelPoint]

    def __init__(
        self, receiver: BertReceiver, confidence: float, sample_rate: float | None = None
    ) -> None:
        self._channel, self._sample_rate = receiver.transport.meter.result(sample_rate), sample_rate
        self._receiver, self._confidence = receiver, confidence
        self._scheme, self._levels = receiver.scheme, receiver.levels
        self.points = [
            _point(receiver.scheme, receiver.transport.link, level, confidence)
            for level in self._levels
            if level.frames
        ]

    def plot(self, path: FilePath | None = None) -> "Figure":
        """The points on their theory, a constellation, the spectrum and the impulse response."""
        from .plot import draw  # Matplotlib is slow to import

        figure = draw(self._receiver, self.points, self._channel, self._sample_rate)
        if path is not None:
            save(figure, path)
        return figure

    def save_channel(self, path: FilePath) -> None:
        """For `Channel(replay=path)`, and for `lab.ber(..., channel=path)`."""
        if self._channel is None:
            raise ValueError("no test frame has arrived, so there is no channel to save")
        self._channel.save(path)

    def __repr__(self) -> str:
        return f"<Results of {len(self.points)} levels>"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def __str__(self) -> str:
        points, reference = self.points, loss_reference(self._scheme)
        columns = {
            "Level, dB": [f"{p.level_db:g}" for p in points],
            "Eb/N0, dB": [f"{p.ebn0_db:.2f}" for p in points],
            "BER": [rate_text(p.ber, p.ber_high) for p in points],
            f"{100 * self._confidence:g} % interval": [
                f"{p.ber_low:.2e} to {p.ber_high:.2e}" for p in points
            ],
            "Theory": [theory_text(p.theory) for p in points],
            "Loss, dB": [
                "" if p.loss_db is None else f"{round(p.loss_db, 2) + 0:.2f}" for p in points
            ],
            "EVM, %": [f"{100 * p.evm:.1f}" for p in points],
            "Lost frames": [f"{p.lost_frames} of {p.frames + p.lost_frames}" for p in points],
        }
        title = [f"{self._scheme.name}: {sum(p.bits for p in points):,} bits counted"]
        if kind := self._scheme.theory_kind():
            title.append(f"theory: {kind}, {self._scheme.channel}")
        if any(columns["Loss, dB"]):
            title.append(f"loss against {reference}")
        unheard = [
            f"Level {index} of {len(self._levels)} was not heard: "
            f"{level.frames_sent} of {level.frames_sent} frames lost."
            for index, level in enumerate(self._levels, 1)
            if not level.frames
        ]
        unsteady = [
            f"At {p.level_db:g} dB the SNR was not steady: it moved by {p.ebn0_spread_db:.0f} dB. "
            "Eb/N0 is its mean, so expect more errors than the theory has."
            for p in points
            if not p.steady
        ]
        return "\n".join(
            ["; ".join(title), as_table(columns), *unheard, *unsteady, *self._channel_lines()]
        )

    def summary(self) -> dict[str, Any]:
        return {
            "version": 1,
            "scheme": self._scheme.name,
            "confidence": self._confidence,
            "loss_reference": loss_reference(self._scheme),
            "frames": sum(level.frames for level in self._levels),
            "lost_frames": sum(level.frames_sent - level.frames for level in self._levels),
            "lost_levels": len(self._levels) - len(self.points),
            "channel": self._channel and self._channel.summary(),
            "points": [asdict(point) for point in self.points],
        }

    def to_csv(self) -> str:
        return as_csv([each.name for each in fields(LevelPoint)], self.points)

    def _channel_lines(self) -> list[str]:
        """There is nothing to say of a single steady path."""
        channel, rate = self._channel, self._sample_rate
        if channel is None or (len(channel.taps) == 1 and not channel.doppler):
            return []
        spread = (
            f"{channel.delay_spread / rate * 1e6:.3g} \u00b5s"
            if rate
            else f"{channel.delay_spread:.2g} samples"
        )
        doppler = (
            f"{channel.doppler * rate:.3g} Hz"
            if rate
            else f"{channel.doppler:.2g} cycles per sample"
        )
        motion = f"Doppler spread {doppler}" if channel.doppler else "steady"
        return [
            f"Channel: {np.count_nonzero(channel.taps)} taps, RMS delay spread {spread}, {motion}."
        ]


def add_losses(results: Results, receiver: BertReceiver) -> Iterator[None]:
    """Fill in the loss of one point after another. Without an exact theory, each is simulated."""
    for index, level in enumerate(level for level in receiver.levels if level.frames):
        if results.points[index].steady:
            loss_db = implementation_loss_db(receiver.scheme, level.ebn0_db, level.tally)
            results.points[index] = replace(results.points[index], loss_db=loss_db)
        yield


def _point(scheme: Scheme, link: Link, level: LevelTotals, confidence: float) -> LevelPoint:
    assert level.level_db is not None
    tally, bits = level.tally, level.tally.frames * link.frame_bits
    low, high = intervals.bursty(tally, link.frame_bits, link.burst, confidence)
    theory = scheme.theory(level.ebn0_db)
    return LevelPoint(
        scheme=scheme.name,
        level_db=level.level_db,
        ebn0_db=level.ebn0_db,
        ber=tally.bit_errors / bits,
        ber_low=low,
        ber_high=high,
        bits=bits,
        errors=tally.bit_errors,
        theory=None if theory is None else float(theory),
        theory_kind=scheme.theory_kind(),
        loss_db=None,
        evm=level.evm,
        frames=level.frames,
        lost_frames=level.frames_sent - level.frames,
        ebn0_spread_db=level.ebn0_spread_db,
        steady=level.ebn0_spread_db < _STEADY_DB or setup_of(scheme).medium.fades,
    )
