import re

import numpy as np
import pytest
from gnuradio import commexam as cx
from gnuradio import gr

from support import random_bits, run_example
from support.graphs import sink, source, through


def test_golay_blocks_correct_three_errors_in_each_word(rng):
    code, bits = cx.BlockCode.golay(), random_bits(rng, 12_000)
    sent = through(bits, cx.block_encoder(code))
    assert np.array_equal(sent, (bits.reshape(-1, 12) @ code.generator % 2).flat)
    errors = rng.permuted(np.tile(np.arange(23) < 3, (1000, 1)), axis=1).ravel()
    assert np.array_equal(through(sent ^ errors, cx.block_decoder(code)), bits)


def test_the_decoder_reports_each_word_and_the_totals(rng):
    code, weights = cx.BlockCode.golay(extended=True), np.arange(500) % 5
    errors = rng.permuted(np.arange(24) < weights[:, None], axis=1).ravel()
    decoder, graph = cx.block_decoder(code, error_output=True), gr.top_block()
    messages, status = sink(np.uint8), sink(np.float32)
    graph.connect(source(code.encode(random_bits(rng, 6000)) ^ errors), decoder, messages)
    graph.connect((decoder, 1), status)
    cx.run(graph)
    assert list(status.data()) == [0, 1, 2, 3, -1] * 100
    assert decoder.report() == {
        "words": 500,
        "corrected_words": 300,
        "corrected_bits": 600,
        "detected_words": 100,
    }


def test_soft_input_overrules_two_weak_bits():
    decoder = cx.block_decoder(cx.BlockCode.repetition(3), soft_input=True)
    assert through(np.float32([-1, -1, 3, 1, 1, -3]), decoder).tolist() == [1, 0]
    assert decoder.report()["corrected_bits"] == 4


def test_bad_arguments_are_refused_before_the_graph_runs():
    with pytest.raises(TypeError, match=r"code must be a commexam\.BlockCode"):
        cx.block_encoder("golay")
    with pytest.raises(ValueError, match="soft_input needs"):
        cx.block_decoder(cx.BlockCode.hamming(), soft_input=True, method="algebraic")
    with pytest.raises(ValueError, match="table of 2"):
        cx.block_decoder(cx.BlockCode.bch(127, 64), method="syndrome")


def test_the_example_meets_theory():
    text = run_example("golay_hard_and_soft.py")
    hard, theory, soft = map(float, re.findall(r"(\S+) of the words", text))
    assert hard == pytest.approx(theory, rel=0.1)  # over 1000 wrong words: 3 deviations
    assert soft < hard / 5
