"""The receiving that `rx` and `frames` share."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import lru_cache
from typing import Any

from ..blocks.modem import packet_receiver
from ..io import ends, sigmf_files
from ..io.flow import recorder
from ..io.link import Source, scaled
from ..io.settings import Settings
from ..io.stream import Annotation, Description, Writer
from ..modem import Frame, Mode
from ..modem.catalogue import burst_start, shortest_period
from ..modem.mode import changed_options, warm_up, with_options
from ..text.units import spelled
from . import _guard as guard
from ._graph import run_chain
from ._output import say
from ._tally import FrameTally

USUAL_TIMEOUT = 10.0
BEFORE_ADVICE = 3.0  # seconds
#: On a sound card, these replace the advice that names a radio's options.
_SOUND_ADVICE = {
    "silence": "Silence: is the sender playing? Turn its volume up, and unmute the microphone.",
    "clipping": "The microphone clips: turn its level or the speaker's volume down.",
    "no_preamble": "No frame is heard yet. If the sender is playing, bring the speaker closer, "
    "and turn off the system's noise suppression and echo cancellation.",
}


class Listener(ExitStack):
    """Opens its end on entry, and writes the annotations on exit."""

    def __init__(
        self,
        end: str,
        settings: Settings,
        mode: str,
        mode_options: dict[str, Any],
        max_offset: float | None,
        timeout: float | None,
        record: str | None,
        annotate: bool,
        workers: int = 1,
    ) -> None:
        super().__init__()
        self.end, self._settings, self._max_offset = end, settings, max_offset
        with guard.opened_by("--mode"):
            self._mode = Mode.named(mode, **mode_options)
        self._burst_length = lru_cache(256)(self._measured_length)
        self._timeout = USUAL_TIMEOUT if timeout is None else timeout
        self._waits_for_first = timeout is None
        self.record, self._annotate, self._workers = record, annotate, workers
        self._annotations: list[Annotation] = []
        self._advice: str | None = None
        self._last_good: Frame | None = None
        if annotate and (sigmf_files.is_archive(end) or not ends.is_sigmf(end)):
            raise ValueError(
                "--annotate needs a .sigmf-meta to read; else use --record X.sigmf-meta"
            )
        if record == "-":
            raise ValueError("--record cannot be standard output, which has the results")
        guard.reads_end("--from", end, settings.sample_format)
        if record is not None:
            if ends.is_device(record) or ends.tcp_end(record):
                raise ValueError(f"--record must be a recording, not {record}")
            guard.writes_end("--record", record)

    def __enter__(self) -> "Listener":
        with ExitStack() as stack:
            self.source = source = stack.enter_context(
                Source(self.end, self._settings, self._timeout)
            )
            self._mode = self._searching()
            self.tally = FrameTally(
                source.meter,
                source.rate,
                self._mode.max_offset,
                source.ratio,
                shortest_period(self._mode),
            )
            self._blocks = list(source.blocks)
            if self.record is not None:
                about = Description(source.rate, source.freq)
                writer = stack.enter_context(ends.open_writer(self.record, description=about))
                stack.callback(_warn_of_clipping, writer)
                stack.callback(writer.annotate, self._annotations)
                self._blocks.append(recorder(writer))
            if self._annotate:
                stack.callback(self._annotate_source)
            self.push(stack.pop_all())
        if source.summary is not None:
            say(source.summary)
        if source.tuning is not None:
            # A header may name any mode of the waveform, and a device does not wait for a compiler.
            warm_up(self._mode, everything=True)
        # Building it loads the kernels, which must be over before any progress is shown.
        receiver = packet_receiver(self._mode, self._workers, on_frame=self._take)
        self.tally.disturbances = receiver.disturbances
        self._blocks.append(receiver)
        if source.rate is not None:
            say(f"Searching for the carrier within {self.tally.search}.")
        return self

    def run(self, on_frame: Callable[[Frame], None], done: Callable[[], bool]) -> bool:
        """Receive until the end, the timeout or `done`. False after Ctrl-C.

        A frame's `sample` counts the end's own samples.
        """
        self._on_frame = on_frame
        self._started = self._heard_at = time.monotonic()
        return run_chain(*self._blocks, watch=lambda: done() or self._has_timed_out())

    def advise(self) -> None:
        """Say why frames fail, unless that has just been said."""
        if (diagnosis := self.tally.diagnosis()) and diagnosis[0] != self._advice:
            self._advice = diagnosis[0]
            say(advice_for(self.end, *diagnosis))

    def _take(self, frame: Frame) -> None:
        self._heard_at = time.monotonic()
        if frame.ok:
            self._last_good = frame
            has_room = len(self._annotations) < sigmf_files.MOST_ANNOTATIONS
            if (self.record or self._annotate) and has_room:
                self._note(frame)
        self._on_frame(replace(frame, sample=round(frame.sample * self.source.ratio)))

    def _has_timed_out(self) -> bool:
        if self.source.tuning is None:
            return False
        self.source.check()
        now = time.monotonic()
        if now - self._started > BEFORE_ADVICE and not self.tally.statuses["ok"]:
            self.advise()
        waiting = self._waits_for_first and not self.tally.statuses["ok"]
        if waiting or not self._timeout or now - self._heard_at < self._timeout:
            return False
        if self._last_good is not None:  # Another frame as long may be on its way.
            seconds = self._length(self._last_good) / self.source.tuning.modem_rate
            if now - self._heard_at < self._timeout + seconds:
                return False
        say(f"No frame for {self._timeout:g} s; --timeout 0 would wait for ever.")
        self._timeout = 0
        return True

    def _searching(self) -> Mode:
        """The mode with its carrier search, which on a radio allows for the usual clock errors."""
        rate = self.source.rate
        offset = self.source.carrier_search(self._max_offset, self._mode.max_offset)
        try:
            return with_options(self._mode, max_offset=offset)
        except ValueError as error:
            unit = f", which here is {spelled(rate)}" if rate else ""
            raise ValueError(f"{error}; its unit is one cycle per sample{unit}") from None

    def _note(self, frame: Frame) -> None:
        name, size = frame.mode or self._mode.name, len(frame.payload)
        snr = "" if frame.snr_db is None else f", SNR {frame.snr_db:.1f} dB"
        start = burst_start(self._mode, frame)
        self._annotations.append(Annotation(start, self._length(frame), name, f"{size} bytes{snr}"))

    def _length(self, frame: Frame) -> int:
        return self._burst_length(frame.mode or self._mode.name, len(frame.payload))

    def _measured_length(self, name: str, size: int) -> int:
        """A header may name another mode of the same waveform."""
        mode = self._mode
        if name != mode.name:
            mode = Mode.named(name, **changed_options(mode))
        return len(mode.transmit(bytes(size)))

    def _annotate_source(self) -> None:
        places = [scaled(annotation, self.source.ratio) for annotation in self._annotations]
        sigmf_files.annotate_pair(self.end, places)


def advice_for(end: str, cause: str, advice: str) -> str:
    """The advice of a `FrameTally.diagnosis`, in the terms of this end."""
    return _SOUND_ADVICE.get(cause, advice) if end.lower().startswith("audio:") else advice


def _warn_of_clipping(writer: Writer) -> None:
    if writer.clipped:
        say(f"{writer.clipped} samples of --record were clipped; cf32 or SigMF would save them.")
