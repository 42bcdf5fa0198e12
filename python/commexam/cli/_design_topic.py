"""What every topic of `commexam design` shares."""

import functools
from collections.abc import Callable, Sequence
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
_OF_OUTPUT = ("as_json", "plot", "picture", "whole", "out", "overwrite")


def topic(calculator: Callable[..., design.Answer]) -> click.Command:
    """A subcommand that passes on the options that are given, and prints the answer."""

    @functools.wraps(calculator)
    def run(
        as_json: bool,
        plot: str | None,
        picture: str | None,
        whole: bool,
        out: str | None,
        overwrite: bool,
        **given: Any,
    ) -> None:
        if plot is not None:
            checked_ending(plot)
        elif picture is not None:
            raise ValueError("--picture needs --plot FILE")
        guard.writes("--plot", plot)
        guard.writes("--out", out)
        answer = calculator(**_given(given))
        if out is not None:
            answer.save(out, None if whole else 32, overwrite)
        text = answer.to_json() if as_json else answer.to_text(None) if whole else str(answer)
        click.echo(plain(text))
        if plot is not None:
            answer.plot(plot, picture)

    command = click.command(calculator.__name__.replace("_", "-"), cls=Command)(run)
    click.option("--all", "whole", is_flag=True, help="Do not shorten long tables.")(command)
    click.option("--plot", metavar="FILE", help="Draw a .png, .svg or .pdf file.")(command)
    click.option("--picture", metavar="NAME", help="Draw only this of the pictures.")(command)
    click.option("--out", metavar="FILE", help="Write a .md, .tex or .pdf document.")(command)
    click.option("--overwrite", is_flag=True, help="Let --out replace files.")(command)
    return options.as_json(command)


def solved(command: Any, words: Sequence[str]) -> design.Answer:
    """The answer of a topic to these arguments, with nothing printed."""
    with command.make_context(command.name, list(words)) as context:
        given = {name: value for name, value in context.params.items() if name not in _OF_OUTPUT}
        return command.callback.__wrapped__(**_given(given))


def _given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}
