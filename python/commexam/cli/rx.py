"""commexam rx"""

from contextlib import closing
from itertools import chain, islice
from pathlib import Path
from typing import Any

import click

from ..io import ends
from ..io.transfer.inbox import Inbox
from ..modem import Frame, Mode
from . import _options as options
from ._graph import run_chain
from ._output import progress, report, say
from ._tally import Tally

_MOST_LISTED = 10_000


@click.command("rx")
@options.source
@click.option("--out", required=True, type=click.Path(path_type=Path), help="The file to write.")
@options.mode(receiving=True)
@options.timeout
@options.sample_format
@options.as_json
def command(
    source: str, out: Path, mode: Mode, timeout: float, sample_format: str | None, as_json: bool
) -> None:
    """Receive a file. It is written only when its hash matches.

    Until then, what has arrived is kept beside it in a .partial file, and a later run with the
    same --out fills the gaps.
    """
    from ..blocks import packet_receiver
    from ..io.flow import reader_source

    ends.refuse_same_file(source, out)
    inbox, tally, complete = Inbox(out), Tally(), False

    def take(frame: Frame) -> None:
        if not inbox.is_complete:
            tally.add(frame)
            if frame.ok:
                inbox.add(frame.payload)

    def watch() -> bool:
        bar.set_postfix_str(tally.line(), refresh=False)
        if inbox.best is not None:
            bar.total = inbox.best.identity.size
        bar.update(inbox.best.spans.total - bar.n if inbox.best else 0)
        return inbox.is_complete

    with closing(inbox), ends.open_reader(source, sample_format) as reader:
        blocks = reader_source(reader, timeout), packet_receiver(mode, on_frame=take)
        try:
            with progress(f"from {source}") as bar:
                run_chain(*blocks, watch=watch)
            if inbox.best is not None and inbox.is_complete:
                inbox.best.assemble()
                complete = True
        except OSError as error:
            say(f"Error: {error}")
    result = {"complete": complete, **tally.summary(), **_state(inbox, complete)}
    outcome = f"Wrote {out}, {result['bytes']} bytes" if complete else _shortfall(inbox)
    if as_json and not complete:
        say(f"{outcome}.")
    report(result, f"{outcome}. {tally.line()}.", as_json)
    raise SystemExit(0 if complete else 1)


def _state(inbox: Inbox, complete: bool) -> dict[str, Any]:
    best, runs = inbox.best, list(inbox.missing())
    return {
        "bytes": best and best.identity.size,
        "frames_ignored": inbox.ignored,
        "frames_missing": best and sum(map(len, runs)),
        "missing": list(islice(chain(*runs), _MOST_LISTED)),
        "partial": str(best.path) if best and not complete and best.path.exists() else None,
    }


def _shortfall(inbox: Inbox) -> str:
    if inbox.best is None:
        return "No frame of a file arrived"
    if inbox.is_complete:
        return "The file was not written"
    runs = list(islice(inbox.missing(), 21))
    names = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:20]]
    return (
        f"Incomplete: missing frames {', '.join(names)}{' and more' if len(runs) > 20 else ''}. "
        f"The rest is kept in {inbox.best.path}; send the file again to fill the gaps"
    )
