"""The topic `code` of `commexam design`."""

import re
from typing import Any

import click

from ..chain.names import code_named
from ..coding.block import BlockCode
from ..coding.ldpc import LdpcCode
from ..coding.reed_solomon import ReedSolomonCode
from ..coding.tcm import TcmCode
from ..coding.turbo import TurboCode
from ..lab import design
from ..modulation import Constellation
from . import _guard as guard
from ._design_topic import LEVEL, topic
from ._numbers import BIT_ROWS, CODE, MATRIX, REAL, REALS, VECTOR, WORDS, decimal, is_name

_PARTS = "name", "generator", "parity_check", "codebook", "points", "next_state", "output"


@topic
@click.argument("name", required=False)
@click.option("--generator", type=BIT_ROWS, help='G of a block code, such as "01110; 10101".')
@click.option("--parity-check", type=BIT_ROWS, help="H of a block code.")
@click.option("--ldpc", is_flag=True, help="Decode --parity-check by belief propagation.")
@click.option("--codebook", type=BIT_ROWS, help="All codewords of a block code, linear or not.")
@click.option("--inner", type=CODE, help="G or the NAME of a block code that follows the first.")
@click.option("--points", type=VECTOR, help="Your own TCM: its constellation.")
@click.option("--next-state", type=MATRIX, help="Your own TCM: its table [state][input].")
@click.option("--output", type=MATRIX, help="Your own TCM: the index of each branch's point.")
@click.option("--message", metavar="BITS|FILE", help="Bits, a polynomial or RS symbols, to encode.")
@click.option("--received", metavar="BITS|FILE", help="The same, to decode.")
@click.option(
    "--samples", metavar="LIST|FILE", help="To decode: near -1 and +1, or complex for TCM."
)
@click.option("--terminated", is_flag=True, help="A tail leads the trellis back to state 0.")
@click.option("--noise-variance", type=REAL, help="N0. It adds BCJR decoding of --samples.")
@click.option("--priors", type=REALS, help="For BCJR: the a priori LLR of each message bit.")
@click.option("--max-log", is_flag=True, help="For BCJR: take max in place of max*.")
@click.option("--shift", type=WORDS, help="A word of a block code, to shift cyclically.")
@click.option("--ebn0", "ebn0_db", type=LEVEL, help="It adds the coded and uncoded error rates.")
@decimal
def code(**given: Any) -> design.Answer:
    """Block, convolutional, LDPC and polar codes, and TCM: distance, encoding and decoding.

    \b
    NAME is a code as `commexam ber` knows it, such as:
      hamming  golay-extended  bch(15,7)  cyclic:n=7:polynomial=1+X+X^3
      conv(7,5)  conv(1+D^2,1+D+D^2)  conv(7,5):feedback=7  3/4  8psk-tcm:states=4
      rs(7,3)  polar(8,4)  ldpc:alist=FILE
    """
    parts = {name: given.pop(name) for name in _PARTS if name in given}
    if (is_ldpc := given.pop("ldpc")) and parts.keys() != {"parity_check"}:
        raise ValueError("--ldpc goes with --parity-check alone")
    chosen = LdpcCode(parts["parity_check"]) if is_ldpc else _described(parts)
    if "inner" in given:
        inner = given["inner"]
        given["inner"] = _named(inner) if isinstance(inner, str) else BlockCode(inner)
        if not isinstance(given["inner"], BlockCode):
            raise ValueError(f"--inner must be a block code, not {inner!r}")
    # The code decides whether a pair is I and Q or two samples, and whether digits are bits.
    readers: dict[str, Any] = {"samples": VECTOR if isinstance(chosen, TcmCode) else REALS}
    for name in given.keys() & {"message", "received"}:
        is_symbols = isinstance(chosen, ReedSolomonCode) and not set(given[name]) <= set("01 ,")
        readers[name] = (
            REALS if is_symbols else None if isinstance(chosen, ReedSolomonCode) else WORDS
        )
    context = click.get_current_context()
    for option in context.command.params:
        if (name := str(option.name)) in given and readers.get(name):
            given[name] = readers[name].convert(given[name], option, context)
    return design.code(chosen, **given)


def _described(parts: dict[str, Any]) -> Any:
    given = parts.keys()
    if given == {"name"}:
        return _named(parts["name"])
    if given == {"codebook"}:
        return parts["codebook"]
    if given == {"parity_check"}:
        return BlockCode.from_parity_check(**parts)
    if given - {"parity_check"} == {"generator"}:
        return BlockCode(**parts)
    if given == {"points", "next_state", "output"}:
        return TcmCode(Constellation(parts.pop("points"), normalize=False), **parts)
    raise ValueError(
        "give one code: a NAME such as hamming; --generator, --parity-check or both; --codebook; "
        "or --points, --next-state and --output"
    )


def _named(name: str) -> Any:
    try:
        with guard.opened_by("NAME"):
            chosen = code_named(name)
    except ValueError as error:
        if re.search(r"[,;\s]", name.strip()) and not is_name(name):
            raise ValueError(
                f"{name!r} names no code. For the generators of a convolutional code, give "
                f'"conv({name.strip("[]() ")})"; for the rows of a block code, give --generator'
            ) from None
        raise ValueError(f"{name}: {error}") from None
    if chosen is None or isinstance(chosen, TurboCode):
        raise ValueError(f"NAME must be a block code, a convolutional code or TCM, not {name!r}")
    return chosen


TOPICS = [code]
