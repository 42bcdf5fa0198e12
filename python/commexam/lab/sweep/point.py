"""One measured point of an error-rate curve."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Point:
    """One scheme at one Eb/N0. Without errors `ber` is 0, and `ber_high` the upper bound.

    >>> from gnuradio.commexam import lab
    >>> round(lab.ber("bpsk", 0, workers=1).points[0].theory, 4)
    0.0786
    """

    scheme: str
    channel: str
    ebn0_db: float
    ber: float
    ber_low: float
    ber_high: float
    bits: int
    errors: int
    #: The bit error rate in theory, or None if there is no formula.
    theory: float | None
    #: `"exact"`, `"upper bound"`, `"lower bound"` or `"approximation"`.
    theory_kind: str | None
    fer: float
    fer_low: float
    fer_high: float
    frames: int
    frame_errors: int
    fer_theory: float | None
    fer_theory_kind: str | None
    #: Symbol errors are counted only without a code.
    ser: float | None
    ser_theory: float | None
    ser_theory_kind: str | None
    #: In a sweep over another option than Eb/N0, its value.
    varied: float | None = None
    #: In a sweep over Es/N0, that.
    esn0_db: float | None = None
