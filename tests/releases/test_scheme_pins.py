"""A name keeps its test frames on the air, and its fingerprint in a saved sweep.

`schemes.json` holds what release 0.2 gave. The items are pinned by their count and by their
projections on random vectors, which any processor gives alike to six digits.
"""

import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio.commexam import lab
from gnuradio.commexam.lab._scheme import setup_of
from gnuradio.commexam.lab.bert.transmitter import Transmitter
from gnuradio.commexam.stream.transmitter import StreamTransmitter

PINS = json.loads(Path(__file__).with_name("schemes.json").read_text())


def items_sent(scheme, monkeypatch):
    """What `bert` hands to the stream link for three frames at each of two levels."""
    transmitter, items = Transmitter(scheme, 3 * scheme.frame_bits, [0, -3]), []
    process = StreamTransmitter.process
    monkeypatch.setattr(
        StreamTransmitter, "process", lambda self, new: items.append(new) or process(self, new)
    )
    list(transmitter.samples())
    return np.concatenate(items)


def projections(items):
    vectors = np.random.RandomState(0).standard_normal((3, len(items)))
    return (vectors @ items / len(items) ** 0.5).astype(complex).view(float).round(6).tolist()


@pytest.mark.parametrize("name", PINS)
def test_a_saved_sweep_knows_its_scheme(name):
    assert setup_of(lab.Scheme.named(name)).fingerprint == PINS[name]["fingerprint"]


@pytest.mark.parametrize("name", [name for name in PINS if "items" in PINS[name]])
def test_bert_sends_the_same_test_frames(name, monkeypatch):
    items = items_sent(lab.Scheme.named(name), monkeypatch)
    assert len(items) == PINS[name]["items"]
    assert projections(items) == pytest.approx(PINS[name]["projections"], abs=1e-4)
