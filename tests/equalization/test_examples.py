import pytest

from support import q_function, run_example


def test_the_ladder_is_in_order_and_drawn(tmp_path):
    printed = run_example("equalizer_ladder.py", "--frames", 1, "--ebn0", 7, cwd=tmp_path)
    tables = printed.split("channel")[1:]
    assert len(tables) == 2
    for table in tables:
        rates = {row[:16].strip(): float(row[16:]) for row in table.splitlines()[2:15]}
        for linear in "ZF", "MMSE":
            assert rates[linear] == pytest.approx(rates[f"{linear} predicted"], rel=0.08)
        assert rates["ZF"] > rates["MMSE"] > rates["DFE"] > rates["MLSE"] > rates["no ISI"]
        assert rates["coded, MMSE"] > rates["coded, BCJR"] >= rates["turbo, BCJR"]
        assert max(rates["turbo, BCJR"], rates["turbo, SIC"]) < 3e-4
    assert (tmp_path / "equalizer_ladder.png").stat().st_size > 10_000


def test_estimates_open_the_eye():
    blind, taught = (
        float(row.split()[-1]) for row in run_example("unknown_channel.py").splitlines()
    )
    assert taught < 2e-4 < 0.2 < blind


def test_sequence_detection_beats_the_slicer():
    rows = run_example("partial_response.py").splitlines()[1:]
    rates = [[float(word) for word in row.split()[-2:]] for row in rows]
    assert rates[0][0] == pytest.approx(1.5 * q_function(10**0.45), rel=0.1)
    assert [sequence < symbol / 10 for symbol, sequence in rates] == [True] * 3
