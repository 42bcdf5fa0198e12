"""Rate, bandwidth, roll-off, constellation and power of an uncoded link."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ...modulation.constellation import Constellation, as_constellation
from ...modulation.shapes import SHAPES
from ...multicarrier.tones import MAX_BITS, tone_constellation
from .. import theory
from .._decibels import decibels
from . import _pictures
from ._answer import Answer, Sheet
from ._writing import inline

FAMILIES = ("qam", "psk", "pam")
_USUAL_ROLLOFF = 0.35
_ROUNDING = 1e-9


class _Needs(NamedTuple):
    bit_rate: float | None
    bandwidth: float | None
    rolloff: float | None
    least_rolloff: float
    #: The bandwidth is Rs (1 + a) times this.
    share: float

    def fitting_rolloff(self, bits: int) -> float:
        assert self.bandwidth and self.bit_rate
        return self.bandwidth * bits / (self.bit_rate * self.share) - 1

    def fits(self, bits: int) -> bool:
        return self.fitting_rolloff(bits) >= self.least_rolloff - _ROUNDING


def link(
    constellation: Constellation | str = "qam",
    *,
    bit_rate: float | None = None,
    bandwidth: float | None = None,
    band: ArrayLike | None = None,
    rolloff: float | None = None,
    min_rolloff: float | None = None,
    baseband: bool = False,
    ber: float | None = None,
    ser: float | None = None,
    n0: float | None = None,
    power: float | None = None,
) -> Answer:
    """Solves W = Rs (1 + rolloff) for what is not given, and finds the power for an error target.

    Args:
        constellation: one, or `"qam"`, `"psk"` or `"pam"` for the smallest of those that fits.
        band: its lower and upper edge, in place of `bandwidth`.
        min_rolloff: the least roll-off, where it is chosen to fill the bandwidth.
        baseband: real symbols without a carrier, which take half the bandwidth.
        ber, ser: the target, as a bit error rate or a symbol error rate.
        n0: the one-sided noise density, in W/Hz.
        power: what is received, in W. It gives the error rates, and the margin to the target.

    >>> answer = link(bit_rate=9600, bandwidth=4000, min_rolloff=0.5, ser=1e-6)
    >>> answer["order"], answer["symbol_rate"], round(float(answer["esn0_db"]), 2)
    (16, 2400.0, 20.92)
    """
    sheet = Sheet("link", "Link design")
    sheet.section = "Rates and bandwidth"
    centre = None
    if band is not None:
        if bandwidth is not None or baseband:
            raise ValueError("band takes the place of bandwidth, and is not for baseband")
        low, high = check.vector("band", band, float, 2, 2).tolist()
        if not 0 <= low < high:
            raise ValueError(f"band must be (low, high) with 0 <= low < high, not {band!r}")
        centre = sheet.add("carrier", "carrier", (low + high) / 2, "fc = (f1 + f2) / 2", "Hz")
        bandwidth = high - low
    if rolloff is not None and min_rolloff is not None:
        raise ValueError("give rolloff or min_rolloff, not both")
    least = check.number("rolloff", rolloff or min_rolloff or 0, 0, 1)
    sizes = _positive(bit_rate=bit_rate, bandwidth=bandwidth)
    needs = _Needs(sizes[0], sizes[1], rolloff, least, 0.5 if baseband else 1)
    points = _chosen(sheet, constellation, needs)
    if baseband and points.points.imag.any():
        raise ValueError("baseband needs a real constellation, such as pam or 4pam")
    has_target = ber is not None or ser is not None
    if not (any(sizes) or has_target):
        raise ValueError("give a bit_rate, a bandwidth or an error target")
    sheet.add("order", "points", points.order, "M")
    sheet.add("bits_per_symbol", "bits per symbol", points.bits_per_symbol, "k = log2 M")
    grid_energy = 4 * points.mean_energy / points.min_distance**2
    sheet.add("mean_energy", "mean energy, points 2 apart", grid_energy, "E")
    symbol_rate = None
    if any(sizes):
        symbol_rate = _rates(sheet, points.bits_per_symbol, needs, centre, min_rolloff)

    n0, power = _positive(n0=n0, power=power)
    if (power and not (n0 and symbol_rate)) or (n0 and not (has_target or power)):
        raise ValueError("power needs n0 and a rate or bandwidth; n0 needs ber, ser or power")
    needed = None
    if has_target:
        needed = theory.required_ebn0_db(points, ber=ber, ser=ser)
        kind = "bit" if ser is None else "symbol"
        sheet.section = f"For a {kind} error rate of {ber or ser:g} in white noise"
        _required(sheet, points, needed, n0, symbol_rate, baseband)
    if power and n0 and symbol_rate:
        sheet.section = f"With a received power of {inline(power, 'W')}"
        _achieved(
            sheet, points, decibels(power / symbol_rate / points.bits_per_symbol / n0), needed
        )
    sheet.picture("link", (10 if symbol_rate else 5.5, 4), _pictures.link, points, centre, baseband)
    return Answer(sheet)


def _positive(**values: float | None) -> list[float | None]:
    return [v if v is None else check.number(name, v, 1e-30, 1e15) for name, v in values.items()]


def _chosen(sheet: Sheet, wanted: Constellation | str, needs: _Needs) -> Constellation:
    family = wanted.strip().lower() if isinstance(wanted, str) else None
    if family not in FAMILIES:
        return as_constellation(wanted)
    if not (needs.bit_rate and needs.bandwidth):
        raise ValueError("give a constellation such as 16qam, or bit_rate and bandwidth to find it")
    widths = range(1, MAX_BITS + 1)
    members = [k for k in widths if family == "qam" or k < 3 or f"{2**k}{family}" in SHAPES]
    bits = next(filter(needs.fits, members), None)
    if bits is None:
        width = needs.bit_rate / members[-1] * (1 + needs.least_rolloff) * needs.share
        raise ValueError(
            f"bandwidth is too small: even {2 ** members[-1]}{family} needs {inline(width, 'Hz')}"
        )
    tried = members[:bits]
    sheet.table(
        "trials",
        f"the smallest {family.upper()} that leaves a roll-off of {needs.least_rolloff:g} or more",
        order=[2**k for k in tried],
        symbol_rate=[needs.bit_rate / k for k in tried],
        rolloff=[needs.fitting_rolloff(k) for k in tried],
        fits=[needs.fits(k) for k in tried],
    )
    if family == "qam":
        return tone_constellation(bits)
    name = f"{2**bits}{family}"
    return Constellation.named({"2psk": "bpsk", "4psk": "qpsk"}.get(name, name))


def _rates(
    sheet: Sheet, bits: int, needs: _Needs, centre: float | None, min_rolloff: float | None
) -> float:
    bit_rate, bandwidth, rolloff, least, share = needs
    twice, halved = ("", "") if share == 1 else ("2 ", " / 2")
    how = "a"
    if bit_rate and bandwidth:
        if not needs.fits(bits):
            width = inline(bit_rate / bits * (1 + least) * share, "Hz")
            raise ValueError(f"bandwidth is too small: at a roll-off of {least:g} it takes {width}")
        if rolloff is None:
            rolloff = min(max(needs.fitting_rolloff(bits), least), 1.0)
            how = f"a = min({twice}W / Rs - 1, 1)"
    elif rolloff is None:
        rolloff = _USUAL_ROLLOFF if min_rolloff is None else least
        sheet.notes.append(f"the roll-off is not fixed, so {rolloff:g} is taken.")
    if bit_rate:
        rate = sheet.add("symbol_rate", "symbol rate", bit_rate / bits, "Rs = Rb / k", "Bd")
    else:
        assert bandwidth
        rate = bandwidth / share / (1 + rolloff)
        sheet.add("symbol_rate", "symbol rate", rate, f"Rs = {twice}W / (1 + a)", "Bd")
    sheet.add("bit_rate", "bit rate", rate * bits, "Rb = k Rs", "bit/s")
    sheet.add("rolloff", "roll-off", rolloff, how)
    used = rate * (1 + rolloff) * share
    sheet.add("bandwidth", "bandwidth used", used, f"Rs (1 + a){halved}", "Hz")
    sheet.add("spectral_efficiency", "spectral efficiency", rate * bits / used, "", "bit/s/Hz")
    for name, label, factor, formula in (
        ("flat_edges", "edges of the flat part", 1 - rolloff, "Rs (1 - a) / 2"),
        ("half_power_edges", "half-power points", 1, "Rs / 2"),
        ("zero_edges", "edges of the spectrum", 1 + rolloff, "Rs (1 + a) / 2"),
    ):
        edges = (centre or 0) + np.array([-0.5, 0.5]) * rate * factor
        sheet.add(name, label, edges, f"{'fc ' if centre else ''}+- {formula}", "Hz")
    return rate


def _required(
    sheet: Sheet,
    points: Constellation,
    ebn0_db: float,
    n0: float | None,
    symbol_rate: float | None,
    baseband: bool,
) -> None:
    sheet.add("ebn0_db", "per bit, by the exact formula", ebn0_db, "Eb/N0", "dB")
    esn0_db = ebn0_db + decibels(points.bits_per_symbol)
    sheet.add("esn0_db", "per symbol", esn0_db, "Es/N0 = k Eb/N0", "dB")
    if not n0:
        return
    energy = sheet.add("symbol_energy", "symbol energy", n0 * 10 ** (esn0_db / 10), "Es", "J")
    spacing = points.min_distance * (energy / points.mean_energy) ** 0.5
    sheet.add("signal_space_spacing", "spacing in signal space", spacing, "d = 2 sqrt(Es / E)")
    if not symbol_rate:
        return
    power = sheet.add("power", "mean received power", energy * symbol_rate, "P = Es Rs", "W")
    sheet.add("power_dbm", "in decibels", decibels(power * 1000), "P", "dBm")
    if not baseband:
        amplitude = spacing * (2 * symbol_rate) ** 0.5
        sheet.add("amplitude_spacing", "spacing of carrier amplitudes", amplitude, "d sqrt(2 Rs)")


def _achieved(sheet: Sheet, points: Constellation, ebn0_db: float, needed: float | None) -> None:
    sheet.add("received_ebn0_db", "received", ebn0_db, "Eb/N0 = P / (Rb N0)", "dB")
    sheet.add("ser", "symbol error rate", float(theory.symbol_error_rate(points, ebn0_db)))
    sheet.add("ber", "bit error rate", float(theory.bit_error_rate(points, ebn0_db)))
    if needed is not None:
        sheet.add("margin_db", "margin to the target", ebn0_db - needed, "", "dB")
