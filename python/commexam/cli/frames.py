"""commexam frames"""

import json

import click

from ..io import ends
from ..modem import Frame, Mode
from . import _options as options
from ._graph import run_chain
from ._output import say
from ._tally import Tally


@click.command("frames")
@options.source
@options.mode(receiving=True)
@click.option("--all", "failed_too", is_flag=True, help="Also print the frames that fail.")
@options.timeout
@options.sample_format
@click.option("--json", "as_json", is_flag=True, help="Print one JSON list instead of lines.")
def command(
    source: str,
    mode: Mode,
    failed_too: bool,
    timeout: float,
    sample_format: str | None,
    as_json: bool,
) -> None:
    """Print a JSON line for each frame whose check passes."""
    from ..blocks import packet_receiver
    from ..io.flow import reader_source

    tally, printed = Tally(), 0

    def show(frame: Frame) -> None:
        nonlocal printed
        tally.add(frame)
        if frame.ok or failed_too:
            line = json.dumps({**frame.report(), "hex": (frame.payload + frame.trailer).hex()})
            click.echo(f"{',' if printed else '['}{line}" if as_json else line)
            printed += 1

    with ends.open_reader(source, sample_format) as reader:
        blocks = reader_source(reader, timeout), packet_receiver(mode, on_frame=show)
        try:
            run_chain(*blocks, watch=lambda: False)
        finally:
            if as_json:
                click.echo("]" if printed else "[]")
    say(tally.line())
