"""The ends of a link, as people name them: a recording's path or `zmq:ADDRESS`."""

import os
from pathlib import Path

from .. import _checks as check
from .raw import FORMATS, RawFormat, RawReader, RawWriter
from .stream import Reader, Writer
from .zmq_link import ZmqReader, ZmqWriter


def open_reader(end: str, sample_format: str | None = None) -> Reader:
    if (address := _zmq_address(end)) is not None:
        return ZmqReader(address)
    if end != "-" and (not os.path.exists(end) or os.path.isdir(end)):
        raise ValueError(f"there is no recording {end}")
    return RawReader(end, _format(end, sample_format))


def open_writer(end: str, sample_format: str | None = None, pass_tags: bool = False) -> Writer:
    if (address := _zmq_address(end)) is not None:
        return ZmqWriter(address, pass_tags)
    if os.path.isdir(end) or not Path(end).parent.is_dir():
        raise ValueError(f"{end} must be a file in a folder that exists")
    return RawWriter(end, _format(end, sample_format))


def refuse_same_file(source: str | Path, target: str | Path) -> None:
    if os.path.isfile(source) and os.path.isfile(target) and os.path.samefile(source, target):
        raise ValueError(f"{target} is the input too, and writing it would destroy it")


def _zmq_address(end: str) -> str | None:
    if end.startswith("tcp://"):
        return end
    return end[4:] if end.lower().startswith("zmq:") else None


def _format(path: str, name: str | None) -> RawFormat:
    if name is not None:
        return FORMATS[check.choice("format", name, FORMATS)]
    suffix = "cf32" if path == "-" else Path(path).suffix[1:].lower()
    if suffix not in FORMATS:
        raise ValueError(
            f"{path} must be zmq:tcp://HOST:PORT, or a recording that ends in "
            f".{', .'.join(FORMATS)}; or give --format"
        )
    return FORMATS[suffix]
