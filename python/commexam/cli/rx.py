"""commexam rx"""

import os
from contextlib import closing
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

import click

from .._files import resolved
from ..io.transfer.inbox import Inbox
from ..modem import Frame
from . import _guard as guard
from . import _options as options
from ._command import Command
from ._output import progress, report, say

if TYPE_CHECKING:
    from ._listener import Listener

_MOST_LISTED = 10_000
_LIVE_LINE = "{percentage:3.0f}% {n_fmt}B{postfix}"  # The figures leave no room for a bar.


@click.command("rx", cls=Command)
@click.option("--out", required=True, type=click.Path(), help="The file to write.")
@options.listener
@options.as_json
def command(listener: "Listener", out: str, as_json: bool) -> None:
    """Receive a file. It is written only when its hash matches.

    Until then, what has arrived is kept beside it in a .partial file, and a later run with the
    same --out fills the gaps.
    """
    if out == "-":
        raise ValueError("--out cannot be standard output: a file is checked before it is written")
    if out.endswith((os.sep, "/")):
        raise ValueError(f"--out must name a file, not the folder {out}")
    guard.writes("--out", out)
    inbox, complete, failed = Inbox(resolved(out)), False, False

    def take(frame: Frame) -> None:
        if not inbox.is_complete:
            listener.tally.add(frame)
            if frame.ok:
                inbox.add(frame.payload)

    def watch() -> bool:
        bar.set_postfix_str(listener.tally.line(live=True), refresh=False)
        if inbox.best is not None:
            bar.total = inbox.best.identity.size
        bar.update(inbox.best.spans.total - bar.n if inbox.best else 0)
        return inbox.is_complete

    with closing(inbox), listener:
        try:
            with progress("rx", layout=_LIVE_LINE) as bar:
                listener.run(take, watch)
            if inbox.best is not None and inbox.is_complete:
                inbox.best.assemble()
                complete = True
        except OSError as error:
            say(f"Error: {error}")
            failed = True
    tally = listener.tally
    cause = None if inbox.is_complete else tally.diagnosis()
    if cause and not failed:
        listener.advise()
    result = {"complete": complete, **tally.summary(), **_state(inbox, complete)}
    result |= {"diagnosis": cause and cause[0], "seconds_behind": listener.source.seconds_behind}
    outcome = f"Wrote {out}, {result['bytes']} bytes" if complete else _shortfall(inbox, failed)
    if as_json and not complete:
        say(f"{outcome}.")  # The JSON says where the rest is kept.
    elif inbox.best is not None and not inbox.is_complete:
        outcome += f". The rest is kept in {inbox.best.path}; send the file again to fill the gaps"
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


def _shortfall(inbox: Inbox, failed: bool) -> str:
    if inbox.best is None and not failed:
        return "No frame of a file arrived"
    if inbox.best is None or inbox.is_complete:
        return "The file was not written"
    runs = list(islice(inbox.missing(), 21))
    names = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:20]]
    return f"Incomplete: missing frames {', '.join(names)}{' and more' if len(runs) > 20 else ''}"
