"""The ends of a link, as people name them: a recording's path, ZMQ, a radio or a sound card."""

import os
from pathlib import Path

from .. import _files
from . import arrays, meta_sink, names, sdriq, sigmf_files, wav
from .raw import FORMATS, USUAL_NAMES, RawReader, RawWriter, open_bytes
from .stream import UNKNOWN, Description, Reader, Writer, warn
from .zmq_address import Address

_MONO = "wav-mono"
_SIGMF = ("sigmf", "sigmf-meta", "sigmf-data")
#: The formats that a file's first bytes reveal: the test of those, and the reader.
_HEADERS = {
    "wav": (wav.is_wav, wav.read_wav),
    "npy": (arrays.is_npy, arrays.read_npy),
    "mat": (arrays.is_mat, arrays.read_mat),
    "sdriq": (sdriq.is_sdriq, sdriq.read_sdriq),
    "hdr": (meta_sink.is_header, meta_sink.read_meta_sink),
}
_WRITTEN = (*FORMATS, "wav", *_SIGMF)
_ENDINGS = (*_WRITTEN, *_HEADERS)
_COMPRESSED = ("gz", "xz", "bz2", "zst", "zip", "7z", "npz", "coco")


def is_device(end: str) -> bool:
    """Whether the end is a radio or a sound card."""
    kind, colon, _ = end.lower().partition(":")
    return kind == "uhd" or (kind in ("soapy", "audio") and bool(colon))


def tcp_end(end: str) -> str | None:
    """The full address of a ZMQ end, and None for any other."""
    address = Address.of(end)
    return address and address.tcp


def is_file(end: str) -> bool:
    """Whether the end names a recording that can be read twice."""
    return end != "-" and any(map(os.path.isfile, files_read(end)))


def is_mono(sample_format: str | None) -> bool:
    return sample_format is not None and _format("", sample_format) == _MONO


def is_sigmf(end: str, sample_format: str | None = None) -> bool:
    """Whether a recording that exists is SigMF; its name may lack the ending."""
    if end in ("-", "") or os.path.isdir(end := _path(end)):
        return False
    if sigmf_files.is_archive(end):
        return os.path.isfile(end)
    named = _ending(end) in _SIGMF or not os.path.exists(end) or sample_format in _SIGMF
    return named and sigmf_files.file_pair(end)[0].is_file()


def open_reader(end: str, sample_format: str | None = None) -> Reader:
    """A recording or ZMQ. A file that states its own format is read as it says."""
    if address := _zmq_address(end):
        from .zmq_link import ZmqReader

        return ZmqReader(address)
    end = _path(end)
    for file in files_read(end, sample_format) if end != "-" else ():
        _files.to_read(file)
    reader = _open_recording(end, sample_format and _format(end, sample_format))
    stated, named = reader.description, names.described_by(end)
    if reader.is_stereo and is_mono(sample_format):
        stated = stated._replace(centre=0, real=True)
    centre = named.centre if stated.centre is None else stated.centre
    reader.description = stated._replace(rate=stated.rate or named.rate, centre=centre)
    return reader


def open_writer(
    end: str,
    sample_format: str | None = None,
    pass_tags: bool = False,
    description: Description = UNKNOWN,
) -> Writer:
    """A recording or ZMQ. The recording keeps as much of `description` as its format can."""
    if address := _zmq_address(end):
        from .zmq_link import ZmqWriter

        return ZmqWriter(address, pass_tags)
    end = _path(end)
    for file in files_written(end, sample_format) if end != "-" else ():
        _files.to_write(file)
    if os.path.isdir(end) or not Path(end).parent.is_dir():
        raise ValueError(f"{end} must be a file in a folder that exists")
    name, kind = _format(end, sample_format), written_kind(end, sample_format)
    if name not in (*_WRITTEN, _MONO):
        raise ValueError(f".{name} files are only read; give {end} an ending such as .cf32")
    if kind == "sigmf":
        if end == "-":
            raise ValueError("SigMF is two files, and cannot go to standard output")
        return sigmf_files.SigmfWriter(end, FORMATS.get(name, FORMATS["cf32"]), description)
    _warn_of_another_ending(end, name, "written")
    if kind == "wav":
        return wav.WavWriter(end, description._replace(real=description.real or name == _MONO))
    return RawWriter(end, FORMATS[name])


def written_kind(end: str, sample_format: str | None) -> str:
    """What `open_writer` makes of an end: zmq, wav, sigmf or raw."""
    if _zmq_address(end):
        return "zmq"
    name = _format(end, sample_format)
    if name in ("wav", _MONO):
        return "wav"
    return "sigmf" if name in _SIGMF or _ending(end) in _SIGMF else "raw"


def format_unless_named(end: str, sample_format: str | None) -> str | None:
    """`sample_format` for an output whose own name leaves its kind of samples open."""
    is_raw = sample_format is not None and _format(end, sample_format) in FORMATS
    is_open = _ending(end) not in _ENDINGS or (_ending(end) in _SIGMF and is_raw)
    return sample_format if is_open else None


def files_read(end: str, sample_format: str | None = None) -> list[str | Path]:
    """The files that a recording may consist of. Other ends have none."""
    if is_device(end) or Address.of(end):
        return []
    end = _path(end)
    if is_sigmf(end, sample_format and _format(end, sample_format)):
        return [end, *sigmf_files.files_of(end)]
    path = arrays.split_variable(end)[0]
    return [*meta_sink.files_of(path)] if _detached_header(path) else [path]


def files_written(end: str, sample_format: str | None = None) -> list[str | Path]:
    if is_device(end) or Address.of(end) or os.path.isdir(end := _path(end)):
        return []
    is_pair = written_kind(end, sample_format) == "sigmf" and not sigmf_files.is_archive(end)
    return [*sigmf_files.file_pair(end)] if is_pair else [end]


def _path(end: str) -> str:
    return str(_files.resolved(end)) if end.startswith("~") else end


def _open_recording(end: str, sample_format: str | None) -> Reader:
    if is_sigmf(end, sample_format):
        return sigmf_files.read_sigmf(end)
    path, variable = arrays.split_variable(end)
    if path != "-" and (not os.path.exists(path) or os.path.isdir(path)):
        raise ValueError(f"there is no recording {path}")
    if variable is not None:
        return arrays.read_mat(path, variable)
    if header := _detached_header(path):
        return meta_sink.read_meta_sink(header)
    start = _first_bytes(path)
    for is_one, read in _HEADERS.values():
        if is_one(start):
            return read(path)
    name = _format(path, sample_format)
    if name in FORMATS:
        _warn_of_another_ending(path, name, "read")
        return RawReader(open_bytes(path), FORMATS[name])
    if name in _SIGMF:
        return sigmf_files.read_sigmf(path)
    if name in ("wav", _MONO):
        return wav.read_wav(path)
    if not os.path.isfile(path):
        raise ValueError(f"a .{name} recording must be a regular file, which {path} is not")
    return _HEADERS[name][1](path)


def _zmq_address(end: str) -> Address | None:
    if is_device(end):
        raise ValueError(f"{end} is a device, but only a recording or ZMQ will do here")
    return Address.of(end)


def _ending(path: str) -> str:
    ending = Path(path).suffix[1:].lower()
    return "cf32" if ending == "raw" and names.is_gqrx(path) else ending


def _format(path: str, given: str | None) -> str:
    usual = [*USUAL_NAMES, "wav", "sigmf"]
    if given is not None:
        if (name := given.strip().lstrip(".").lower()) not in (*_ENDINGS, _MONO):
            raise ValueError(f"format must be one of {', '.join(usual)}, {_MONO}; not {given!r}")
        return name
    if _ending(path) in _COMPRESSED:
        raise ValueError(f"{path} is the name of a compressed file; a recording must be unpacked")
    if path != "-" and _ending(path) not in _ENDINGS:
        raise ValueError(
            f"{path} must be zmq:tcp://HOST:PORT, a radio, audio:, or a recording with an ending "
            f"such as .{', .'.join(usual)}; or give --format"
        )
    return _ending(path) or "cf32"


def _warn_of_another_ending(path: str, name: str, verb: str) -> None:
    ending, name = _ending(path), name.removesuffix("-mono")
    if ending in _ENDINGS and FORMATS.get(ending, ending) != FORMATS.get(name, name):
        warn(f"{path} is {verb} as {name}, as --format says, though its ending means {ending}")


def _detached_header(path: str) -> str | None:
    samples, header = meta_sink.files_of(path)
    is_pair = meta_sink.is_header(_first_bytes(header))
    return header if is_pair and not meta_sink.is_header(_first_bytes(samples)) else None


def _first_bytes(path: str) -> bytes:
    if path == "-" or not os.path.isfile(path):  # Looking into a pipe would take samples away.
        return b""
    with open(path, "rb") as file:
        return file.read(256)
