"""commexam examples"""

import shutil
from pathlib import Path

import click

from .._files import resolved
from ._command import Command
from ._output import plain

_PACKAGE = Path(__file__).resolve().parents[1]
#: Where pip puts them, and where a checkout has them.
_PLACES = _PACKAGE / "examples", _PACKAGE.parents[1] / "examples"


@click.command("examples", cls=Command)
@click.argument("folder", default="commexam-examples")
def command(folder: str) -> None:
    """Copy the notebooks, flowgraphs and scripts into a new FOLDER."""
    if (source := next(filter(Path.is_dir, _PLACES), None)) is None:
        raise OSError("CMake has installed the examples in share/gnuradio/examples/commexam")
    if (target := resolved(folder)).exists():
        raise OSError(f"{folder} exists: name a new folder, so that none of your work is replaced")
    shutil.copytree(source, target, ignore=shutil.ignore_patterns("__pycache__"))
    click.echo(
        plain(f"The course is in {target / 'notebooks'}, the flowgraphs in {target / 'grc'}.")
    )
