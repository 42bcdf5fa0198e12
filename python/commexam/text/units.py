"""Numbers with an SI prefix and a unit: the one reader and the one writer."""

import math
import re

from . import parse

_PREFIXES = dict(zip(range(-18, 15, 3), [*"afpnum", "", *"kMGT"], strict=True))
_POWERS = {prefix: power for power, prefix in _PREFIXES.items()}
_POWERS |= {"K": 3, "\u00b5": -6, "\u03bc": -6}
#: Nobody means millihertz, so for frequencies and rates m is mega too.
_RATE_POWERS = {"": 0, "k": 3, "K": 3, "m": 6, "M": 6, "g": 9, "G": 9}
_RATE_UNITS = {"Hz", "bit/s", "Bd"}


def quantity(text: str, *units: str) -> float:
    """A number with any prefix and any of `units`. The first unit says what is measured.

    >>> quantity("0.8us", "s"), quantity("9.6 kbps", "bit/s", "bps"), quantity("1/4 mW", "W")
    (8e-07, 9600.0, 0.00025)
    """
    if units[0] in _RATE_UNITS:
        return _read(text, units, _RATE_POWERS, f"915M, 2.4 G{units[0]} or 2e6")
    return _read(text, units, _POWERS, f"2m, 0.8 u{units[0]} or 2e-6")


def hertz(text: str) -> float:
    """A frequency or a sample rate.

    >>> hertz("915mhz"), hertz("2.4 GHz"), hertz("2e6"), hertz("48 kS/s")
    (915000000.0, 2400000000.0, 2000000.0, 48000.0)
    """
    return quantity(text, "Hz", "sps", "S/s", "Sa/s", "S")


def in_unit(text: str, unit: str) -> float:
    """A number in a unit that takes no prefix, such as dB."""
    return _read(text, (unit,), {"": 0}, f"20 or 2.5 {unit}")


def spelled(value: float, unit: str = "Hz", digits: int = 9, sign: str = "") -> str:
    """A number with the prefix that suits it.

    >>> spelled(915.25e6), spelled(-1234, digits=2), spelled(2e6, "S/s"), spelled(8e-7, "s")
    ('915.25 MHz', '-1.2 kHz', '2 MS/s', '800 ns')
    >>> spelled(-0.0), spelled(0.25)
    ('0 Hz', '0.25 Hz')
    """
    rounded = f"{value:.{digits - 1}e}"
    power = int(rounded.split("e")[1]) // 3 * 3 if math.isfinite(value) else 0
    if power not in _PREFIXES or (power < 0 and unit in {*_RATE_UNITS, "S/s"}):
        power = 0
    scaled = float(rounded) / 10**power + 0.0  # Adding 0 turns -0 into 0.
    return f"{scaled:{sign}.{max(digits, 3)}g} {_PREFIXES[power]}{unit}"


def _read(text: str, units: tuple[str, ...], powers: dict[str, int], examples: str) -> float:
    number = re.sub(f"({'|'.join(map(re.escape, units))})$", "", text.strip(), flags=re.I).rstrip()
    prefix = number[-1:] if number[-1:] in powers else ""
    number = number.removesuffix(prefix)
    try:
        value = parse.real("it", number) * 10.0 ** powers[prefix]
    except ValueError:
        value = math.nan
    # In 900-915M, neither a difference nor the reach of the prefix is certain.
    if not math.isfinite(value) or re.search(r"[0-9.]\s*[+-]", number):
        raise ValueError(f"must be a number such as {examples}; not {text!r}")
    return float(f"{value:.15g}")
