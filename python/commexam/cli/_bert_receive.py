"""commexam bert --from"""

import shlex
import time
from typing import Any

import click
import numpy as np

from ..blocks._base import Block, Outputs
from ..io.link import Source
from ..io.settings import Settings
from ..lab import Scheme
from ..lab.bert.receiver import BertReceiver
from ..lab.bert.results import Results, add_losses
from ..lab.bert.transmitter import Transmitter
from ._graph import run_chain
from ._listener import BEFORE_ADVICE, USUAL_TIMEOUT, advice_for
from ._output import plain, progress, report, say
from ._tally import FrameTally


def receive(
    scheme: Scheme,
    source: str,
    settings: Settings,
    as_json: bool,
    as_csv: bool,
    plot: str | None,
    save_channel: str | None,
    confidence: float,
    max_offset: float | None,
    timeout: float | None,
) -> None:
    receiver = BertReceiver(scheme)
    with Source(source, settings, USUAL_TIMEOUT if timeout is None else timeout) as end:
        search = end.carrier_search(max_offset, receiver.transport.max_offset)
        receiver.transport.listen(search)
        if end.summary is not None:
            say(end.summary)
        if end.tuning is not None:
            _load_kernels(scheme)
        run = _Run(
            receiver,
            source,
            end,
            FrameTally(end.meter, end.rate, search, end.ratio, receiver.transport.sps),
            timeout,
        )
        is_complete = run.listen()
    results, diagnosis = Results(receiver, confidence, end.rate), run.diagnosis()
    run.advise()
    is_complete &= _find_losses(results, receiver)
    if as_csv:
        click.echo(plain(results.to_csv()), nl=False)
    elif as_json or results.points:
        other = receiver.other_scheme
        facts: dict[str, Any] = {"complete": is_complete, "clipped": end.meter.clipped}
        facts |= {"diagnosis": diagnosis and diagnosis[0], "other_scheme": other and other[0]}
        facts["seconds_behind"] = end.seconds_behind
        report(results.summary() | facts, str(results), as_json)
    if save_channel is not None and results.points:
        results.save_channel(save_channel)
    if plot is not None and results.points:
        results.plot(plot)
    raise SystemExit(0 if is_complete and results.points else 1)


def _find_losses(results: Results, receiver: BertReceiver) -> bool:
    """False after Ctrl-C, which costs only the losses that are still missing."""
    try:
        with progress(
            "Working out the loss", len(results.points), layout="{desc}: {n} of {total} levels"
        ) as bar:
            for _ in add_losses(results, receiver):
                bar.update()
    except KeyboardInterrupt:
        say("Interrupted, so some levels have no loss.")
        return False
    return True


class _Run:
    """Shows the live line, gives advice, and decides when a radio has listened for long enough."""

    def __init__(
        self,
        receiver: BertReceiver,
        name: str,
        end: Source,
        tally: FrameTally,
        timeout: float | None,
    ) -> None:
        self._receiver, self._end, self._tally, self._timeout = receiver, end, tally, timeout
        self._advice: str | None = None
        self._name, self._frames = name, 0

    def listen(self) -> bool:
        """False if Ctrl-C or a failure of the end cut the run short."""
        self._started = self._heard_at = time.monotonic()
        with progress("Listening", layout="{desc}") as self._bar:
            try:
                sink = _receiver_sink(self._receiver)
                return run_chain(*self._end.blocks, sink, watch=self._watch)
            except OSError as error:
                say(f"Error: {error}")
                return False

    def diagnosis(self) -> tuple[str, str] | None:
        """What is wrong, as a word and as advice."""
        receiver, of_the_end = self._receiver, self._tally.diagnosis()
        if other := receiver.other_scheme:
            return "wrong_scheme", _wrong_scheme(receiver.scheme.name, *other)
        if of_the_end and of_the_end[0] == "clipping":
            return of_the_end
        if receiver.levels:
            return None
        if receiver.foreign_frames:
            return "not_a_test", "Frames arrive, but not from `commexam bert` of this release."
        if receiver.frames_heard:
            return "no_whole_frame", "Test frames begin, but none arrives whole."
        if of_the_end and of_the_end[0] in ("no_samples", "not_numbers", "silence"):
            return of_the_end
        return "no_preamble", f"No test frame. {self._tally.unheard()}"

    def advise(self) -> None:
        """Say what is wrong, unless that has just been said."""
        if (diagnosis := self.diagnosis()) and diagnosis[0] != self._advice:
            self._advice = diagnosis[0]
            say(advice_for(self._name, *diagnosis))

    def _watch(self) -> bool:
        receiver, now = self._receiver, time.monotonic()
        self._end.check()
        self._bar.set_description_str(self._live_line(), refresh=False)
        self._bar.update(0)
        if receiver.frames_heard != self._frames:
            self._frames, self._heard_at = receiver.frames_heard, now
        has_named_another = bool(receiver.other_scheme and receiver.other_scheme[1])
        if has_named_another:
            self.advise()
        if self._end.tuning is None:
            return False
        if not self._frames and now - self._started > BEFORE_ADVICE:
            self.advise()
        return has_named_another or receiver.has_heard_the_end or self._has_timed_out(now)

    def _has_timed_out(self, now: float) -> bool:
        usual = USUAL_TIMEOUT if self._frames else 0
        timeout = usual if self._timeout is None else self._timeout
        return 0 < timeout < now - self._heard_at

    def _live_line(self) -> str:
        level, meter = self._receiver.level, self._end.meter
        if level is None:
            return f"Listening, input at {meter.level_db:.0f} dB" if meter.samples else "Listening"
        bits = level.tally.frames * self._receiver.scheme.frame_bits
        return (
            f"{level.level_db:g} dB: Eb/N0 {level.ebn0_db:.1f} dB, "
            f"BER {level.tally.bit_errors / bits:.1e}, EVM {level.evm:.1%}, "
            f"{level.frames} of {level.frames_sent} frames, {level.frames_missed} lost"
        )


class _receiver_sink(Block):
    def __init__(self, receiver: BertReceiver) -> None:
        self._receiver = receiver
        super().__init__([np.complex64], [])

    def _process(self, *chunks: np.ndarray) -> Outputs:
        self._receiver.process(chunks[0])
        return ()

    def _flush(self) -> Outputs:
        self._receiver.flush()
        return ()


def _wrong_scheme(ours: str, theirs: str, is_whole_name: bool) -> str:
    if theirs == ours:
        return f"Wrong scheme: the transmitter's {theirs} differs, by its files or its release."
    # A name from the air must never lead the user to run a file.
    is_safe = is_whole_name and ".py" not in theirs.lower()
    advice = f" Receive it with `commexam bert {shlex.quote(theirs)}`." if is_safe else ""
    return f"Wrong scheme: the transmitter sends {theirs}, not {ours}.{advice}"


def _load_kernels(scheme: Scheme) -> None:
    """A radio does not wait for the compiler, so a short test is received beforehand."""
    samples = np.concatenate(list(Transmitter(scheme, 1, [0]).samples()))
    receiver = BertReceiver(scheme)
    with_multipath = samples + np.complex64(0.3) * np.roll(samples, 2)
    receiver.process(np.pad(np.concatenate([samples, with_multipath]), 500))
    receiver.flush()
