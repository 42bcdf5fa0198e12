"""HackRF, Pluto, Lime, bladeRF, RTL-SDR and others, through gr-soapy."""

import re
from typing import Any

from ...text.units import spelled
from ..stream import warn
from . import drivers
from .device import CLEAR_OF_DC, Radio, Span

#: librtlsdr accepts up to 3.2 MS/s, but says that samples are lost above this rate.
_RTL_FASTEST = 2.4e6


class SoapyRadio(Radio):
    """Runs faster than the modem, so that the signal fits beside the DC spike.

    The sink is given no length tag: in GNU Radio 3.10.5 its count of a burst's samples starts
    uninitialised, and it then prints "tPtG" and drops the burst. Padding does the job alone.
    """

    def __init__(self, arguments: str, transmit: bool) -> None:
        from gnuradio import soapy

        arguments = re.sub(r"^\s*(\w+)\s*(?=,|$)", r"driver=\1", arguments)
        # Without a driver, SoapySDR would search the network and take whatever answers first.
        if not (driver := re.search(r"(?:^|,)\s*driver\s*=\s*(\w+)", arguments)):
            raise ValueError(f"soapy:{arguments} must name a driver, as in soapy:driver=hackrf")
        super().__init__(f"soapy:{arguments}", transmit)
        self._driver = driver[1]
        make = soapy.sink if transmit else soapy.source
        try:
            self.block = make(arguments, "fc32", 1, "", "", [""], [""])
        except (RuntimeError, ValueError) as error:
            raise OSError(self._why_not(str(error))) from None

    def _why_not(self, error: str) -> str:
        driver = self._driver
        if "number of channels" in error:
            return f"it cannot {'transmit' if self._transmit else 'receive'}"
        if "no match" in error and not drivers.has_soapy_driver(driver):
            return f"SoapySDR has no driver {driver}; {drivers.soapy_remedy(driver)}"
        return f"{error}. Is it plugged in, not in use, and open to this user?"

    def _gains(self) -> Span:
        return _spans([self.block.get_gain_range(0)])[0]

    def _bands(self) -> list[Span]:
        return _spans(self.block.get_frequency_range(0))

    def _antennas(self) -> list[str]:
        return self.block.list_antennas(0)

    def _antenna(self) -> str:
        return self.block.get_antenna(0)

    def _usual_offset(self, modem_rate: float, rate: float) -> float:
        return min(CLEAR_OF_DC * modem_rate, rate / 4) if rate >= 1.99 * modem_rate else 0

    def _set_antenna(self, name: str) -> None:
        self.block.set_antenna(0, name)

    def _set_gain(self, gain: float) -> float:
        if not self._transmit and self.block.has_gain_mode(0):
            self.block.set_gain_mode(0, False)  # An AGC would move in the middle of a burst.
        self.block.set_gain(0, gain)
        return self.block.get_gain(0)

    def _set_rate(self, modem_rate: float, wanted: float | None) -> float:
        ranges, is_rtl = self.block.get_sample_rate_range(0), self._driver == "rtlsdr"
        if wanted is None:
            wanted = 4 * CLEAR_OF_DC * modem_rate
            if is_rtl:
                wanted = max(modem_rate, min(wanted, _at_most(_RTL_FASTEST, ranges)))
        self.block.set_sample_rate(0, _at_least(wanted, ranges))
        rate = self.block.get_sample_rate(0)
        if is_rtl and rate > 1.001 * _RTL_FASTEST:
            warn(f"an RTL-SDR loses samples above {spelled(_RTL_FASTEST, 'S/s')}")
        if widths := self.block.get_bandwidth_range(0):
            self.block.set_bandwidth(0, _at_least(rate, widths))
        return rate

    def _tune(self, freq: float, offset: float) -> float:
        self.block.set_frequency(0, freq - offset)
        return self.block.get_frequency(0)


def _spans(ranges: list[Any]) -> list[Span]:
    return [(span.minimum(), span.maximum()) for span in ranges]


def _at_least(value: float, ranges: list[Any]) -> float:
    """The lowest allowed value from `value` up, or else the highest. gr-soapy takes no other."""
    above = [max(low, value) for low, high in _spans(ranges) if high >= value]
    return min(above) if above else max((high for _, high in _spans(ranges)), default=value)


def _at_most(value: float, ranges: list[Any]) -> float:
    return max((min(high, value) for low, high in _spans(ranges) if low <= value), default=value)
