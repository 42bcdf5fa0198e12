"""What every topic of `commexam design` shares."""

import functools
from collections.abc import Callable
from typing import Any

import click

from ..lab import design
from ..plot._figures import checked_ending
from . import _guard as guard
from . import _options as options
from ._command import Command
from ._numbers import BitRate, Level, Quantity
from ._output import plain

HERTZ = Quantity("Hz")
SAMPLE_RATE = Quantity("Hz", "S/s", "sps")
SYMBOL_RATE = Quantity("Bd", "baud", "Hz", "S/s", "sps")
BIT_RATE = BitRate("bit/s", "bps", "b/s")
SECONDS = Quantity("s")
LEVEL = Level("dB")


def topic(calculator: Callable[..., design.Answer]) -> click.Command:
    """A subcommand that passes on the options that are given, and prints the answer."""

    @functools.wraps(calculator)
    def run(
        as_json: bool, plot: str | None, picture: str | None, whole: bool, **given: Any
    ) -> None:
        if plot is not None:
            checked_ending(plot)
        elif picture is not None:
            raise ValueError("--picture needs --plot FILE")
        guard.writes("--plot", plot)
        answer = calculator(**{name: value for name, value in given.items() if value is not None})
        text = answer.to_json() if as_json else answer.to_text(None) if whole else str(answer)
        click.echo(plain(text))
        if plot is not None:
            answer.plot(plot, picture)

    command = click.command(calculator.__name__.replace("_", "-"), cls=Command)(run)
    click.option("--all", "whole", is_flag=True, help="Do not shorten long tables.")(command)
    click.option("--plot", metavar="FILE", help="Draw a .png, .svg or .pdf file.")(command)
    click.option("--picture", metavar="NAME", help="Draw only this of the pictures.")(command)
    return options.as_json(command)
