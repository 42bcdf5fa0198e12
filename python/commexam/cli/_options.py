"""Options that several commands share."""

import functools
from collections.abc import Callable
from typing import Any

import click

from ..modem import Mode

Command = Callable[..., Any]

as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")
source = click.option(
    "--from", "source", required=True, metavar="END", help="A recording, - or zmq:tcp://HOST:PORT."
)
target = click.option(
    "--to", "target", required=True, metavar="END", help="A recording, - or zmq:tcp://HOST:PORT."
)
sample_format = click.option(
    "--format", "sample_format", metavar="FORMAT", help="The format of a recording, such as cs16."
)
pass_tags = click.option(
    "--pass-tags", is_flag=True, help="Write for a gr-zeromq source that has Pass Tags on."
)
timeout = click.option(
    "--timeout",
    type=click.FloatRange(0),
    default=10,
    show_default=True,
    help="End after so many seconds without samples, once some have come; 0: never.",
)
mode_name = click.option(
    "--mode",
    default="qpsk-1/2",
    show_default=True,
    metavar="MODE",
    help=f"One of: {', '.join(Mode.names())}.",
)

_WAVEFORM = {
    "sps": click.option("--sps", type=int, help="Samples a symbol.  [default: the mode's]"),
    "rolloff": click.option("--rolloff", type=float, help="Of the pulse.  [default: 0.35]"),
}
_RECEIVER = {
    "equalizer": click.option("--equalizer", metavar="KIND", help="mmse (the default), zf or dfe."),
    "max_offset": click.option(
        "--max-offset", type=float, help="How far to search for the carrier, in cycles a sample."
    ),
}


def mode(receiving: bool) -> Callable[[Command], Command]:
    """Gives a command `--mode` and the options of a mode, as one argument: a `Mode`."""
    options = _WAVEFORM | _RECEIVER if receiving else _WAVEFORM

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_mode(mode: str, **arguments: Any) -> Any:
            chosen = {name: arguments.pop(name) for name in options}
            return command(mode=Mode.named(mode, **chosen), **arguments)

        decorated: Command = with_mode
        for option in (*reversed(options.values()), mode_name):
            decorated = option(decorated)
        return decorated

    return decorate
