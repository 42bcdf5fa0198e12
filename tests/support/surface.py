"""The public surface as lines of text. `./run python tests/support/surface.py` prints it."""

import inspect
from pathlib import Path

import click
import yaml
from gnuradio import commexam
from gnuradio.commexam import lab, testing
from gnuradio.commexam.blocks._base import Block
from gnuradio.commexam.cli import main
from gnuradio.commexam.coding.block.decoder import Decoded
from gnuradio.commexam.coding.ldpc.decoder import LdpcDecoded
from gnuradio.commexam.coding.polar.code import PolarDecoded
from gnuradio.commexam.coding.tcm.partition import Partition
from gnuradio.commexam.modem.catalogue import MODES
from gnuradio.commexam.modem.ofdm.mode import OfdmMode
from gnuradio.commexam.stream.receiver import StreamReceiver
from gnuradio.commexam.stream.transmitter import StreamTransmitter
from gnuradio.commexam.sync.receiver import Receiver
from gnuradio.commexam.trellis.bcjr import Posteriors

GRC = Path(__file__).parents[2] / "grc"
#: Only our functions build these.
RESULTS = lab.Sweep, lab.design.Answer, lab.bert.Results


def surface():
    python = (line for name in dir(commexam) for line in member(name, getattr(commexam, name)))
    python = (
        *python,
        *member("lab", lab),
        *member("testing", testing),
        *member("plot", commexam.plot),
        *unnamed_types(),
    )
    return {*python, *modes(), *grc_blocks(), *commands("commexam", main)}


def unnamed_types():
    """What users are handed, but cannot name or build."""
    results = Decoded, LdpcDecoded, Partition, PolarDecoded, Posteriors
    yield from attributes("<OfdmMode>", OfdmMode, [OfdmMode, commexam.Mode])
    for kind in (Block, Receiver, StreamReceiver, StreamTransmitter, *results):
        yield from attributes(f"<{kind.__name__}>", kind, [kind])


def modes():
    for name, make in MODES.items():
        yield f"mode {name}"
        options = inspect.signature(make).parameters.values()
        yield from (f"mode {name} option {each.name}={each.default!r}" for each in options)


def is_ours(value):
    return str(getattr(value, "__module__", "")).startswith("gnuradio.commexam")


def member(name, value):
    yield name
    if inspect.ismodule(value):
        for child in value.__all__:
            yield from member(f"{name}.{child}", getattr(value, child))
    elif callable(value) and is_ours(value) and value not in RESULTS:
        yield from arguments(name, value)
    if inspect.isclass(value):
        owners = [each for each in value.__mro__ if is_ours(each) and each is not Block]
        yield from attributes(name, value, owners)


def attributes(name, kind, owners):
    for owner in owners:
        for child in {*vars(owner), *inspect.get_annotations(owner)}:
            if child[0] != "_" and child != "to_basic_block":  # that one is GNU Radio's
                yield from member(f"{name}.{child}", getattr(kind, child, None))


def arguments(name, function):
    """An argument that is added with a default leaves the other lines as they are."""
    every = inspect.signature(function).parameters.values()
    given = [p for p in every if p.name != "self" and p.name[0] != "_"]
    needed = [p.name for p in given if p.default is p.empty and p.kind != p.VAR_KEYWORD]
    if needed:
        yield f"{name}() needs {', '.join(needed)}"
    for place, each in enumerate(given):
        if each.default is not each.empty:
            where = "keyword" if each.kind == each.KEYWORD_ONLY else f"argument {place}"
            yield f"{name}() {where}: {each.name}={each.default!r}"


def grc_blocks():
    for path in GRC.glob("*.block.yml"):
        block = yaml.safe_load(path.read_text())
        name = f"grc {block['id']}"
        yield name
        for each in block.get("parameters", []):
            yield f"{name} parameter {each['id']}"
            yield from (f"{name} parameter {each['id']}: {o}" for o in each.get("options", []))
        for side in ("inputs", "outputs"):
            ports = block.get(side, [])
            streams = [port for port in ports if port.get("domain") != "message"]
            yield from (f"{name} {side} {n}: {port['dtype']}" for n, port in enumerate(streams))
            yield from (f"{name} {side} {port['id']}" for port in ports if port not in streams)


def commands(name, command):
    yield name
    for parameter in command.params:
        if isinstance(parameter, click.Option):
            yield from (f"{name} {flag}" for flag in parameter.opts + parameter.secondary_opts)
    if isinstance(command, click.Group):
        for child in command.list_commands(None):
            yield from commands(f"{name} {child}", command.get_command(None, child))


if __name__ == "__main__":
    print(*sorted(surface()), sep="\n")
