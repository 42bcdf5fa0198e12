"""The base of the equalizers whose channel can change while they run."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pmt
from numpy.typing import ArrayLike

from ... import _checks as check
from ...equalization.retuning import Retuning, Stage
from .._base import Block, Outputs


class Tunable(Block):
    """Runs `build(channel, noise_variance)`, and again whenever a setter or a message asks.

    `build` must not refer to the block, or a dropped graph would linger.

    Args:
        width: the items that the processor takes for each symbol.
        priors: if not 0, a second input gives so many soft bits for each symbol.
    """

    def __init__(
        self,
        build: Callable[[Any, Any], Stage],
        channel: ArrayLike,
        noise_variance: float = 0.0,
        width: int = 1,
        priors: int = 0,
    ) -> None:
        self._build = build
        self._settings = {"channel": channel, "noise_variance": noise_variance}
        self._stream = stream = Retuning(build(channel, noise_variance), width)
        self._rate = int(stream.rate * width)
        super().__init__(
            [np.complex64, np.float32] if priors else [np.complex64],
            [stream.output_type],
            self._rate,
            step=[1, priors] if priors else [1],
            handlers={"estimate": "_take_estimate"},
        )

    def set_channel(self, channel: ArrayLike) -> None:
        self._retune(channel=channel)

    def _retune(self, sample: int = 0, **changes: Any) -> None:
        with self._lock:
            build, settings = self._build, self._settings | changes
            self._stream.replace(lambda: build(*settings.values()), sample)
            self._settings = settings

    def _take_estimate(self, message: Any) -> None:
        """A dictionary as `channel_estimator` sends it, one named value, or just the taps."""
        content = pmt.to_python(message)
        if isinstance(content, tuple) and len(content) == 2 and isinstance(content[0], str):
            content = dict([content])
        fields = dict(content) if isinstance(content, dict) else {"channel": content}
        sample = check.integer("an estimate's sample", fields.pop("sample", 0), 0, 2**64)
        for key in fields:
            check.choice("an estimate's key", key, [*self._settings, "sample"])
        self._retune(sample, **{key: fields[key] for key in self._settings if key in fields})

    def _process(self, *chunks: np.ndarray) -> Outputs:
        return [self._stream.process(chunks[0])]

    def _flush(self) -> Outputs:
        return [self._stream.flush()]

    def _output_index(self, input_index: int) -> int:
        return input_index * self._rate


class NoiseTunable(Tunable):
    def set_noise_variance(self, noise_variance: float) -> None:
        self._retune(noise_variance=noise_variance)
