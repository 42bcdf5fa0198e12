"""The formats that release 0.3 added still open."""

import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio.commexam import Channel

from support.commands import call, call_json

HERE = Path(__file__).parent / "0.3"
CHAIN = "rs(15,11) | 1/2 | qpsk"


def test_packets_of_a_chain(tmp_path):
    call("rx", "--mode", CHAIN, "--from", HERE / "chain_packets.cs8", "--out", tmp_path / "copy")
    assert (tmp_path / "copy").read_bytes() == bytes(range(200))


def test_the_label_of_bert():
    (point,) = call_json("bert", CHAIN, "--from", HERE / "bert.cs8")["points"]
    assert point["bits"] >= 2000 and point["errors"] == 0
    assert call_json("bert", "qpsk", "--from", HERE / "bert.cs8", status=1)["other_scheme"]


def test_a_saved_channel():
    channel = Channel(replay=HERE / "channel.json", seed=1)
    assert channel.noise_variance == pytest.approx(0.02, rel=0.2)
    gains = [
        abs(np.mean(channel(tone) / tone)) for tone in (np.ones(9000), 1j ** (np.arange(9000) / 2))
    ]
    assert gains == pytest.approx([1.5, abs(1 - 0.5j)], rel=0.1)


def test_the_problems_of_an_exam_still_have_their_answers():
    for problem in json.loads((HERE / "answers.json").read_text())["variants"][0]["problems"]:
        again = call_json(*problem["arguments"])
        assert {name: again[name] for name in problem["answers"]} == problem["answers"]


def test_a_sweep_over_an_option_resumes(tmp_path):
    saved = (HERE / "varied_sweep.json").read_text()
    (path := tmp_path / "sweep.json").write_text(saved)
    call("ber", CHAIN, "--ebn0", 3, "--vary", "phase=0,0.3", "--max-bits", 2e4, "--save", path)
    assert json.loads(path.read_text()) == json.loads(saved)
