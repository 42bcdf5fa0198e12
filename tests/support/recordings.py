"""Recordings in the current folder."""

from pathlib import Path

import numpy as np
from gnuradio.commexam.io import ends

from .commands import call_json


def read(path, sample_format=None):
    """All the samples, and their description."""
    with ends.open_reader(path, sample_format) as reader:
        chunks = [np.empty(0, np.complex64)]
        while (chunk := reader.read()) is not None:
            chunks.append(chunk)
    return np.concatenate(chunks), reader.description


def assert_holds_the_file(path, *options):
    """Gives the receiver's report."""
    Path("copy").unlink(missing_ok=True)
    result = call_json("rx", "--from", path, "--out", "copy", *options)
    assert Path("copy").read_bytes() == Path("sent").read_bytes()
    return result
