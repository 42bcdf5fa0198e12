"""Confidence intervals of error rates. Frames are independent; the bits in one are not."""

from scipy import special

from ..links.link import Tally


def binomial(events: float, trials: float, confidence: float) -> tuple[float, float]:
    """Clopper and Pearson's interval; with no events, the one-sided upper bound."""
    if not events:
        return 0.0, float(-special.expm1(special.log1p(-confidence) / trials))
    tail = (1 - confidence) / 2
    high = special.betaincinv(events + 1, trials - events, 1 - tail) if events < trials else 1
    return float(special.betaincinv(events, trials - events + 1, tail)), float(high)


def bursty(tally: Tally, frame_bits: int, burst: int, confidence: float) -> tuple[float, float]:
    """The interval of the bit error rate, after Korn and Graubard.

    It is that of as many independent bits as would vary as much as the frames did. Where they
    show no spread, errors are taken to come `burst` at a time; and since a few bad frames may
    all be mild ones, their spread is judged as if one more had `burst` errors.
    """
    frames, bits = tally.frames, tally.frames * frame_bits
    rate = tally.bit_errors / bits
    spread = frames * tally.squares - tally.bit_errors**2
    if spread <= 0:
        worth = bits / burst
    else:
        quantile = (1 + confidence) / 2
        doubt = (special.stdtrit(frames - 1, quantile) / special.ndtri(quantile)) ** 2
        together = (tally.squares + burst**2) / (tally.bit_errors + burst)
        doubt *= max(1, together * tally.bit_errors / tally.squares)
        variance = spread / (frames - 1) / bits**2
        worth = min(bits, max(frames, rate * (1 - rate) / variance / doubt))
    return binomial(rate * worth, worth, confidence)
