"""The rate and centre frequency that SDR programs put in a recording's name."""

import re
from pathlib import Path

from ..text.units import hertz
from .stream import UNKNOWN, Description

_NUMBER = r"\d{1,12}(?:[._]\d{1,9})?[kMG]?"
_GQRX = r"gqrx_\d{8}_\d{6}_(?P<centre>\d{1,12})_(?P<rate>\d{1,12})_fc"
_PATTERNS = [
    _GQRX,
    r"baseband_(?P<centre>\d{1,12})Hz",  # SDR++
    r"_(?P<centre>\d{1,12}(?:\.\d{1,9})?[kM]?)Hz_(?:IQ|RF)(?![a-z])",  # SDR# and HDSDR
    r"^SDRuno_\d{8}_\d{6}Z_(?P<centre>\d{1,9}k)Hz",
    r"\d{6}\.\d{3} (?P<centre>\d{1,6}\.\d{1,6}M)Hz",  # SDR Console
    rf"-(?P<centre>{_NUMBER})Hz-(?P<rate>{_NUMBER})Sps",  # URH, whose decimal mark is _
]


def is_gqrx(path: str) -> bool:
    """Such a file holds 32-bit floats, though it ends in .raw."""
    return bool(re.search(_GQRX, Path(path).name, re.IGNORECASE))


def described_by(path: str) -> Description:
    """
    >>> described_by("HackRF-20240501_120000-433_920MHz-2MSps-2MHz.complex16s")
    Description(rate=2000000.0, centre=433920000.0, real=False)
    """
    for pattern in _PATTERNS:
        if match := re.search(pattern, Path(path).name, re.IGNORECASE):
            found = {key: hertz(text.replace("_", ".")) for key, text in match.groupdict().items()}
            return Description(found.get("rate") or None, found["centre"] or None)
    return UNKNOWN
