"""No command destroys what it reads, or an older file without cause."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from gnuradio.commexam import _files
from gnuradio.commexam.cli import _guard as guard
from gnuradio.commexam.cli._command import Command
from gnuradio.commexam.cli._output import plain

from support.commands import call, started

TITLE = "\x1b]0;title\x07\x9b2J"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """A recording that a SigMF file names as its dataset, and other names for it."""
    monkeypatch.chdir(tmp_path)
    Path("sent").write_bytes(bytes(2500))
    call("tx", "sent", "--to", "a.cf32")
    about = {"core:datatype": "cf32_le", "core:dataset": "a.cf32", "core:version": "0.0.2"}
    Path("a.sigmf-meta").write_text(json.dumps({"global": about, "captures": []}))
    os.link("a.cf32", "hard.cf32")
    Path("soft.cf32").symlink_to("a.cf32")
    Path("soft.sigmf-data").symlink_to("a.cf32")
    Path("dangling").symlink_to("new.cf32")
    Path("here").symlink_to(".")


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


@pytest.mark.parametrize(
    "arguments",
    [
        "channel --from a.sigmf-meta --to a.cf32",
        "channel --from a --to hard.cf32",
        "channel --from hard.cf32 --to soft.sigmf-meta",
        "channel --from soft.cf32 --to here/a.cf32",
        "rx --from a.sigmf-meta --out o --record soft.cf32",
        "rx --from a.sigmf-meta --out a.cf32",
        "rx --from a.sigmf-meta --out a.sigmf-meta",
        "rx --from a.cf32 --out k.sigmf-data --record k.sigmf-meta",
        "rx --from a.cf32 --out dangling --record here/new.cf32",
        "frames --from a.sigmf-meta --record a.sigmf-data",
        "tx hard.cf32 --to a.cf32",
    ],
)
def test_an_output_is_no_input_and_no_other_output(arguments):
    before, said = contents(), call(*arguments.split(), status=2).stderr
    assert ("destroy" in said or "must differ" in said) and contents() == before


def test_the_shell_may_not_append_results_to_the_input():
    before = contents()
    with open("a.cf32", "a") as out, started("frames", "--from", "a", stdout=out) as process:
        assert "standard output would destroy it" in process.communicate(timeout=200)[1]
    assert contents() == before


@pytest.mark.parametrize("name", ["old.cs16", "old.wav", "old.sigmf-meta", "old.sigmf"])
def test_an_older_recording_is_replaced_only_by_samples(name):
    rate = "--sample-rate", "48k"
    call("tx", "sent", "--to", name, *rate)
    Path("empty.cf32").touch()
    before = contents()
    assert "unchanged" in call("frames", "--from", "empty.cf32", "--record", name, *rate).stderr
    call("channel", "--from", "empty.cf32", "--to", name, *rate, status=1)
    call("channel", "--from", "a.cf32", "--to", name, *rate, "--doppler", "9k", status=2)
    assert contents() == before
    call("channel", "--from", "a.cf32", "--to", name, *rate, "--gain", -20)
    assert contents() != before and contents().keys() == before.keys()


def test_annotating_erases_nothing_and_keeps_the_version_a_link_and_permissions():
    def annotate(*command):
        call(*command, "--from", "link.sigmf-meta", "--annotate")
        return json.loads(Path("a.sigmf-meta").read_text())

    call("tx", "sent", "--to", "a.cf32", "--repeat", 2)
    Path("link.sigmf-meta").symlink_to("a.sigmf-meta")
    Path("a.sigmf-meta").chmod(0o600)
    about = json.loads(Path("a.sigmf-meta").read_text())["global"]
    first = annotate("frames")
    assert first["global"] == about and len(first["annotations"]) == 6
    assert annotate("frames", "--sps", 3) == first
    assert len(annotate("rx", "--out", "copy")["annotations"]) == 6
    assert Path("a.sigmf-meta").stat().st_mode & 0o777 == 0o600


def test_escapes_reach_the_terminal_as_text():
    about = {"core:datatype": "cf32_le", "core:dataset": TITLE}
    Path("t.sigmf-meta").write_text(json.dumps({"global": about}))
    np.ones(9, np.complex64).tofile(f"{TITLE}.cs16")
    for status, *arguments in [
        (2, "frames", "--from", "t.sigmf-meta"),
        (2, "frames", "--from", f"{TITLE}.cf32"),
        (2, "tx", TITLE, "--to", "x.cf32"),
        (0, "frames", "--from", f"{TITLE}.cs16", "--format", "cf32"),
        (0, "rx", "--from", "a.cf32", "--out", TITLE),
    ]:
        done = call(*arguments, status=status)
        said = done.stdout + done.stderr
        assert "title" in said and not set(said) & set("\x1b\x07\x9b")
    assert plain("Gr\u00fc\u00dfe\t\u00b1\n\r\udcff") == "Gr\u00fc\u00dfe\t\u00b1\n\\r\\udcff"


def test_progress_in_a_log_is_a_few_whole_lines():
    lines = call("tx", "sent", "--to", "b.cf32").stderr_bytes.decode().split("\n")
    assert lines[0].startswith("tx:   0% [") and lines[-2].startswith("tx: 100% [")
    assert all(line.isprintable() and "|" not in line for line in lines)


@pytest.mark.parametrize(
    "arguments",
    [
        "bert ldpc:alist=~/h.alist --to h.alist --format cf32 --bits 100",
        "ber ldpc:alist=h.alist --save ~/here/h.alist",
        "design equalizer --channel ~/taps.svg --plot taps.svg",
        "design equalizer --channel taps.svg:1 --plot ~/taps.svg",
        "tx a.cf32 --to ~/hard.cf32",
    ],
)
def test_a_file_in_the_home_folder_is_known_by_either_name(arguments, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    Path("h.alist").write_text(
        "6 3\n2 3\n2 2 2 1 1 1\n3 3 3\n1 3\n1 2\n2 3\n1\n2\n3\n1 2 4\n2 3 5\n1 3 6\n"
    )
    Path("taps.svg").write_text("1\n0.5\n")
    before, said = contents(), call(*arguments.split(), status=2).stderr
    assert "would destroy it" in said and contents() == before


@pytest.mark.parametrize(
    "steps",
    [
        lambda: (_files.to_read("soft.cf32"), guard.writes("--to", "hard.cf32")),
        lambda: (guard.writes("--to", "hard.cf32"), _files.to_read("soft.cf32")),
        lambda: (guard.reads("FILE", "soft.cf32"), _files.to_write("hard.cf32")),
    ],
)
def test_the_guard_sees_files_that_no_option_declared(steps):
    with pytest.raises(ValueError, match="would destroy it"):
        Command("any", callback=steps).main([], standalone_mode=False)
    _files.to_write("a.cf32")  # Outside a command nothing is remembered.
