"""The base of the equalizers whose channel can change while they run."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import pmt
from numpy.typing import ArrayLike

from ... import _checks as check
from ..._setters import setter
from ...dsp.retuning import Stage
from ...trellis.windows import HOP
from .._base import Outputs
from .._pairing import Receiving
from .._tunable import CONDITIONS

_HORIZON = 1 << 21  # more symbols than the buffers between two blocks hold


class Equalizing(Receiving):
    """Follows the channel and the noise variance of tags, and of `estimate` messages.

    `build` also gets `is_measured`. A channel that was measured cannot be refused, as one that
    was typed can, so `build` makes the best of it.
    """

    _followed = CONDITIONS

    def __init__(self, build: Callable[..., Stage], priors: int = 0, **settings: Any) -> None:
        self._estimates: dict[int, dict[str, Any]] = {}
        settings = {"noise_variance": 0.0, "is_measured": False} | settings
        super().__init__(build, settings, priors=priors, handlers={"estimate": "_take_estimate"})

    def set_channel(self, channel: ArrayLike) -> None:
        self._set(channel=channel, is_measured=False)

    def _changes_for(self, measured: dict[str, Any]) -> dict[str, Any]:
        return measured | {"is_measured": True} if "channel" in measured else measured

    def _take_estimate(self, message: Any) -> None:
        """A dictionary as `channel_estimator` sends it, one named value, or just the taps."""
        content = pmt.to_python(message)
        if isinstance(content, tuple) and len(content) == 2 and isinstance(content[0], str):
            content = dict([content])
        fields = dict(content) if isinstance(content, dict) else {"channel": content}
        sample = check.integer("an estimate's sample", fields.pop("sample", 0), 0, 2**64)
        for key in fields:
            check.choice("an estimate's key", key, [*CONDITIONS, "sample"])
        if 0 < sample - self._processor.taken // self._width < _HORIZON:
            self._estimates[sample * self._width] = self._changes_for(fields)
        else:
            self._change(self._changes_for(fields), self._processor.boundary())

    def _plan(self, count: int) -> None:
        for item in sorted(
            item for item in self._estimates if item < self._processor.taken + count
        ):
            self._change(self._estimates.pop(item), self._processor.boundary(item))
        super()._plan(count)

    def _flush(self) -> Outputs:
        self._estimates.clear()
        return super()._flush()


class NoiseEqualizing(Equalizing):
    set_noise_variance = setter("noise_variance")


def hop_for(is_measured: bool) -> int:
    """A measured channel may last only a few thousand symbols, which short windows suit better."""
    return 2 if is_measured else HOP
