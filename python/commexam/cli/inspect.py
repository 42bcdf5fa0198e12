"""commexam inspect"""

import time

import click
import numpy as np

from ..io.settings import Settings
from . import _guard as guard
from . import _options as options
from ._command import Command
from ._graph import run_chain
from ._output import report, say

_QUIET_SECONDS = 2.0  # after which a ZMQ end has ended


@click.command("inspect", cls=Command)
@options.source
@options.settings
@click.option(
    "--seconds",
    type=click.FloatRange(0.01, 3600),
    help="How long to listen.  [default: a whole recording, and otherwise 3]",
)
@click.option("--plot", metavar="FILE", help="Draw the spectrum, a waterfall and the envelope.")
@options.as_json
def command(
    source: str, settings: Settings, seconds: float | None, plot: str | None, as_json: bool
) -> None:
    """Say what is in a recording or on a radio, and how to receive it."""
    from ..blocks._base import Block, Outputs
    from ..io import ends
    from ..io.link import Source
    from ..lab.inspection.band import MIN_SAMPLES, measure
    from ..lab.inspection.findings import Findings
    from ..lab.inspection.recognition import recognise
    from ..lab.inspection.scan import Scan
    from ..plot._figures import checked_ending, save

    guard.reads_end("--from", source, settings.sample_format)
    if plot is not None:
        checked_ending(plot)
        guard.writes("--plot", plot)
    scan = Scan()

    class scanner(Block):
        def _process(self, *chunks: np.ndarray) -> Outputs:
            scan.add(chunks[0])
            return ()

    with Source(source, settings, _QUIET_SECONDS) as end:
        if end.summary is not None:
            say(end.summary)
        is_whole = seconds is None and (source == "-" or ends.is_file(source))
        deadline = time.monotonic() + (np.inf if is_whole else seconds or 3)

        def has_enough() -> bool:
            end.check()
            return time.monotonic() > deadline

        run_chain(*end.blocks, scanner([np.complex64], []), watch=has_enough)
    scan.finish()
    if scan.count < MIN_SAMPLES:
        raise OSError(f"{source} gave {scan.count} samples, and {MIN_SAMPLES} are needed")
    band, meter = measure(scan.excerpt), end.meter
    if meter.not_finite:
        say(f"{meter.not_finite} samples are NaN or infinite, and count as 0: check --format.")
    clipped = meter.clipped / meter.samples
    findings = Findings(scan, band, recognise(scan.excerpt, band), clipped, end.rate)
    report(findings.summary(), str(findings), as_json)
    if plot is not None:
        save(findings.figure(), plot)
