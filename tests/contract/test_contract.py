"""What every block promises."""

import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from gnuradio import commexam
from gnuradio.commexam.blocks import _gate
from gnuradio.commexam.blocks._base import Block

from support import ROOT
from support.contract import all_cases, run

CASES = all_cases()
every_block = pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)


def assert_same(case, outputs, expected):
    for got, wanted in zip(outputs, expected, strict=True):
        assert got.shape == wanted.shape
        np.testing.assert_allclose(got, wanted, rtol=case.tolerance, atol=case.tolerance)


def test_every_block_has_a_case():
    public = {name: getattr(commexam, name) for name in dir(commexam)}
    blocks = {
        n for n, value in public.items() if isinstance(value, type) and issubclass(value, Block)
    }
    assert blocks == {case.name.split()[0] for case in CASES}


@every_block
def test_chunk_sizes_change_nothing(case):
    expected, _ = run(case)
    assert len(expected[0]) == case.length(case.count) > 0
    longest = max(case.count, len(expected[0]))
    for chunk in (1 + longest // 1500, 37 + longest // 200, 1000):
        assert_same(case, run(case, chunk=chunk)[0], expected)


@every_block
def test_short_streams_have_their_exact_length(case):
    for count in (0, 1, 2, 7):
        assert len(run(case, count)[0][0]) == case.length(count), f"{count} items"


@every_block
def test_tags_land_on_the_item_that_answers_theirs(case):
    rate = Fraction(case.length(720720 << 16), 720720 << 16).limit_denominator(1 << 16)
    index = case.tag_index or (lambda offset: int(offset * rate))
    start, length = case.count // 5, case.count // 3
    tags = [(0, "first", 1), (start, "packet_len", length), (case.count // 2, "middle", 2)]
    expected = []
    if index(0) is not None:
        # A packet ends after the last output that any of its items reaches.
        first, end = (max(index(at), index(at - 1) + 1) for at in (start, start + length))
        expected = [(index(at), key, value) for at, key, value in tags[::2]]
        expected.append((first, "packet_len", end - first))
    for chunk in (None, 37 + case.count // 200):
        found = run(case, chunk=chunk, tags=tags)[1]
        assert [tag for tag in found if tag[1] in ("first", "middle") or tag in expected] == sorted(
            expected
        )


@every_block
def test_nan_and_infinity_do_not_poison_later_output(case):
    def spoil(inputs):
        for items in inputs:
            if isinstance(items, np.ndarray) and items.dtype.kind in "fc":
                items[10:14].T[...] = np.nan, np.inf, -np.inf, 3e38

    clean, _ = run(case)
    spoiled, _ = run(case, spoil=spoil)
    assert all(np.isfinite(items).all() for items in spoiled)
    kept = len(clean[0]) - case.length(14 + case.recovery)
    assert kept > 0, "the case needs a longer count"
    assert_same(case, [spoiled[0][-kept:]], [clean[0][-kept:]])


@every_block
def test_an_error_ends_the_graph_and_is_reported(case, caplog):
    def fail(*chunks):
        raise ArithmeticError("planted")

    block = case.make()
    block._process = fail
    with pytest.raises(ArithmeticError, match="planted"):
        run(case, block=block)
    assert isinstance(block.error, ArithmeticError)
    assert f"{case.name.split()[0]} stopped: planted" in caplog.text


@every_block
def test_the_fallback_for_the_end_of_a_stream_gives_the_same(case, monkeypatch):
    """It is for a GNU Radio whose `detail()` does not work."""
    expected, tags = run(case, tags=[(1, "mark", 1)])
    monkeypatch.setattr(_gate, "_can_ask_for_the_end", lambda: False)
    outputs, moved = run(case, tags=[(1, "mark", 1)])
    assert_same(case, outputs, expected)
    assert [tag[:2] for tag in moved] == [tag[:2] for tag in tags]


def test_several_of_every_block_start_at_once_in_a_fresh_process():
    """Whatever a block sets up on its first items, three threads then do together."""
    script = "from support.contract import run_all_in_threes; run_all_in_threes()"
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT / "tests", capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr[-2000:]
