"""commexam grc"""

import os
import subprocess

import click

from .._python import running_module
from . import _companion as companion
from ._command import Command


@click.command("grc", cls=Command)
@click.argument("flowgraphs", nargs=-1, type=click.Path(exists=True, dir_okay=False))
def command(flowgraphs: tuple[str, ...]) -> None:
    """Open GNU Radio Companion with our blocks, and FLOWGRAPHS in it.

    While it is open, any kernels that are not yet compiled are compiled in the background.
    """
    from gnuradio import gr  # noqa: F401 - without it, fail in one line

    from ..jit.precompile import compiling, cores, recipes

    environment = companion.environment()
    if not companion.has_display():
        if companion.has_gtk():
            raise OSError("Companion needs a display; over SSH, log in with ssh -X")
        raise OSError(f"Companion needs GTK 3 (Debian and Ubuntu: {companion.GTK_PACKAGES})")
    # Companion runs flowgraphs with its own interpreter, which must be the one that has us.
    arguments = [*running_module("gnuradio.grc"), *map(os.path.abspath, flowgraphs)]
    with subprocess.Popen(arguments, env=environment) as window:
        try:
            with compiling((each for each in recipes() if not each.is_compiled()), cores()):
                raise SystemExit(window.wait())
        finally:
            window.terminate()
