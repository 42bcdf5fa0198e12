"""commexam tx"""

from pathlib import Path

import click

from ..io.settings import Settings
from ..io.stream import PeerVanished
from ..io.transfer.pieces import OutgoingFile
from ..io.transfer.schedule import FileSchedule
from ..modem import Mode
from . import _guard as guard
from . import _options as options
from ._command import Command, InputFile
from ._output import progress, report, say

_PROGRESS = "{l_bar}{bar}| [{elapsed}<{remaining}]"


@click.command("tx", cls=Command)
@click.argument("file", type=InputFile())
@options.target
@options.mode
@click.option("--frame-bytes", default=1000, show_default=True, help="Bytes of FILE in a frame.")
@click.option(
    "--repeat",
    type=click.IntRange(1),
    default=1,
    show_default=True,
    help="Send the file this many times, to fill gaps.",
)
@options.settings
@options.backoff
@options.pass_tags
@options.as_json
def command(
    file: Path,
    target: str,
    mode: Mode,
    frame_bytes: int,
    repeat: int,
    settings: Settings,
    backoff: float | None,
    pass_tags: bool,
    as_json: bool,
) -> None:
    """Send a file. Over ZMQ, it waits for a reader. A radio needs --freq, and a licence.

    It succeeds only if the end has taken the samples of the whole file.
    """
    from ..blocks.modem import packet_transmitter
    from ..io.link import Sink
    from ._sender import announce, backoff_for, send

    guard.reads("FILE", file)
    guard.writes_end("--to", target, settings.sample_format)
    outgoing = OutgoingFile(file, frame_bytes, mode.max_payload)
    schedule = FileSchedule(outgoing, frame_bytes, mode, repeat)
    with Sink(target, settings, schedule.samples, pass_tags) as sink:
        transmitter = packet_transmitter(
            mode, backoff_for(sink, backoff), packets=schedule.payloads()
        )
        announce(sink)
        try:
            with progress("tx", 100, layout=_PROGRESS) as bar:
                send(transmitter, sink, lambda share: bar.update(int(100 * share) - bar.n))
            samples = sink.samples
        except PeerVanished as error:
            samples = error.samples
            if not schedule.cut_short(samples / sink.ratio):
                raise
            say(f"{error}; the whole file had been sent by then")
        sink.annotate(schedule.annotations())
    clipped = max(transmitter.clipped, sink.clipped)
    if clipped:
        say(f"{clipped} samples were clipped; a larger --backoff would save them.")
    size, sent = outgoing.identity.size, schedule.frames_sent
    result = {"frames": sent, "bytes": size, "samples": samples, "mode": mode.name}
    result |= {"clipped": clipped, "sample_rate": sink.rate, "seconds_behind": sink.seconds_behind}
    report(
        result,
        f"Sent {size} bytes in {sent} frames of {mode.name}, {samples} samples.",
        as_json,
        aside=target == "-",
    )
