"""`commexam bert` as two processes, through the driver in cheap_radio.cpp."""

import json

import numpy as np
import pytest
from gnuradio.commexam import lab

from support import ROOT
from support.commands import call_json, started
from support.radios import cheap_radio


def finished(*arguments):
    with started("bert", "8psk-tcm", *arguments, "--freq", "915M", "--json") as process:
        output, messages = process.communicate(timeout=280)
    assert process.returncode == 0, messages
    return json.loads(output)


def test_tcm_through_two_cheap_radios_is_within_half_a_decibel_of_ber(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sent = finished("--to", cheap_radio(ppm=15), "--gain", 10, "--bits", 3e5, "--levels", "0,-1,-2")
    result = finished("--from", cheap_radio(ppm=-10, clock=28.8e6, noise=-20), "--gain", 5)
    assert sent["clipped"] == result["clipped"] == result["lost_frames"] == 0
    ebn0_db, rates = ([point[key] for point in result["points"]] for key in ("ebn0_db", "ber"))
    assert np.diff(ebn0_db) == pytest.approx([-1, -1], abs=0.2) and 1e-4 < rates[0] < 1e-2

    grid = np.arange(ebn0_db[-1] - 1, ebn0_db[0] + 0.6, 0.5)
    curve = [point.ber for point in lab.ber("8psk-tcm", grid, errors=500, workers=1).points]
    needed_db = np.interp(-np.log(rates), -np.log(curve), grid)
    assert ebn0_db == pytest.approx(needed_db, abs=0.5)


def test_a_decoder_of_the_users_crosses_the_radio(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    chain = "bert", f"conv(7,5):decoder={ROOT / 'examples/grc/mine.py'}:viterbi | qpsk"
    call_json(*chain, "--to", cheap_radio(), "--freq", "915M", "--bits", 4e4, "--levels", 0)
    (point,) = call_json(*chain, "--from", cheap_radio(), "--freq", "915M")["points"]
    assert point["bits"] > 20_000 and point["errors"] == 0
