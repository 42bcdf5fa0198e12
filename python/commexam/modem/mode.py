"""What every modem mode offers, whatever its waveform."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from .. import _checks as check
from .. import framing
from ..chain.chain import Chain, as_chain
from ..chain.reading import is_open
from ..sync.burst import BurstReceiver
from ..sync.parallel import ParallelReceiver
from ..sync.recovery import RecoveringReceiver

#: Each makes its mode from keyword options. The waveforms build on `Mode`, so `catalogue` fills it.
MODES: dict[str, Callable[..., "Mode"]] = {}
#: It also puts here what makes a mode of a chain.
OF_CHAIN: list[Callable[..., "Mode"]] = []
MAX_WORKERS = 16


class Mode(ABC):
    """A waveform, a modulation and a code. `Mode.named` gives one.

    >>> from gnuradio import commexam as cx
    >>> mode = cx.Mode.named("16qam-1/2")
    >>> mode.receiver()(mode.transmit(b"hi"))[0].payload
    b'hi'
    """

    name: str
    #: The longest payload, in bytes.
    max_payload: int
    #: Samples per symbol: the unit of `max_offset`, and of offsets in link tests.
    samples_per_symbol: float
    #: The largest carrier offset that the receiver finds, in cycles per sample.
    max_offset: float
    _options: dict[str, Any]

    def __repr__(self) -> str:
        return f"<Mode {self.name}>"

    @staticmethod
    def named(name: str | Chain, **options: Any) -> "Mode":
        """`options` are those of the mode's waveform, such as `sps` and `rolloff`.

        An option that is None keeps its default. A `Chain`, or its text with bars, gives packets of
        that chain in the stream link.
        """
        if isinstance(name, Chain) or (isinstance(name, str) and (is_open(name) or ".py:" in name)):
            return OF_CHAIN[0](as_chain(name), **options)
        make = MODES[check.choice("mode", name, MODES)]
        given = {option: value for option, value in options.items() if value is not None}
        known = inspect.signature(make).parameters
        for option in given.keys() - known.keys():
            raise ValueError(f"mode {name} has no option {option}; it has: {', '.join(known)}")
        mode = make(**given)
        changed = {key: value for key, value in given.items() if value != known[key].default}
        mode._options = changed  # noqa: SLF001, RUF100
        return mode

    @staticmethod
    def names() -> list[str]:
        return list(MODES)

    def transmit(self, payload: bytes) -> np.ndarray:
        """One whole burst, of mean power 1 or less; bursts may follow each other directly."""
        return self._transmit(checked_payload(self, payload))

    def receiver(self, workers: int = 1) -> RecoveringReceiver | ParallelReceiver:
        """A new receiver for this mode and all others of the same waveform.

        With several `workers`, that many processes share each long chunk.
        """
        workers = check.integer("workers", workers, 1, MAX_WORKERS)
        own = RecoveringReceiver(self._burst_receiver)
        if workers == 1:
            return own
        return ParallelReceiver(own, partial(_warm_receiver, self.name, self._options), workers)

    def _remade(self, options: dict[str, Any]) -> "Mode":
        return Mode.named(self.name, **options)

    def _siblings(self) -> list["Mode"]:
        """The modes that its receiver also takes."""
        names = (name for name in MODES if type(Mode.named(name)) is type(self))
        return [Mode.named(name, **self._options) for name in names]

    def _burst_receiver(self) -> BurstReceiver[Any]:
        raise NotImplementedError

    @abstractmethod
    def _transmit(self, payload: bytes) -> np.ndarray: ...


def warm_up(mode: Mode, everything: bool = False) -> None:
    """Compile or load the kernels now, so that a radio does not overflow meanwhile.

    `everything` adds those that only other modes of the waveform, or a bad channel, call for.
    """
    modes = mode._siblings() if everything else [mode]  # noqa: SLF001, RUF100
    bursts = [each.transmit(bytes(min(300, each.max_payload))) for each in modes]
    if everything:
        multipath = bursts[0] + np.complex64(0.3) * np.roll(bursts[0], 2)
        inverts_midway = np.where(np.arange(len(multipath)) < 0.7 * len(multipath), 1, -1)
        spur = 0.3 * 1j ** np.arange(len(multipath))
        bursts += [multipath, multipath * inverts_midway + spur]
    mode.receiver()(np.pad(np.concatenate(bursts), 2000))
    if everything or mode.name.endswith("-1/2"):  # Clean bursts skip the Viterbi algorithm.
        code = framing.PayloadCode(framing.terminated_code())
        for length in (0, 300) if everything else (300,):
            code.decode(np.ones(code.code_bits(length), np.float32), length)


def _warm_receiver(name: str, options: dict[str, Any]) -> Any:
    """For a helper process, whose kernels are not loaded yet."""
    warm_up(mode := Mode.named(name, **options))
    return mode.receiver()


def with_options(mode: Mode, **options: Any) -> Mode:
    return mode._remade(changed_options(mode) | options)  # noqa: SLF001, RUF100


def changed_options(mode: Mode) -> dict[str, Any]:
    """The options that were given other values than their defaults."""
    return mode._options  # noqa: SLF001, RUF100 - without the underscore it would be public


def checked_payload(mode: Mode, payload: bytes) -> bytes:
    if not isinstance(payload, bytes | bytearray | memoryview):
        raise TypeError(f"payload must be bytes, not {type(payload).__name__}")
    payload = bytes(payload)
    if len(payload) > mode.max_payload:
        raise ValueError(f"payload must be 0 to {mode.max_payload} bytes, not {len(payload)}")
    return payload
