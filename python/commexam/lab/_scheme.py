"""A scheme: what is sent, through which channel, and how it is received."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from ..chain import Chain
from ..chain.adapters import CODES, MODULATIONS, name_of
from ..chain.options import Options
from ..chain.reading import is_open
from ..chain.user_code import StageError
from ..modem import Mode
from ..modulation import Constellation
from ._setup import TRIAL_DB, Setup

RATES = ("ber", "ser", "fer")


class Scheme:
    """What `ber` measures: a chain, and a channel. `Scheme.named` takes the text form.

    Args:
        modulation: a whole `Chain`; or a `Constellation` or its name, a `TcmCode`, a `Dpsk`, a
            `Cpm`, an `Fsk`, a `PartialResponse` or a `Mode`.
        code: a `ConvolutionalCode`, `BlockCode`, `ReedSolomonCode`, `TurboCode`, `LdpcCode` or
            `PolarCode`.
        receiver: `"zf"`, `"mmse"`, `"dfe"`, `"mlse"`, `"ofdm"`, `"rake"` or `"oqpsk"`; for CPM
            and FSK, `"coherent"` or `"noncoherent"`.
        name: what tables and plots call it.
        options: `channel` (a name such as `"rayleigh"`, a `Fading`, or a saved file), `taps` (or
            `echoes`), `diversity`, and those of the parts, such as `iterations` or `ntaps`. An
            error lists those that apply.

    >>> Scheme.named("qpsk-rayleigh:diversity=2").theory(10).round(5).item()
    0.00553
    """

    name: str

    def __init__(
        self,
        modulation: Any = "bpsk",
        code: Any = None,
        receiver: str | None = None,
        *,
        name: str | None = None,
        **options: Any,
    ) -> None:
        if isinstance(modulation, str):
            modulation = Constellation.named(modulation)
        if not isinstance(modulation, (*MODULATIONS, Mode, Chain)):
            raise TypeError(
                "modulation must be a Chain, Constellation, TcmCode, Dpsk, Cpm, Fsk, "
                f"PartialResponse or Mode, not {modulation!r}; put your own stages in a Chain"
            )
        if code is not None and not isinstance(code, CODES):
            raise TypeError(
                "code must be a ConvolutionalCode, BlockCode, ReedSolomonCode, TurboCode, "
                f"LdpcCode or PolarCode (a TcmCode is a modulation), not {code!r}"
            )
        words = (_word(part) for part in (modulation, code, receiver) if part is not None)
        self.name = "-".join(words) if name is None else str(name)
        self._remake = partial(Scheme, modulation, code, receiver, name=self.name, **options)
        with _blamed_on(self.name):
            if not isinstance(modulation, Chain):
                self._setup = Setup.of_parts(modulation, code, receiver, Options(options))
            elif code is None and receiver is None:
                self._setup = Setup.of_chain(modulation, Options(options))
            else:
                raise ValueError("a Chain takes no further code or receiver: make them its stages")

    @classmethod
    def named(cls, scheme: str, /, *, name: str | None = None, **options: Any) -> Scheme:
        """Such as `"qpsk-3/4"`, `"8psk-tcm:states=16"`, `"rs | 1/2 | qpsk"` or
        `"modem-qpsk-1/2"`.
        """
        made = cls.__new__(cls)
        with _blamed_on(scheme):
            setup, own_name = Setup.named(scheme, options)
        vars(made).update(_setup=setup, name=str(own_name or (scheme if name is None else name)))
        vars(made)["_remake"] = partial(_named_with, scheme, made.name, options)
        return made

    def __repr__(self) -> str:
        return f"<Scheme {self.name} over {self.channel}>"

    @property
    def channel(self) -> str:
        """The channel, in words."""
        return str(self._setup.medium)

    @property
    def frame_bits(self) -> int:
        """The message bits in a frame, the unit in which errors are counted."""
        return self._setup.link.frame_bits

    def theory(self, ebn0_db: ArrayLike, rate: str = "ber") -> np.ndarray | None:
        """The `"ber"`, `"ser"` or `"fer"` in theory; None if there is no formula."""
        decibels = check.vector("ebn0_db", np.ravel(ebn0_db), float, 1, 1 << 16)
        predicted = self._setup.theory(decibels).get(check.choice("rate", rate, RATES))
        return predicted.values.reshape(np.shape(ebn0_db))[()] if predicted else None

    def theory_kind(self, rate: str = "ber") -> str | None:
        """`"exact"`, `"upper bound"`, `"lower bound"` or `"approximation"`."""
        predicted = self._setup.theory(np.array([TRIAL_DB])).get(check.choice("rate", rate, RATES))
        return predicted.kind if predicted else None


def setup_of(scheme: Scheme) -> Setup:
    """The parts of a scheme that `ber` and `bert` use. An attribute would make them public."""
    return scheme._setup  # noqa: SLF001, RUF100


def with_option(scheme: Scheme, name: str, value: Any) -> Scheme:
    """The scheme with that option changed, or added."""
    other = scheme._remake(**{name: value})  # noqa: SLF001, RUF100
    other.name = scheme.name
    return other


def _named_with(text: str, name: str, options: dict[str, Any], /, **changes: Any) -> Scheme:
    """A short form's own options overrule those that are given beside it."""
    own = "" if is_open(text) else "".join(f":{key}={value!r}" for key, value in changes.items())
    return Scheme.named(text + own, name=name, **options | changes)


def as_scheme(value: Any, **options: Any) -> Scheme:
    """What `ber` takes: a scheme, a chain, a name, a modulation, or a code for BPSK."""
    if isinstance(value, Scheme):
        if options:
            raise ValueError(f"give {', '.join(options)} to the Scheme itself")
        return value
    if isinstance(value, str):
        return Scheme.named(value, **options)
    return Scheme(code=value, **options) if isinstance(value, CODES) else Scheme(value, **options)


@contextmanager
def _blamed_on(name: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        kind = StageError if isinstance(error, StageError) else ValueError
        raise kind(f"scheme {name}: {error}") from error.__cause__


def _word(part: Any) -> str:
    if isinstance(part, Mode):
        return f"modem-{part.name}"
    return (
        part if isinstance(part, str) else part.name if isinstance(part, Chain) else name_of(part)
    )
