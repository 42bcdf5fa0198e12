"""The base of the blocks that a setter or a tag can rebuild while they run."""

import logging
from collections.abc import Callable
from typing import Any

import numpy as np

from .. import _checks as check
from .._streaming import process_into
from ..channel.fading import MAX_TAPS
from ..dsp.conditions import Conditions
from ..dsp.retuning import Retuning, Stage
from ..equalization.limits import checked_noise, checked_taps
from ..multicarrier.prefix import MAX_FFT_LEN
from ._base import Block, Outputs

#: The tags that state a stream's channel and noise.
CONDITIONS = Conditions._fields
#: Their counterparts behind an OFDM demodulator, with a value for each carrier, from the first on.
CARRIER_GAINS, CARRIER_NOISE = "carrier_gains", "carrier_noise"
_TAG_CHECKS: dict[str, Callable[[Any], Any]] = {
    "channel": lambda taps: checked_taps("channel", taps, MAX_TAPS),
    "noise_variance": checked_noise,
    CARRIER_GAINS: lambda gains: check.vector(CARRIER_GAINS, gains, complex, 1, MAX_FFT_LEN),
    CARRIER_NOISE: lambda noise: abs(check.vector(CARRIER_NOISE, noise, complex, 1, MAX_FFT_LEN)),
}


class Following(Block):
    """Checks the tags that state the conditions, and hands their values to `_adapt`."""

    _reported: frozenset[str] = frozenset()

    def _adapt(self, measured: dict[str, Any]) -> None:
        raise NotImplementedError

    def _follow(self, tags: dict[str, Any]) -> dict[str, Any]:
        """These tags are not passed on as they are: they were true of the input only."""
        try:
            measured = {key: _TAG_CHECKS[key](tags[key]) for key in tags if key in _TAG_CHECKS}
            if measured:
                self._adapt(measured)
        except ValueError as error:
            self._warn_once("tag", f"a tag was ignored: {error}")
        return {key: value for key, value in tags.items() if key not in _TAG_CHECKS}

    def _warn_once(self, topic: str, warning: str) -> None:
        if warning and topic not in self._reported:
            self._reported |= {topic}
            logging.getLogger("commexam").warning("%s: %s", type(self).__name__, warning)


class Tunable(Following):
    """Runs the stage that `build(**settings)` gives, and a new one whenever a setting changes.

    `build` must not refer to the block, or a dropped graph would linger. If the stage can describe
    its output, the block puts out the condition tags that it has been given, made true for that.

    Args:
        vector: this many of the stage's outputs make one item.
        priors: if not 0, a second input gives this many LLRs for each item of the first. The stage
            takes both as rows of `observations`.
    """

    def __init__(
        self,
        build: Callable[..., Stage],
        settings: dict[str, Any],
        vector: int = 1,
        priors: int = 0,
        **options: Any,
    ) -> None:
        self._build, self._settings, self._vector = build, settings, vector
        self._processor = stream = Retuning(build(**settings))
        #: The stream's input items for each of the block's.
        self._width = 2 + priors if priors else 1
        self._measured: dict[str, Any] = {}
        self._due_tags: dict[int, Stage] = {}
        super().__init__(
            [np.complex64, np.float32] if priors else [stream.input_type],
            [stream.output_type if vector == 1 else (stream.output_type, vector)],
            float(stream.rate) * self._width / vector,
            step=[1, priors] if priors else [1],
            **options,
        )

    def _set(self, **changes: Any) -> None:
        with self._lock:
            self._change(changes, self._processor.boundary())

    def _change(self, changes: dict[str, Any], end: int, skip: int = 0) -> None:
        self._start(self._build(**self._settings | changes), end, skip)
        self._settings |= changes

    def _start(self, stage: Stage, end: int, skip: int = 0, pad: int = 0) -> None:
        self._describe(stage, self._processor.replace(stage, end, skip, pad))
        self._worker.rate = float(stage.processor.rate) * self._width / self._vector
        self._warn_once("stage", stage.warning)

    def _changes_for(self, measured: dict[str, Any]) -> dict[str, Any]:
        """The settings that these tags change."""
        return {}

    def _adapt(self, measured: dict[str, Any]) -> None:
        stream = self._processor
        if changes := self._changes_for(measured):
            self._change(changes, stream.boundary())
        self._measured |= measured
        self._describe(stream.latest, stream.output_index(stream.boundary()))

    def _describe(self, stage: Stage, output: int) -> None:
        """Only the block's own thread may add tags, so they wait for the next chunk."""
        self._due_tags[output] = stage

    def _tags_for(self, stage: Stage) -> dict[str, Any]:
        """A block states nothing about its output that it was not told about its input."""
        tags = stage.describe(Conditions(**self._measured))
        told = {*self._measured, *[CARRIER_GAINS] * ("channel" in self._measured)}
        return {key: value for key, value in tags.items() if key in told}

    def _process(self, *chunks: np.ndarray) -> Outputs:
        self._plan(len(chunks[0]) * self._width)
        due, self._due_tags = self._due_tags, {}
        for output, stage in due.items() if self._measured else ():
            for key, value in self._tags_for(stage).items():
                self._tag(key, value, output - self._processor.given)
        return [self._run(*chunks)]

    def _plan(self, count: int) -> None:
        """Prepare for the next `count` items."""

    def _run(self, *chunks: np.ndarray) -> np.ndarray:
        return process_into(self._processor, chunks[0], self._worker.outbox.space[0])

    def _flush(self) -> Outputs:
        self._measured, self._due_tags = {}, {}
        return [self._processor.flush()]

    def _output_index(self, input_index: int) -> int:
        return self._processor.output_index(input_index * self._width) // self._vector
