"""What a user says about an end."""

from dataclasses import dataclass

from ..text.units import spelled
from .stream import Description, warn

#: Through a sound card, the defaults of the card's rate, the modem's rate and the carrier.
AUDIO_RATE, AUDIO_MODEM_RATE, AUDIO_CARRIER = 48_000.0, 8000.0, 4000.0


@dataclass(frozen=True)
class Settings:
    """Each is the option of the same name, or None where it was not given. All in Hz or dB."""

    sample_format: str | None = None
    #: The modem's rate, on which both ends of a link agree.
    sample_rate: float | None = None
    #: The rate of the device or the recording.
    device_rate: float | None = None
    #: The centre of the signal.
    freq: float | None = None
    #: How far the signal lies above the centre of the radio or the recording.
    lo_offset: float | None = None
    gain: float | None = None
    antenna: str | None = None
    ppm: float | None = None

    def placed(
        self, end: str, known: Description, is_stereo: bool = False
    ) -> tuple[float | None, float, float | None]:
        """For any end but a radio: its rate, the signal's shift in it, and the modem's rate."""
        for name in ("gain", "antenna", "ppm"):
            if getattr(self, name) is not None:
                raise ValueError(f"--{name} is for a radio, and {end} is not one")
        if known.real and not (self.device_rate or known.rate):
            raise ValueError(
                f"{end} holds real numbers, a signal on a carrier: give its --device-rate, "
                "--freq and --sample-rate. If I and Q alternate in it, save them as complex"
            )
        rate = self.device_rate or known.rate or self.sample_rate
        modem_rate = self.sample_rate or rate
        centre = known.centre
        if centre is None and is_stereo and self._is_audio_carrier(rate):
            # Whatever the two channels' gains are, left + j right then holds the signal there.
            warn(f"{end} is taken as a sound with its carrier at --freq; --lo-offset 0 means I/Q")
            centre = 0
        elif centre is None and is_stereo and rate and (self.freq or rate) < rate / 2:
            warn(f"if {end} is a sound with its carrier at --freq, check --sample-rate")
        shift = self._shift(end, centre)
        if known.real and (shift is None or self.sample_rate is None):
            raise ValueError(
                f"{end} is mono, a signal on a carrier: give the carrier's --freq, and the "
                f"--sample-rate that the modem works at (audio: uses {AUDIO_CARRIER:g} and "
                f"{AUDIO_MODEM_RATE:g})"
            )
        if rate is None or modem_rate is None:
            if shift:
                raise ValueError(f"a shift in Hz needs the rate of {end}: give --sample-rate")
        elif shift or known.real:
            _check_fit(end, rate, shift or 0, modem_rate, known.real)
        return rate, shift or 0, modem_rate

    def _is_audio_carrier(self, rate: float | None) -> bool:
        if not (rate and self.freq and self.sample_rate) or self.lo_offset is not None:
            return False
        low, high = _real_band(rate, self.sample_rate)
        return low <= self.freq <= high

    def _shift(self, end: str, centre: float | None) -> float | None:
        if self.freq is None:
            return self.lo_offset
        if centre is None:
            warn(
                f"--freq shifts nothing, because {end} states no centre frequency; "
                "--lo-offset says how far the signal lies above its centre"
            )
            return self.lo_offset
        shift = self.freq - centre
        if self.lo_offset is None:
            return shift
        if abs(self.lo_offset - shift) > 1e-3:
            warn(f"--lo-offset overrides --freq, which lies {spelled(shift)} above the centre")
        return self.lo_offset


def _real_band(rate: float, modem_rate: float) -> tuple[float, float]:
    """The carriers on which a real signal keeps clear of its mirror images."""
    return modem_rate / 2, (rate - modem_rate) / 2


def _check_fit(end: str, rate: float, shift: float, modem_rate: float, real: bool) -> None:
    low, high = _real_band(rate, modem_rate) if real else (-rate / 2, rate / 2)
    if low > high:
        most = spelled(rate / 2, "S/s")
        raise ValueError(f"--sample-rate must be at most {most}, half the rate of {end}")
    if not low <= shift <= high:
        raise ValueError(
            f"the signal must lie {spelled(low)} to {spelled(high)} above the centre of {end}, "
            f"not {spelled(shift)}: check --freq and --lo-offset"
        )
