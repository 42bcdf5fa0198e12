"""What a release offered still works, and what it stored still opens. Never edit their folders."""

import shutil
from pathlib import Path

import pytest
from gnuradio.commexam import Mode

from support.commands import call_json
from support.surface import surface

HERE = Path(__file__).parent
RECORDINGS = sorted(HERE.glob("*/modes/*.cs8"))


def released_surface():
    return {line for path in HERE.glob("*/surface.txt") for line in path.read_text().splitlines()}


def mode_of(recording):
    return recording.stem.replace("_", "/")


def test_nothing_public_is_lost_or_changed():
    now = surface()

    def has_gained_a_default(line):
        """`f() needs a, b` still holds where f needs a, and its argument 1 is b."""
        function, _, names = line.partition(" needs ")
        *kept, last = names.split(", ")
        is_optional = any(s.startswith(f"{function} argument {len(kept)}: {last}=") for s in now)
        return is_optional and f"{function} needs {', '.join(kept)}" in now

    assert [line for line in released_surface() - now if not has_gained_a_default(line)] == []


def test_nothing_becomes_public_by_accident():
    """What is meant to be public goes into the surface.txt of the coming release."""
    assert sorted(surface() - released_surface()) == []


def test_every_mode_that_transmits_has_a_recording():
    assert set(map(mode_of, RECORDINGS)) == set(Mode.names()) - {"ofdm"}


@pytest.mark.parametrize("recording", RECORDINGS, ids=lambda path: str(path.relative_to(HERE)))
def test_a_recording_gives_its_file(recording, tmp_path):
    out, mode = tmp_path / "out", mode_of(recording)
    assert call_json("rx", "--mode", mode, "--from", recording, "--out", out)["complete"]
    # The turbo mode has the long file, which it cuts into two blocks.
    sent = recording.parents[1] / ("long.txt" if "turbo" in mode else "short.txt")
    assert out.read_bytes() == sent.read_bytes()


@pytest.mark.parametrize("log", sorted(HERE.glob("*/transfer/*.partial")), ids=lambda p: p.name)
def test_a_partial_transfer_is_completed(log, tmp_path):
    command = "rx", "--from", log.with_name("rest.cs8"), "--out", tmp_path / "long.txt"
    assert not call_json(*command[:-1], tmp_path / "alone", status=1)["complete"]
    shutil.copy(log, tmp_path)
    assert call_json(*command)["complete"]
    assert (tmp_path / "long.txt").read_bytes() == (log.parents[1] / "long.txt").read_bytes()


@pytest.mark.parametrize("recording", sorted(HERE.glob("*/bert/*.cs8")), ids=lambda p: p.name)
def test_a_bert_run_is_counted(recording):
    points = call_json("bert", mode_of(recording), "--from", recording)["points"]
    counts = [(point["level_db"], point["bits"], point["errors"]) for point in points]
    assert counts == [(0, 1024, 0), (-3, 1024, 0)]
