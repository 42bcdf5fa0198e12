"""Results go to standard output, and everything else to standard error."""

import json
import sys
from typing import Any

import click
from tqdm import tqdm


def say(message: str) -> None:
    with tqdm.external_write_mode(sys.stderr):
        click.echo(message, err=True)


def progress(label: str, total: int | None = None, unit: str = "B") -> tqdm:
    """A bar on a terminal; in a log, an update every few seconds."""
    interval = 0.2 if sys.stderr.isatty() else 5
    return tqdm(
        desc=label, total=total, unit=unit, unit_scale=True, mininterval=interval, miniters=0
    )


def report(result: dict[str, Any], text: str, as_json: bool, aside: bool = False) -> None:
    """`aside` is for a command whose standard output carries samples."""
    click.echo(json.dumps(result) if as_json else text, err=aside)
