"""Several processes give the frames that one gives."""

import gc
import tempfile
from functools import partial

import numpy as np
import pytest
from gnuradio import blocks, commexam, gr
from gnuradio.commexam import Mode
from gnuradio.commexam.jit.kernel_cache import without_compiling
from gnuradio.commexam.sync import parallel
from gnuradio.commexam.sync.helper import Helper
from gnuradio.commexam.sync.recovery import RecoveringReceiver

from support import noise


def traffic(mode, rng, frames, longest=60):
    """Frames back to back, with now and then a gap, a cut, a ruined payload or a click."""
    parts = []
    for _ in range(frames):
        burst, fate = mode.transmit(rng.bytes(int(rng.integers(20, longest)))), rng.integers(14)
        tail = slice(-len(burst) // 5, None)
        if fate == 0:
            parts.append(np.zeros(rng.integers(20_000), np.complex64))
        elif fate == 1:
            burst = burst[: tail.start]
        elif fate == 2:
            burst[tail] = burst[tail][::-1]
        elif fate == 3:
            burst[tail.start] = 100
        parts.append(burst)
    stream = np.concatenate(parts)
    return stream + noise(rng, len(stream), np.var(burst[:300]) / 30)


def assert_same(frames, expected):
    assert [frame.payload for frame in frames] == [frame.payload for frame in expected]
    for frame, other in zip(frames, expected, strict=True):
        assert frame.report() == {
            key: pytest.approx(value, rel=1e-4, abs=1e-6) if isinstance(value, float) else value
            for key, value in other.report().items()
        }
        np.testing.assert_allclose(frame.symbols, other.symbols, atol=1e-3)


@pytest.fixture
def own_samples(monkeypatch):
    """How many samples this process receives itself."""
    counts, process = [], RecoveringReceiver.process

    def counting(receiver, samples):
        counts.append(len(samples))
        return process(receiver, samples)

    monkeypatch.setattr(RecoveringReceiver, "process", counting)
    return counts


@pytest.mark.parametrize(
    ("name", "options", "frames", "workers"),
    [
        ("qpsk-1/2", {}, 300, 3),
        ("qpsk-ldpc-1/2", {}, 300, 2),
        ("16qam-1/2", {"sps": 5}, 150, 2),
        ("ofdm-qpsk-1/2", {}, 300, 2),
        ("gmsk-1/2", {}, 100, 2),
        ("dsss-1/2", {}, 40, 2),
    ],
)
def test_workers_share_the_work_and_change_nothing(
    name, options, frames, workers, rng, own_samples
):
    mode = Mode.named(name, **options)
    stream, receiver = traffic(mode, rng, frames), mode.receiver(workers)
    stream[len(stream) // 3 :] = stream[len(stream) // 3 :].conj()
    expected = mode.receiver()(stream)
    assert frames > sum(frame.ok for frame in expected) > 0.7 * frames

    own_samples.clear()
    assert_same(receiver(stream), expected)
    assert sum(own_samples) < 0.75 * len(stream)

    single = mode.receiver()
    for chunk in np.split(stream, np.sort(rng.integers(len(stream), size=3))):
        assert_same(receiver.process(chunk), single.process(chunk))
    assert_same(receiver.flush(), single.flush())


def test_without_a_sound_frame_to_join_at_this_process_does_it_all(rng):
    mode = Mode.named("qpsk-1/2")
    receiver, stream = mode.receiver(2), traffic(mode, rng, 60)
    spur = 2 * np.exp(0.3j * np.arange(len(stream)))
    for samples in (stream + spur, noise(rng, 200_000), np.pad(stream[:9000], 100_000)):
        assert_same(receiver(samples), mode.receiver()(samples))


def test_a_mode_checks_the_number_of_workers():
    with pytest.raises(ValueError, match="workers must be an integer from 1 to 16"):
        Mode.named("qpsk-1/2").receiver(workers=0)


def test_a_worker_that_dies_costs_no_frame(rng, caplog):
    mode = Mode.named("qpsk-1/2")
    receiver, stream = mode.receiver(2), traffic(mode, rng, 60)
    receiver._helpers[0]._process.kill()
    for _ in range(2):
        assert_same(receiver(stream), mode.receiver()(stream))
    assert caplog.text.count("a worker process has died") == 1


def test_the_block_has_workers_that_end_with_it_and_leave_no_file(rng, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    mode, frames, graph = Mode.named("qpsk-1/2"), [], gr.top_block()
    stream = traffic(mode, rng, 200)
    block = commexam.packet_receiver(mode, workers=2, on_frame=frames.append)
    process = block._receiver._helpers[0]._process
    graph.connect(blocks.vector_source_c(stream), block)
    commexam.run(graph)
    assert_same(frames, mode.receiver()(stream))
    assert process.poll() is None and not list(tmp_path.iterdir())
    del graph, block
    gc.collect()
    assert process.returncode is not None


def test_companion_checks_the_block_without_starting_workers(monkeypatch):
    commexam.packet_receiver("qpsk-1/2")
    monkeypatch.delattr(parallel, "Helper")
    with without_compiling():
        commexam.packet_receiver("qpsk-1/2", workers=2)
        with pytest.raises(ValueError, match="workers must be an integer from 1 to 16"):
            commexam.packet_receiver("qpsk-1/2", workers=0)


def test_an_answer_that_was_left_unread_is_not_taken_for_the_next():
    helper = Helper(partial(partial, sorted))
    helper.answer()
    helper.ask([2, 1])
    helper.ask([4, 3])
    assert helper.answer() == [3, 4]
