"""The Companion examples of the stream link and of the satellites."""

import json
import re
import subprocess
import sys

import pytest

from support import data_path, wait_for
from support.commands import free_addresses
from support.companion import EXAMPLES, platform

CHAINS = ["qam16", "tcm", "msk", "ofdm"]


@pytest.mark.parametrize("chain", CHAINS)
def test_a_pattern_crosses_zmq(start, chain):
    (address,) = free_addresses(1)
    receiver = start(f"stream_{chain}_receiver", address=address)
    transmitter = start(f"stream_{chain}_transmitter", address=address)
    wait_for(lambda: receiver.errors.report()["errors"] > 0)
    wait_for(lambda: receiver.errors.report()["bits"] > 30_000)
    report = receiver.errors.report()
    assert report["aligned"] and report["error_rate"] < 0.01
    transmitter.set_offset(-40_000)
    heard = receiver.receiver.counts["ok"]
    wait_for(lambda: receiver.receiver.counts["ok"] > heard + 5)


@pytest.mark.parametrize("chain", CHAINS)
@pytest.mark.parametrize(
    ("end", "radio"),
    [
        ("transmitter", "usrp"),
        ("transmitter", "hackrf"),
        ("receiver", "usrp"),
        ("receiver", "rtlsdr"),
    ],
)
def test_the_radio_variants_are_valid(chain, end, radio):
    """They are only checked: running one would open a radio."""
    graph = platform().make_flow_graph(str(EXAMPLES[f"stream_{chain}_{end}"]))
    simulated = ["throttle", "air", "sink", "spectrum"] if end == "transmitter" else ["source"]
    for name in [radio, *simulated]:
        graph.get_block(name).state = "enabled" if name == radio else "disabled"
    graph.rewrite()
    graph.validate()
    assert graph.is_valid(), graph.get_error_messages()


@pytest.mark.parametrize(("kind", "name", "size"), [("bpsk", "by701", 114), ("fsk", "trisat", 255)])
def test_a_satellite_s_frames_are_printed(start, capfd, kind, name, size):
    first = json.loads(data_path(f"satellites/{name}.expected.json").read_text())["frames"][0]
    wav = str(data_path(f"satellites/{name}.wav"))
    graph = start(f"satellite_{kind}", wav=wav)
    graph.throttle.set_sample_rate(300e3)
    printed = []

    def shown():
        printed.append(capfd.readouterr().out)
        return "".join(re.findall(r"^\w{4}: (.*)", "".join(printed), re.M)).replace(" ", "")

    wait_for(lambda: len(shown()) >= 2 * size)
    assert shown().startswith((first["data_hex"] + first["rs_parity_hex"])[: 2 * size])


def test_own_code(start):
    graph = start("own_code")
    wait_for(lambda: graph.errors.report()["bits"] > 100_000)
    assert 1e-4 < graph.errors.report()["error_rate"] < 2.5e-3  # The bound at 4 dB is 9e-4.


def test_the_grcc_command_compiles_a_flowgraph_with_variables(tmp_path):
    command = [
        sys.executable,
        "-m",
        "gnuradio.commexam",
        "grcc",
        "-o",
        tmp_path,
        EXAMPLES["own_code"],
    ]
    subprocess.run(command, check=True, capture_output=True, cwd=tmp_path)
    assert "commexam.Chain.named" in (tmp_path / "own_code.py").read_text()
