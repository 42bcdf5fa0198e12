"""commexam check"""

from importlib.resources import files
from typing import Any

import click

from .._files import to_write
from ..lab.checking import check_chain
from . import _guard as guard
from . import _options as options
from ._command import Command
from ._numbers import TAPS
from ._output import report, say

_STARTERS = ("demapper", "viterbi", "equalizer")
_EXAMPLES = """
\b
Examples:
  commexam check --starter viterbi
  commexam check 'conv(7,5):decoder=viterbi.py:viterbi | bpsk'
  commexam check '16qam:demapper=mine.py:demap' --max-loss 0.1
  commexam check 'qpsk | mine.py:equalize' --against 'qpsk | mmse'
"""


@click.command("check", cls=Command, epilog=_EXAMPLES)
@click.argument("chain", required=False)
@click.option(
    "--max-loss", default=0.3, show_default=True, metavar="DB", help="The limit of the loss."
)
@click.option(
    "--taps", type=TAPS, help="The multipath.  [default: some, for an equalizer of your own]"
)
@click.option("--against", metavar="CHAIN", help="Compare with this, in place of our own stages.")
@click.option(
    "--starter", type=click.Choice(_STARTERS), help="Write KIND.py, with a function to fill in."
)
@options.as_json
def command(
    chain: str | None,
    max_loss: float,
    taps: Any,
    against: str | None,
    starter: str | None,
    as_json: bool,
) -> None:
    """Mark a chain that holds your own code. It exits with 0 if the chain passes, and else with 1.

    It tries a round trip without noise, odd lengths, erased and very large LLRs, and the same noisy
    input beside our own stage or the theory. FILE.py in a CHAIN is run.
    """
    if (chain is None) == (starter is None):
        raise ValueError("give a CHAIN to check, or --starter to begin one")
    if chain is None:
        _write_starter(f"{starter}.py")
        return
    with guard.opened_by("CHAIN"):
        found = check_chain(chain, max_loss, taps, against)
    report(found.summary(), str(found), as_json)
    raise SystemExit(0 if found.passed else 1)


def _write_starter(name: str) -> None:
    text = (files("gnuradio.commexam") / "starters" / name).read_text("utf-8")
    try:
        with open(to_write(name), "x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise ValueError(f"{name} exists, and is left as it is") from None
    say(f"Wrote {name}. Its first lines say how to check it.")
