"""Frequencies, rates and gains as people type them."""

import re
from math import isfinite

#: What may follow a number. Nobody means millihertz, so m is mega too.
_HERTZ_UNIT = r"([kmg]?)\s*(hz|sps|s/s|sa/s|s)?"
_NUMBER = r"([+-]?(?:\d+(?:_\d+)*(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)"
_PREFIXES = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}


def hertz(text: str) -> float:
    """
    >>> hertz("915M"), hertz("2.4 GHz"), hertz("2e6"), hertz("48 kS/s")
    (915000000.0, 2400000000.0, 2000000.0, 48000.0)
    """
    number, prefix, _ = _parts(text, _HERTZ_UNIT, "915M, 2.4 GHz or 2e6")
    return round(float(number) * _PREFIXES[prefix], 9)


def in_unit(text: str, unit: str) -> float:
    return float(_parts(text, f"(?:{unit.lower()})?", f"20 or 2.5 {unit}")[0])


def spelled(value: float, unit: str = "Hz", digits: int = 9, sign: str = "") -> str:
    """
    >>> spelled(915.25e6), spelled(-1234, digits=2), spelled(2e6, "S/s")
    ('915.25 MHz', '-1.2 kHz', '2 MS/s')
    >>> spelled(-0.0)
    '0 Hz'
    """
    value = float(f"{value:.{digits}g}") + 0.0  # not -0
    power = sum(abs(value) >= step for step in (1e3, 1e6, 1e9))
    return f"{value / 1000**power:{sign}.{digits}g} {('', 'k', 'M', 'G')[power]}{unit}"


def _parts(text: str, unit: str, examples: str) -> tuple[str, ...]:
    match = re.fullmatch(rf"{_NUMBER}\s*{unit}", text.strip().lower().replace("\u2212", "-"))
    if not match or not isfinite(float(match[1]) * 1e9):
        raise ValueError(f"must be a number such as {examples}; not {text!r}")
    return match.groups()
