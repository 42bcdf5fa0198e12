"""commexam tx"""

from collections.abc import Iterator
from pathlib import Path

import click

from ..io import ends
from ..io.transfer.pieces import OutgoingFile
from ..io.zmq_link import PeerVanished
from ..modem import Mode
from . import _options as options
from ._graph import run_chain
from ._output import progress, report, say


@click.command("tx")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@options.target
@options.mode(receiving=False)
@click.option("--frame-bytes", default=1000, show_default=True, help="Bytes of FILE in a frame.")
@click.option(
    "--repeat",
    type=click.IntRange(1),
    default=1,
    show_default=True,
    help="Send the file so many times, to fill gaps.",
)
@options.sample_format
@options.pass_tags
@options.as_json
def command(
    file: Path,
    target: str,
    mode: Mode,
    frame_bytes: int,
    repeat: int,
    sample_format: str | None,
    pass_tags: bool,
    as_json: bool,
) -> None:
    """Send a file. Over ZMQ, it waits for a reader."""
    from ..blocks import packet_transmitter
    from ..io.flow import writer_sink

    ends.refuse_same_file(file, target)
    outgoing = OutgoingFile(file, frame_bytes, mode.max_payload)
    sent = 0

    def payloads() -> Iterator[bytes]:
        nonlocal sent
        for _ in range(repeat):
            for payload in outgoing.payloads():
                sent += 1
                yield payload

    def watch() -> bool:
        bar.update(sent - bar.n)
        return False

    transmitter = packet_transmitter(mode, packets=payloads())
    with (
        ends.open_writer(target, sample_format, pass_tags) as writer,
        progress(f"to {target}", repeat * outgoing.frames, " frames") as bar,
    ):
        sink = writer_sink(writer)
        try:
            if not run_chain(transmitter, sink, watch=watch, cancel=writer.cancelled.set):
                raise click.Abort
        except PeerVanished as error:
            if sent <= outgoing.frames:
                raise
            say(f"{error}; the whole file had been sent by then")
    size = outgoing.identity.size
    report(
        {"frames": sent, "bytes": size, "samples": sink.samples, "mode": mode.name},
        f"Sent {size} bytes in {sent} frames of {mode.name}, {sink.samples} samples.",
        as_json,
        aside=target == "-",
    )
