"""What radios and sound cards have in common, and how a radio is tuned."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

from ...text.units import spelled
from ..settings import Settings

#: The modem's rate on a radio, unless the user gives one.
DEFAULT_RATE = 1e6
#: Off-centre by this much of the modem's rate, a radio's DC spike lies outside the modem's band.
CLEAR_OF_DC = 0.6
#: The lowest ratio of the device's rate to the modem's that holds every mode.
SLOWEST = 0.9

Span = tuple[float, float]


class Tuning(NamedTuple):
    """What a device really does."""

    name: str
    freq: float
    rate: float
    #: How far the signal lies above 0 Hz in the device's samples.
    shift: float
    modem_rate: float
    #: The device's own settings, in words.
    details: str

    def __str__(self) -> str:
        signal = f"signal at {spelled(self.freq)} and {spelled(self.modem_rate, 'S/s')}"
        return f"{self.name}: {signal}; {self.details}"


class Device(ABC):
    """One channel, in one direction. It neither sends nor receives until its graph runs."""

    #: The GNU Radio source or sink.
    block: Any
    #: That block and any adapters, in the order in which they are connected.
    blocks: list[Any]
    #: Whether the sink ends a burst where its `packet_len` tag says.
    reads_length_tag = False
    #: At most so many of the last samples are never taken, since they fill no whole buffer.
    leftover = 0

    def __init__(self, name: str, transmit: bool) -> None:
        self.name, self._transmit = name.removesuffix(":"), transmit

    @abstractmethod
    def set_up(self, settings: Settings) -> Tuning: ...


class Radio(Device):
    def set_up(self, settings: Settings) -> Tuning:
        """`--ppm` is corrected here, since few drivers can."""
        freq, self.blocks = settings.freq or 0.0, [self.block]
        modem_rate, clock = settings.sample_rate or DEFAULT_RATE, 1 + (settings.ppm or 0) * 1e-6
        low, high = self._gains()
        usual = low if self._transmit else low + round((high - low) / 3)
        gain = usual if settings.gain is None else settings.gain
        if not low <= gain <= high:
            raise ValueError(f"--gain must be {low:g} to {high:g} dB on this radio, not {gain:g}")
        bands = self._bands()
        if bands and not any(lowest <= freq <= highest for lowest, highest in bands):
            valid = " or ".join(" to ".join(map(spelled, band)) for band in bands)
            raise ValueError(f"--freq must be {valid} on this radio, not {spelled(freq)}")
        if settings.antenna is not None:
            self._set_antenna(self._antenna_named(settings.antenna))

        rate = self._set_rate(modem_rate, settings.device_rate) * clock
        if rate < SLOWEST * modem_rate:
            raise ValueError(
                f"--sample-rate must be at most the {spelled(rate, 'S/s', 7)} that the radio gave, "
                f"not {spelled(modem_rate, 'S/s')}"
            )
        offset = self._usual_offset(modem_rate, rate)
        if settings.lo_offset is not None:
            offset = settings.lo_offset
        elif not any(lowest <= freq - offset <= highest for lowest, highest in bands):
            offset = -offset
        shift = freq - self._tune(freq / clock, offset) * clock
        if abs(shift) > max(0, rate - modem_rate) / 2 + modem_rate / 20:
            raise ValueError(
                f"the radio tuned to {spelled(freq - shift)}, too far from the signal for its "
                f"{spelled(rate, 'S/s', 7)}: check --freq, --lo-offset and --device-rate"
            )
        gain = self._set_gain(gain)  # This comes last, because tuning can change it.
        details = (
            f"radio at {spelled(freq - shift)} and {spelled(rate, 'S/s', 7)}, "
            f"gain {gain:g} dB ({low:g} to {high:g}), antenna {self._antenna() or 'not named'}"
        )
        return Tuning(self.name, freq, rate, shift, modem_rate, details)

    def _antenna_named(self, name: str) -> str:
        known = {antenna.lower(): antenna for antenna in self._antennas()}
        if name.strip().lower() not in known:
            valid = ", ".join(known.values()) or "none"
            raise ValueError(f"--antenna must be one of this radio's ({valid}), not {name!r}")
        return known[name.strip().lower()]

    @abstractmethod
    def _gains(self) -> Span: ...

    @abstractmethod
    def _bands(self) -> list[Span]: ...

    @abstractmethod
    def _antennas(self) -> list[str]: ...

    @abstractmethod
    def _antenna(self) -> str:
        """The port that is in use."""

    @abstractmethod
    def _usual_offset(self, modem_rate: float, rate: float) -> float: ...

    @abstractmethod
    def _set_antenna(self, name: str) -> None: ...

    @abstractmethod
    def _set_gain(self, gain: float) -> float:
        """Gives the gain as the radio then reports it."""

    @abstractmethod
    def _set_rate(self, modem_rate: float, wanted: float | None) -> float:
        """Gives the rate as the radio then reports it."""

    @abstractmethod
    def _tune(self, freq: float, offset: float) -> float:
        """Put the oscillator `offset` below `freq`. Gives the frequency at 0 Hz in the samples."""
