"""The cost of a cyclic prefix, one OFDM symbol through a channel, and bit loading."""

from __future__ import annotations

import re
from math import ceil

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks as check
from ...multicarrier import DmtLoading, OfdmProfile, snr_gap, tone_capacity
from ...multicarrier.loading import MAX_TONES, METHODS
from ...multicarrier.prefix import MAX_FFT_LEN
from ...multicarrier.tones import MAX_BITS
from ...text import parse
from .. import theory
from .._decibels import decibels
from . import _pictures
from ._answer import Answer, Sheet
from ._words import numbers
from ._writing import cleaned

_USUAL_ERROR = 1e-6


def ofdm(
    fft_len: int | None = None,
    cp_len: int | None = None,
    *,
    spacing: float | None = None,
    sample_rate: float | None = None,
    channel: ArrayLike | None = None,
    delay_spread: float | None = None,
    snr_db: ArrayLike | None = None,
    ser: float | None = None,
    bit_rate: float | None = None,
    method: str = "levin-campello",
    gap: float | None = None,
    first_tone: float = 0.0,
    symbols: ArrayLike | None = None,
) -> Answer:
    """The overhead of the prefix and, with `snr_db`, the bits of each tone.

    Args:
        fft_len: by default, the number of values in `snr_db` or `symbols`.
        cp_len: by default the shortest that covers `channel` and `delay_spread`, in seconds.
        spacing, sample_rate: one of them, in Hz, adds times and rates.
        snr_db: of each tone; or one number, which `channel` shapes over all `fft_len` tones;
            or a formula in the frequency f, which starts at `first_tone`, in Hz.
        ser, bit_rate: the target of the loading; by default a symbol error rate of 1e-6.
        method: see `DmtLoading.from_snr`.
        gap: the linear SNR gap, as the target. Beside `ser`, it is only compared with that gap.
        symbols: one for each tone, to follow through the prefix and the channel.

    >>> answer = ofdm(256, 20, spacing=4312.5)
    >>> answer["overhead"], answer["symbol_period"]
    (0.078125, 0.00025)
    """
    is_formula = isinstance(snr_db, str) and is_frequency_formula(snr_db)
    snr = None
    if snr_db is not None and not is_formula:
        listed = snr_db if isinstance(snr_db, str) else np.ravel(snr_db)
        snr = numbers("snr_db", listed, most=MAX_TONES)
    if snr_db is None and (ser is not None or bit_rate is not None or gap is not None):
        raise ValueError("ser, gap and bit_rate are targets of bit loading, which needs snr_db")
    sent = None if symbols is None else numbers("symbols", symbols, complex)
    if fft_len is None:
        if sent is not None:
            fft_len = len(sent)
        elif snr is not None and len(snr) > 1:
            fft_len = len(snr)
        else:
            raise ValueError("give fft_len, or snr_db or symbols for each tone")
    size = check.integer("fft_len", fft_len, 1, MAX_FFT_LEN)
    if spacing is not None:
        if sample_rate is not None:
            raise ValueError("give spacing or sample_rate, not both")
        sample_rate = size * check.number("spacing", spacing, 1e-6, 1e10)
    elif sample_rate is not None:
        sample_rate = check.number("sample_rate", sample_rate, 1e-6, 1e15)
    elif delay_spread is not None or bit_rate is not None or is_formula:
        raise ValueError("delay_spread, bit_rate and a formula need spacing or sample_rate")
    if is_formula and sample_rate:
        start = check.number("first_tone", first_tone, -1e15, 1e15)
        tones = start + sample_rate / size * np.arange(size)
        values = cleaned(parse.formula("snr_db", str(snr_db), "f", tones))
        snr = numbers("snr_db", values, most=MAX_TONES)
    elif first_tone:
        raise ValueError("first_tone is for an SNR that is a formula in f")

    sheet = Sheet("ofdm", f"OFDM with an FFT of {size}")
    sheet.section = "Cyclic prefix"
    taps = None if channel is None else parse.taps("channel", channel, size + 1)
    memory = 0 if taps is None else int(np.flatnonzero(taps)[-1])
    if delay_spread is not None and sample_rate:
        spread = check.number("delay_spread", delay_spread, 0, size / sample_rate)
        memory = max(memory, ceil(round(spread * sample_rate, 9)))
    if taps is not None or delay_spread is not None:
        sheet.add("memory", "channel memory", memory, "", "samples")
    profile = OfdmProfile.full(size, memory if cp_len is None else cp_len)
    if profile.cp_len < memory:
        sheet.notes.append("the prefix is too short, and the gains and the loading ignore the ISI.")
    period = _prefix(sheet, profile, sample_rate)

    gains = np.ones(size)
    if taps is not None:
        sheet.section = "The channel multiplies each tone by one gain"
        gains = sheet.add("tone_gains", "gains", profile.gains(taps), "H[k] = DFT(h)")
    curves = 3 if snr is not None else int(taps is not None)
    sheet.picture("tones", (9, 1.7 + 1.8 * curves), _pictures.ofdm)
    if sent is not None:
        _one_symbol(sheet, profile, sent, np.ones(1) if taps is None else taps, gains)
    if snr is not None:
        if len(snr) == 1:
            snr = np.maximum(snr + decibels(abs(gains) ** 2), -300)
        elif len(snr) > size or taps is not None:
            raise ValueError(f"snr_db must be one number, or without a channel up to {size}")
        _loading(sheet, snr, check.choice("method", method, METHODS), ser, gap, bit_rate, period)
    return Answer(sheet)


def is_frequency_formula(text: str) -> bool:
    return bool(re.search(r"(?<![a-z])f(?![a-z])", text, re.I))


def _prefix(sheet: Sheet, profile: OfdmProfile, sample_rate: float | None) -> float | None:
    size, stretch = profile.fft_len, profile.symbol_len / profile.fft_len
    sheet.add("fft_len", "useful samples", size, "N")
    sheet.add("cp_len", "prefix", profile.cp_len, "v")
    sheet.add("overhead", "overhead", profile.overhead, "v / N")
    kept = sheet.add("throughput_factor", "throughput kept", 1 / stretch, "N / (N + v)")
    energy = sheet.add("energy_factor", "energy of a symbol", stretch, "(N + v) / N")
    sheet.add("power_factor", "mean power", energy * kept, "energy N / (N + v)")
    sheet.add("bandwidth_factor", "bandwidth, at equal period", stretch, "(N + v) / N")
    sheet.add("loss_db", "loss in Eb/N0", decibels(stretch), "", "dB")
    if sample_rate is None:
        return None
    sheet.add("spacing", "tone spacing", sample_rate / size, "df", "Hz")
    sheet.add("sample_rate", "sample rate", sample_rate, "fs = N df", "Hz")
    sheet.add(
        "prefix_duration", "longest delay spread", profile.cp_len / sample_rate, "v / fs", "s"
    )
    period = profile.symbol_len / sample_rate
    return sheet.add("symbol_period", "symbol period", period, "T = (N + v) / fs", "s")


def _one_symbol(
    sheet: Sheet, profile: OfdmProfile, symbols: np.ndarray, taps: np.ndarray, gains: np.ndarray
) -> None:
    if len(symbols) != profile.fft_len:
        raise ValueError(
            f"symbols must be {profile.fft_len}, one for each tone; not {len(symbols)}"
        )
    sheet.section = "One OFDM symbol, after silence and without noise"
    sheet.add("symbols", "symbols", symbols, "X[k]")
    sent = cleaned(profile.modulate(symbols))
    formula = "x[n] = sum X[k] exp(j 2 pi n k / N) / sqrt(N)"
    sheet.add("block", "inverse DFT", sent[profile.cp_len :], formula)
    sheet.add("transmitted", "with the prefix", sent)
    received = sheet.add("received", "after the channel", cleaned(np.convolve(sent, taps)), "h * x")
    sheet.add("kept", "without the prefix", received[profile.cp_len : len(sent)], "y[n]")
    tones = cleaned(profile.demodulate(received[: len(sent)]))
    sheet.add("received_tones", "DFT", tones, "Y[k]")
    if (gains := cleaned(gains)).all():
        sheet.add("equalized", "one-tap equalizer", cleaned(tones / gains), "Y[k] / H[k]")
    else:
        sheet.notes.append("the channel has a null on a tone, which no equalizer can undo.")
    sheet.picture("symbol", (10, 5.5), _pictures.ofdm_symbol)


def _loading(
    sheet: Sheet,
    snr: np.ndarray,
    method: str,
    ser: float | None,
    gap: float | None,
    bit_rate: float | None,
    period: float | None,
) -> None:
    if bit_rate is not None and (ser is not None or gap is not None):
        raise ValueError("give one target: ser, gap or bit_rate")
    gaps = [] if gap is None else [check.number("gap", gap, 0.5, 40)]
    if gaps and ser is None:
        ser = 4 * float(theory.q((3 * gaps.pop()) ** 0.5))
    if bit_rate is not None and period:
        sheet.section = f"Bit loading ({method}) for a bit rate"
        line = DmtLoading.from_snr(snr, method, bit_rate=bit_rate, symbol_rate=1 / period)
    else:
        ser = check.number("ser", _USUAL_ERROR if ser is None else ser, 1e-30, 0.5)
        sheet.section = f"Bit loading ({method}) for a symbol error rate of {ser:g}"
        line = DmtLoading.from_snr(snr, method, symbol_error=ser)
        gaps.insert(0, sheet.add("gap", "SNR gap", snr_gap(ser), "G = Qinv(Pe / 4)^2 / 3"))
        sheet.add("gap_db", "in decibels", decibels(gaps[0]), "G", "dB")
        unrounded = float(tone_capacity(snr, gaps[0]).sum())
        sheet.add("unrounded_bits", "bits, not rounded", unrounded, "sum log2(1 + SNR / G)")
        _roundings(sheet, snr, gaps, period)
    sheet.add("total_bits", "bits per symbol", line.total_bits, "B")
    if period:
        sheet.add("bit_rate", "bit rate", line.total_bits / period, "B / T", "bit/s")
    worst = float(line.symbol_errors(snr).max())
    sheet.add("worst_ser", "highest SER of a tone", worst)
    counts = np.bincount(line.bits)
    sheet.add("tones_by_bits", "tones with 0, 1... bits", counts)
    sheet.table(
        "loading",
        "the powers, 1 on average, give all tones one margin",
        tone=range(len(snr)),
        snr_db=snr,
        bits=line.bits,
        power=line.powers,
    )
    if len(counts) > MAX_BITS:
        sheet.notes.append(f"a tone carries at most {MAX_BITS} bits.")


def _roundings(sheet: Sheet, snr: np.ndarray, gaps: list[float], period: float | None) -> None:
    bits = np.array([tone_capacity(snr, gap) for gap in gaps])
    floors = np.floor(bits).sum(axis=1).astype(int)
    sheet.table(
        "roundings",
        "the sum of log2(1 + SNR / G) at equal powers",
        gap=gaps,
        not_rounded=bits.sum(axis=1),
        to_nearest=bits.round().sum(axis=1).astype(int),
        rounded_down=floors,
        **({"bit_rate": floors / period} if period else {}),
    )
