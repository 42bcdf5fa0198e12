"""Options that several commands share."""

import dataclasses
import functools
import re
from collections.abc import Callable, Iterable
from typing import Any

import click

from ..io.raw import USUAL_NAMES
from ..io.settings import Settings
from ..modem import Mode
from ..modem.mode import MAX_WORKERS
from ..text import units as units
from . import _guard as guard
from ._command import Spaced

Callback = Callable[..., Any]


class Bounded(Spaced):
    """A number with or without its unit."""

    def __init__(self, unit: str, low: float, high: float) -> None:
        self.name, self._unit, self._low, self._high = unit.upper(), unit, low, high
        self.goes_on = re.compile(r"[kmg]?(hz|sps|s/s)" if unit == "Hz" else unit, re.IGNORECASE)

    def convert(self, value: Any, param: Any, ctx: Any) -> float:
        text = str(value)
        try:
            number = units.hertz(text) if self._unit == "Hz" else units.in_unit(text, self._unit)
        except ValueError as error:
            self.fail(str(error))
        if not self._low <= number <= self._high:
            self.fail(f"must be {self._low:g} to {self._high:g} {self._unit}, not {text}")
        return number


_STREAM_HELP = "A recording, -, zmq:tcp://HOST:PORT (zmq-pub: or zmq-sub: for PUB/SUB)"
END_HELP = f"{_STREAM_HELP}, audio:[DEVICE], soapy:driver=NAME or uhd:ARGS."
RATE = Bounded("Hz", 1, 1e10)

as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")
source = click.option("--from", "source", required=True, metavar="END", help=END_HELP)
target = click.option("--to", "target", required=True, metavar="END", help=END_HELP)
stream_source = click.option(
    "--from", "source", required=True, metavar="END", help=f"{_STREAM_HELP}."
)
stream_target = click.option(
    "--to", "target", required=True, metavar="END", help=f"{_STREAM_HELP}."
)
sample_format = click.option(
    "--format",
    "sample_format",
    metavar="FORMAT",
    help=f"A recording's format, if its ending does not tell: {', '.join(USUAL_NAMES)}, sigmf, "
    "wav or wav-mono.",
)
sample_rate = click.option(
    "--sample-rate",
    type=RATE,
    help="The modem's rate, the same at both ends.  "
    "[default: a recording's own; 1M on a radio; 8k on a sound card]",
)
pass_tags = click.option(
    "--pass-tags", is_flag=True, help="Write for a gr-zeromq source that has Pass Tags on."
)
backoff = click.option(
    "--backoff",
    type=Bounded("dB", -20, 100),
    help="How far the peaks lie below full scale.  [default: 3 for a device or integer samples]",
)
max_offset = click.option(
    "--max-offset",
    type=Bounded("Hz", 0, 1e10),
    help="How far to search for the carrier, such as 100k; up to 0.5 is in cycles per sample.",
)
timeout = click.option(
    "--timeout",
    type=click.FloatRange(0),
    metavar="SECONDS",
    help="End after this long without samples, or on a radio or sound card without a frame. "
    "0 waits for ever.  [default: 10, counted from the first samples or frame]",
)
mode_name = click.option(
    "--mode",
    default="qpsk-1/2",
    show_default=True,
    metavar="MODE",
    help=f"A chain such as 'rs | 1/2 | mine.py:Mapper', or one of: {', '.join(Mode.names())}.",
)

_SETTINGS = [
    sample_format,
    sample_rate,
    click.option(
        "--freq",
        type=Bounded("Hz", 0, 1e12),
        help="The centre of the signal, such as 915M. A radio needs it, and so does mono WAV.  "
        "[default: 4k on a sound card]",
    ),
    click.option(
        "--gain", type=Bounded("dB", -200, 200), help="A radio's gain.  [default: a low one]"
    ),
    click.option("--antenna", metavar="NAME", help="A radio's port, such as TX/RX."),
    click.option(
        "--ppm", type=Bounded("ppm", -1000, 1000), help="How much too fast a radio's clock runs."
    ),
    click.option(
        "--device-rate", type=RATE, help="The rate of the device or recording, which is resampled."
    ),
    click.option(
        "--lo-offset",
        type=Bounded("Hz", -1e10, 1e10),
        help="How far the signal lies above the centre of the radio or recording.  "
        "[default: on a radio, clear of its DC spike]",
    ),
]
_WAVEFORM = {
    "sps": click.option("--sps", type=int, help="Samples per symbol.  [default: the mode's]"),
    "rolloff": click.option("--rolloff", type=float, help="The RRC roll-off.  [default: 0.35]"),
}
_RECEIVER = {
    "equalizer": click.option(
        "--equalizer", metavar="KIND", help="mmse, zf or dfe.  [default: mmse]"
    ),
}
_LISTENING = {
    "max_offset": max_offset,
    "timeout": timeout,
    "workers": click.option(
        "--workers",
        type=click.IntRange(1, MAX_WORKERS),
        default=1,
        show_default=True,
        help="How many processes share the receiving, for a fast radio.",
    ),
    "record": click.option(
        "--record",
        metavar="FILE",
        help="Save the modem's samples. In SigMF, the frames are annotated.",
    ),
    "annotate": click.option(
        "--annotate", is_flag=True, help="Add the frames to the SigMF recording that is read."
    ),
}


def _gathered(
    argument: str, make: Callable[..., Any], names: Iterable[str], options: Iterable[Callable]
) -> Callable[[Callback], Callback]:
    """Gives a command `options`, and in place of their `names` one argument made from them."""

    def decorate(command: Callback) -> Callback:
        @functools.wraps(command)
        def gather(**arguments: Any) -> Any:
            made = make(**{name: arguments.pop(name) for name in names})
            return command(**{argument: made}, **arguments)

        decorated: Callback = gather
        for option in reversed(list(options)):
            decorated = option(decorated)
        return decorated

    return decorate


def _mode(mode: str, **chosen: Any) -> Mode:
    with guard.opened_by("--mode"):
        return Mode.named(mode, **chosen)


def _listener(source: str, mode: str, **given: Any) -> Any:
    from ._listener import Listener  # It needs GNU Radio, which --help does not.

    end = Settings(**{name: given.pop(name) for name in _FIELDS})
    return Listener(source, end, mode, {name: given.pop(name) for name in _TUNABLE}, **given)


_FIELDS = [field.name for field in dataclasses.fields(Settings)]
_TUNABLE = _WAVEFORM | _RECEIVER

#: The argument `settings`: a `Settings`.
settings = _gathered("settings", Settings, _FIELDS, _SETTINGS)
#: The argument `mode`: a `Mode` to transmit in.
mode = _gathered(
    "mode",
    _mode,
    ["mode", *_WAVEFORM],
    [mode_name, *_WAVEFORM.values()],
)
#: The argument `listener`: a `Listener`.
listener = _gathered(
    "listener",
    _listener,
    ["source", "mode", *_TUNABLE, *_LISTENING, *_FIELDS],
    [source, mode_name, *_TUNABLE.values(), *_LISTENING.values(), *_SETTINGS],
)
