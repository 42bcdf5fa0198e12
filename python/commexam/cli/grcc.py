"""commexam grcc"""

import subprocess

import click

from .._python import running_code
from . import _companion as companion

_PASS_ON = {"ignore_unknown_options": True, "help_option_names": []}


@click.command("grcc", context_settings=_PASS_ON)
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED)
def command(arguments: tuple[str, ...]) -> None:
    """Turn flowgraphs into Python programs: GNU Radio's grcc, with our blocks.

    The system's own grcc runs on a Python that cannot import from a venv.
    """
    from gnuradio import gr  # noqa: F401 - without it, fail in one line

    compiler = running_code("from gnuradio.grc.compiler import main; main()")
    raise SystemExit(subprocess.call([*compiler, *arguments], env=companion.environment()))
