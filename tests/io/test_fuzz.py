"""Damaged recordings are read or refused by name: never a traceback, a hang or a flood."""

import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio.commexam.io import ends, sigmf_files
from gnuradio.commexam.io.raw import FORMATS
from gnuradio.commexam.io.stream import Annotation, Description

from support.commands import call
from support.recordings import read

ODD = [None, True, -1, 0, 3, 1.5, 1e300, 10**400, float("nan"), "", "x", "\0", "..", [], [1], {}]
FIELDS = {
    "global": ["datatype", "sample_rate", "num_channels", "dataset", "offset", "trailing_bytes"],
    "captures": ["sample_start", "frequency", "header_bytes"],
    "annotations": ["sample_start", "generator"],
}


def write(name):
    with ends.open_writer(name, description=Description(48e3, 1e6)) as writer:
        writer.write(np.full(20, 0.5, np.complex64))
        writer.annotate([Annotation(0, 1, "label", "comment")])


def is_read(name):
    try:
        assert len(read(name)[0]) <= 20_000
    except ValueError as error:
        assert name in str(error)
        return False
    return True


@pytest.mark.parametrize(
    ("name", "reach"), [("x.wav", 44), ("x.sigmf-meta", 500), ("x.sigmf", 6000)]
)
def test_damaged_bytes(name, reach, rng):
    write(name)
    whole, outcomes = np.fromfile(name, np.uint8), set()
    for _ in range(300):
        damaged, count = whole.copy(), rng.integers(1, 4)
        damaged[rng.integers(0, min(reach, len(whole)), count)] = rng.integers(0, 256, count)
        damaged[: rng.integers(reach) if rng.random() < 0.1 else None].tofile(name)
        outcomes.add(is_read(name))
    assert outcomes == {True, False}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("section", FIELDS)
def test_any_value_in_any_field_of_sigmf(section):
    write("x.sigmf-meta")
    meta = Path("x.sigmf-meta")
    whole = meta.read_text()
    for field in [None, *FIELDS[section]]:
        for value in ODD:
            metadata = json.loads(whole)
            if field is None:
                metadata[section] = value
            else:
                fields = metadata[section] if section == "global" else metadata[section][0]
                fields[f"core:{field}"] = value
            meta.write_text(text := json.dumps(metadata))
            if is_read(meta.name):
                try:
                    sigmf_files.annotate_pair(meta.name, [Annotation(0, 1, "new", "")])
                except OSError as error:
                    assert "unchanged" in str(error) and meta.read_text() == text


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "name", sorted({layout: name for name, layout in FORMATS.items()}.values())
)
def test_random_bytes_are_samples_without_frames(name, rng):
    """As floats, they include NaN, infinities and the largest numbers."""
    shifted = "--device-rate", "2.048M", "--sample-rate", "1M", "--lo-offset", "300k"
    for size in (0, 1, 7, 200_001):
        Path(f"x.{name}").write_bytes(rng.bytes(size))
        assert len(read(f"x.{name}")[0]) == size // FORMATS[name].sample_bytes
    for options in ((), shifted):
        assert call("frames", "--from", f"x.{name}", *options).stdout == ""
