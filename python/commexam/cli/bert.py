"""commexam bert"""

from typing import Any

import click
from click.core import ParameterSource

from .._files import resolved
from ..io.settings import Settings
from ..lab._decibels import typed_decibels
from . import _guard as guard
from . import _options as options
from . import _schemes as schemes
from ._command import Command

_EXAMPLES = """
\b
Examples:
  commexam bert 16qam --to sent.cf32 --bits 1e6 --levels 0,-2,-4
  commexam channel --from sent.cf32 --to heard.cf32 --noise-variance 0.02
  commexam bert 16qam --from heard.cf32 --plot bert.png
  commexam bert 8psk-tcm --to soapy:driver=hackrf --freq 915M
  commexam bert 8psk-tcm --from soapy:driver=rtlsdr --freq 915M
"""
_DEFAULT = ParameterSource.DEFAULT
#: The options that only one side takes.
_OPTIONS_OF = {
    "--to": ("bits", "levels", "backoff", "pass_tags"),
    "--from": ("plot", "save_channel", "as_csv", "confidence", "max_offset", "timeout"),
}


@click.command("bert", cls=Command, epilog=schemes.HELP + _EXAMPLES)
@click.argument("name", metavar="SCHEME")
@click.option("--to", "target", metavar="END", help=f"Transmit. {options.END_HELP}")
@click.option("--from", "source", metavar="END", help="Receive, and count the errors.")
@click.option(
    "--bits",
    type=float,
    metavar="N",
    help="Test bits per level.  [default: 2e5; 2e4 on a sound card]",
)
@click.option(
    "--levels",
    type=schemes.Decibels(),
    default="0:-2:-10",
    show_default=True,
    help="The transmit levels in dB, such as 0,-2,-4 or first:step:last.",
)
@options.backoff
@options.pass_tags
@schemes.plot
@click.option(
    "--save-channel", metavar="FILE.json", help="Keep the measured channel and its noise."
)
@schemes.as_csv
@options.as_json
@schemes.confidence
@options.max_offset
@options.timeout
@options.settings
def command(
    name: str,
    target: str | None,
    source: str | None,
    settings: Settings,
    as_json: bool,
    **given: Any,
) -> None:
    """Test the bit error rate between two machines.

    The transmitter steps its level, so that a fixed noise floor gives a whole curve. The receiver
    needs only the same SCHEME. A radio needs --freq, and to transmit, a licence.
    """
    if (target is None) == (source is None):
        raise ValueError("give either --to END to transmit, or --from END to receive")
    side, other = ("--to", "--from") if source is None else ("--from", "--to")
    _refuse(_OPTIONS_OF[other], other)
    own = {option: given[option] for option in _OPTIONS_OF[side]}
    if target is not None:
        from ._bert_transmit import transmit  # it needs GNU Radio, which --help does not

        guard.writes_end("--to", target, settings.sample_format)
        levels_db = typed_decibels("--levels", own.pop("levels"))
        transmit(schemes.named(name), target, settings, as_json, levels_db, **own)
    elif source is not None:
        from ._bert_receive import receive

        guard.reads_end("--from", source, settings.sample_format)
        guard.writes("--save-channel", own["save_channel"])
        if own["save_channel"] and not resolved(own["save_channel"]).resolve().parent.is_dir():
            raise ValueError(
                f"--save-channel: {own['save_channel']} must be in a folder that exists"
            )
        schemes.check_outputs(own["plot"], own["as_csv"], as_json)
        receive(schemes.named(name), source, settings, as_json, **own)


def _refuse(names: tuple[str, ...], their_side: str) -> None:
    context = click.get_current_context()
    for option in context.command.params:
        if option.name in names and context.get_parameter_source(option.name) is not _DEFAULT:
            raise ValueError(f"{option.opts[0]} belongs on the side that has {their_side}")
