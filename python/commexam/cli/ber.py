"""commexam ber"""

from typing import Any

import click

from ..lab import ber
from ..lab._scheme import RATES
from ..lab.sweep.axis import Axis
from ..lab.sweep.measure import Interrupted
from . import _guard as guard
from . import _options as options
from . import _schemes as schemes
from ._command import Command
from ._numbers import TAPS
from ._output import plain, say

_EXAMPLES = """
\b
Examples:
  commexam ber bpsk 16qam qpsk-1/2 --ebn0 0:10 --plot ber.png
  commexam ber 'conv(7,5)' bpsk-golay-soft 8psk-tcm:states=16
  commexam ber qpsk-mmse qpsk-mlse ofdm-qpsk --taps 1,0.5+0.3j
  commexam ber ofdm-16qam --ebn0 20 --vary backoff_db=0:2:10
  commexam ber modem-qpsk-1/2 --ebn0 3:0.5:5
"""


@click.command("ber", cls=Command, epilog=schemes.HELP + _EXAMPLES)
@click.argument("names", metavar="SCHEME...", nargs=-1, required=True)
@click.option(
    "--ebn0",
    "ebn0_db",
    type=schemes.Decibels(),
    help="Eb/N0 in dB, such as 0,2,4 or 0:0.5:10.  [default: 0:10; with --vary, 10]",
)
@click.option("--esn0", "esn0_db", type=schemes.Decibels(), help="Es/N0 in dB, in place of --ebn0.")
@click.option(
    "--vary",
    metavar="NAME=VALUES",
    help="Sweep this option of the channel or the chain, such as cp_len=0:4:16, at one Eb/N0.",
)
@click.option(
    "--channel",
    metavar="CHANNEL",
    help="awgn, rayleigh, rician:k_db=6, eva:sample_rate=10M:doppler_hz=70 and other profiles, "
    "bsc, bec, or FILE.json from bert. Impairments are options, as in awgn:phase=0.2.  "
    "[default: awgn]",
)
@click.option(
    "--taps",
    "--echoes",
    "echoes",
    type=TAPS,
    help="Multipath channel taps, such as 1,0,0.3+0.3j, or a file. They are scaled to unit energy.",
)
@click.option("--diversity", type=int, help="Branches of Rayleigh fading.")
@click.option("--errors", default=1e2, metavar="N", help="Frame errors per point.  [default: 100]")
@click.option("--max-bits", default=1e7, metavar="N", help="Bit limit per point.  [default: 1e7]")
@schemes.confidence
@click.option("--seed", default=0, show_default=True)
@click.option("--workers", type=int, help="Processes.  [default: one per core]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option("--save", metavar="FILE", help="Keep the counts here, and resume from them.")
@schemes.plot
@click.option("--plot-rate", type=click.Choice(RATES, False), default="ber", show_default=True)
@schemes.as_csv
@options.as_json
@click.option("--quiet", is_flag=True, help="Show no progress.")
def command(
    names: tuple[str, ...],
    ebn0_db: str | None,
    plot: str | None,
    plot_rate: str,
    as_csv: bool,
    as_json: bool,
    quiet: bool,
    **settings: Any,
) -> None:
    """Measure error rates, beside their theory."""
    schemes.check_outputs(plot, as_csv, as_json)
    guard.writes("--save", settings["save"])
    channel = {name: settings.pop(name) for name in ("channel", "echoes", "diversity")}
    given = {name: value for name, value in channel.items() if value is not None}
    if ebn0_db is None and settings["esn0_db"] is None:
        ebn0_db = "10" if settings["vary"] else "0:10"
    axis = Axis.of(ebn0_db, settings["esn0_db"], settings["vary"])
    with guard.opened_by("SCHEME"):
        chosen = [axis.first(name, given) for name in names]
    if plot is not None:
        from ..lab.sweep.plot import checked_request  # Matplotlib is slow to import

        checked_request(chosen, plot, plot_rate)
    try:
        sweep, interrupted = ber(chosen, ebn0_db, progress=not quiet, **settings), False
    except Interrupted as interrupt:
        sweep, interrupted = interrupt.sweep, True
    text = sweep.to_json() if as_json else sweep.to_csv().rstrip() if as_csv else str(sweep)
    click.echo(plain(text))
    if plot is not None:
        sweep.plot(plot, plot_rate)
    if interrupted:
        hint = (
            "The same command resumes" if settings["save"] else "With --save FILE it could resume"
        )
        say(f"Interrupted. {hint} from here.")
        raise SystemExit(1)
