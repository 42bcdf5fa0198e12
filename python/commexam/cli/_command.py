"""Command lines as people type them, and errors in their terms."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import click

from .._files import resolved
from . import _guard as guard
from ._output import plain, say

_NUMBERS = re.compile(r"(--[\w-]+=)?[-+\d.,:e \[]*[\d.,]", re.IGNORECASE)


class Spaced(click.ParamType):
    """A value that may have spaces in it without quotes, as in `--freq 915 MHz`."""

    #: Matches the words after a number that still belong to the value.
    goes_on: re.Pattern[str]


class Command(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        kinds = {flag: option.type for option in self.params for flag in option.opts}
        words: list[str] = []
        kind = None
        for word in args:
            if (
                isinstance(kind, Spaced)
                and _NUMBERS.fullmatch(words[-1])
                and kind.goes_on.fullmatch(word)
            ):
                words[-1] += f" {word}"
                continue
            if word.startswith("--"):
                kind = kinds.get(word.partition("=")[0])
            words.append(word)
        with _plain_errors():
            return super().parse_args(ctx, words)

    def invoke(self, ctx: click.Context) -> Any:
        """The library's errors name its `noise_variance`; here that is `--noise-variance`."""
        say_once = cache(say)
        try:
            with _plain_errors(), warnings.catch_warnings(), guard.whole_command():
                warnings.showwarning = lambda message, *_, **__: say_once(f"Warning: {message}")
                return super().invoke(ctx)
        except ValueError as error:
            flags = {option.name: option.opts[0] for option in self.params}
            name = r"(?<!\S)[a-z\d]+(_[a-z]+)+(?=[,;:]?(\s|$))"
            raise ValueError(re.sub(name, lambda m: flags.get(m[0], m[0]), str(error))) from None


@contextmanager
def _plain_errors() -> Iterator[None]:
    """An error may quote a file's name or contents, which must not steer the terminal."""
    try:
        yield
    except click.ClickException as error:
        error.message = plain(error.message)
        raise
    except (ValueError, OSError) as error:
        if (text := plain(str(error))) == str(error):
            raise
        raise (ValueError if isinstance(error, ValueError) else OSError)(text) from None


class InputFile(click.Path):
    """A file that exists, as a `Path`. A shell leaves `~` in a quoted name, or on Windows."""

    def __init__(self) -> None:
        super().__init__(exists=True, dir_okay=False, path_type=Path)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return super().convert(resolved(value), param, ctx)
