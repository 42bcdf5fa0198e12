"""Blocks between symbols and chips."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as check
from .._setters import setter
from ..dsp.conditions import Conditions
from ..dsp.retuning import Stage
from ..spreading import SpreadingCode
from ..spreading.rake import Rake, strongest_paths
from ..spreading.spreader import Spreader
from ..spreading.tracking import TrackingRake
from ._grc import Field, grc
from ._pairing import Receiving, Transmitting
from ._tunable import CONDITIONS

__all__ = ["despreader", "rake_receiver", "spreader", "tracking_rake_receiver"]

_LONGEST_OVERLAP = 1 << 16  # chips


@grc("Spreader", "Spread Spectrum", code="commexam.SpreadingCode.m_sequence(5)")
class spreader(Transmitting):
    """Sends each symbol as the chips of a code.

    Follow it with an RRC Shaper for more than one sample per chip.

    Input: symbols.
    Output: chips.

    Args:
        code: a Spreading Code variable.
        pilot_spacing: a pilot symbol of 1 precedes this many symbols, up to 1024; 0 sends none.
            Only Tracking RAKE Receiver takes pilots, and it needs them.
    """

    _shared = "code", "pilot_spacing"

    def __init__(self, code: SpreadingCode, pilot_spacing: int = 0) -> None:
        def build(code: SpreadingCode, pilot_spacing: int) -> Stage:
            return Stage(Spreader(_chips(code), pilot_spacing), max(int(pilot_spacing), 1))

        super().__init__(build, {"code": code, "pilot_spacing": pilot_spacing})

    set_code = setter("code")
    set_pilot_spacing = setter("pilot_spacing")


@grc("Despreader", "Spread Spectrum", like=spreader)
class despreader(Receiving):
    """Correlates each symbol's chips with the code.

    It does not search for the start of the code: over the air, put it behind Stream Receiver.

    Input: chips, without pilots.
    Output: a symbol for each code length of chips.
    """

    _followed, _shared = CONDITIONS, ("code",)

    def __init__(self, code: SpreadingCode) -> None:
        super().__init__(
            _combining, {"code": code, "paths": ([0], [1]), "normalize": True}, buffer_scale=2
        )

    set_code = setter("code")


@grc(
    "RAKE Receiver",
    "Spread Spectrum",
    like=spreader,
    delays=Field("[0, 3]", "Path delays", dtype="int_vector"),
    gains=Field("[0.8, 0.6j]", "Path gains", dtype="complex_vector"),
    normalize=Field(minor=True),
)
class rake_receiver(Receiving):
    """Despreads at the delay of each given path, and adds these fingers by maximal-ratio combining.
    The block has no delay.

    It follows the channel tags: each tap is a path.

    Input: chips, without pilots.
    Output: a symbol for each code length of chips.

    Args:
        delays: 1 to 256 whole numbers of chips, each 0 to 4095.
        gains: a complex number for each delay.
        normalize: Yes gives the symbols at their own scale. No weights each by the power of the
            paths, as soft decisions on PSK in fading need.
    """

    _followed, _shared = CONDITIONS, ("code",)

    def __init__(
        self, code: SpreadingCode, delays: ArrayLike, gains: ArrayLike, normalize: bool = True
    ) -> None:
        settings = {"code": code, "paths": (delays, gains), "normalize": normalize}
        super().__init__(_combining, settings, buffer_scale=2)

    set_code = setter("code")
    set_normalize = setter("normalize")

    def set_paths(self, delays: ArrayLike, gains: ArrayLike) -> None:
        self._set(paths=(delays, gains))

    def _changes_for(self, measured: dict[str, Any]) -> dict[str, Any]:
        return {"paths": strongest_paths(measured["channel"])} if "channel" in measured else {}


@grc(
    "Tracking RAKE Receiver",
    "Spread Spectrum",
    like=rake_receiver,
    max_delay=Field(label="Longest delay"),
)
class tracking_rake_receiver(Receiving):
    """Finds the paths from the pilots of Spreader, follows them as they fade, come and go, and adds
    them by maximal-ratio combining. The pilots also give the carrier phase, so any constellation
    will do. A Function Probe can read paths(), the gain at each delay in use.

    Input: chips, with pilots.
    Output: the symbols, without pilots.

    Args:
        pilot_spacing: the same as in Spreader, 1 to 1024.
        max_delay: paths are sought from 0 to this many chips, at most 255.
        fingers: the most paths to combine, 1 to 256.
        memory: the pilots over which a gain is averaged, 2 to 1024: more for less noise, fewer for
            faster fading.
    """

    _followed, _shared = CONDITIONS, ("code", "pilot_spacing")

    def __init__(
        self,
        code: SpreadingCode,
        pilot_spacing: int = 8,
        max_delay: int = 15,
        fingers: int = 4,
        memory: int = 16,
        normalize: bool = True,
    ) -> None:
        settings = {"code": code, "pilot_spacing": pilot_spacing, "max_delay": max_delay}
        settings |= {"fingers": fingers, "memory": memory, "normalize": normalize}
        super().__init__(_tracking, settings)

    set_code = setter("code")
    set_pilot_spacing = setter("pilot_spacing")
    set_max_delay = setter("max_delay")
    set_fingers = setter("fingers")
    set_memory = setter("memory")
    set_normalize = setter("normalize")

    def paths(self) -> dict[int, complex]:
        """The gain of each delay that had a finger on the last symbol."""
        rake: Any = self._processor.running.processor
        return rake.paths


def _chips(code: SpreadingCode) -> np.ndarray:
    return check.instance(
        "code", code, SpreadingCode, "spread", "despread", "rake", "tracking_rake"
    ).chips


def _combining(code: SpreadingCode, paths: tuple[ArrayLike, ArrayLike], normalize: bool) -> Stage:
    rake = Rake(_chips(code), *paths, normalize)
    reach = len(rake.template) - code.length
    return Stage(rake, code.length, reach, lambda before: rake.behind(before)._asdict())


def _tracking(code: SpreadingCode, normalize: bool, **sizes: int) -> Stage:
    def describe(before: Conditions) -> dict:
        delays, gains = (each[: int(sizes["fingers"])] for each in strongest_paths(before.channel))
        return Rake(code.chips, delays, gains, normalize).behind(before)._asdict()

    rake = TrackingRake(_chips(code), normalize=normalize, **sizes)
    period = (int(sizes["pilot_spacing"]) + 1) * code.length
    return Stage(rake, period, min(int(sizes["memory"]) * period, _LONGEST_OVERLAP), describe)
