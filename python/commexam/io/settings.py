"""What a user says about an end."""

from dataclasses import dataclass

from .stream import Description
from .units import spelled


@dataclass(frozen=True)
class Settings:
    """Each is the option of the same name, or None where it was not given. All in Hz or dB."""

    sample_format: str | None = None
    #: The modem's rate, on which both ends of a link agree.
    sample_rate: float | None = None
    #: The rate of the radio or the recording.
    device_rate: float | None = None
    #: The centre of the signal.
    freq: float | None = None
    #: How far the signal lies above the centre of the radio or the recording.
    lo_offset: float | None = None
    gain: float | None = None
    antenna: str | None = None
    ppm: float | None = None

    def placed(self, end: str, known: Description) -> tuple[float | None, float, float | None]:
        """For a recording or ZMQ: its rate, the signal's shift in it, and the modem's rate."""
        for name in ("gain", "antenna", "ppm"):
            if getattr(self, name) is not None:
                raise ValueError(f"--{name} is for a radio, and {end} is not one")
        rate = self.device_rate or known.rate or self.sample_rate
        shift = self.lo_offset
        if shift is None and self.freq is not None and known.centre is not None:
            shift = self.freq - known.centre
        if known.real and (shift is None or self.sample_rate is None):
            raise ValueError(
                f"{end} is mono, a signal on a carrier: give the carrier's --freq, and the "
                "--sample-rate that the modem works at"
            )
        modem_rate = self.sample_rate or rate
        if rate is None or modem_rate is None:
            if shift:
                raise ValueError(f"a shift in Hz needs the rate of {end}: give --sample-rate")
        elif shift or known.real:
            _check_fit(end, rate, shift or 0, modem_rate, known.real)
        return rate, shift or 0, modem_rate


def _check_fit(end: str, rate: float, shift: float, modem_rate: float, real: bool) -> None:
    """A real signal must also keep clear of its mirror image."""
    low, high = (modem_rate / 2, (rate - modem_rate) / 2) if real else (-rate / 2, rate / 2)
    if low > high:
        most = spelled(rate / 2, "S/s")
        raise ValueError(f"--sample-rate must be at most {most}, half the rate of {end}")
    if not low <= shift <= high:
        raise ValueError(
            f"the signal must lie {spelled(low)} to {spelled(high)} above the centre of {end}, "
            f"not {spelled(shift)}: check --freq and --lo-offset"
        )
