"""Seeds, and the warning for channels that share the default one."""

import threading
import warnings
import weakref
from collections import Counter
from typing import Any

import numpy as np

from .. import _checks as check

Seed = int | np.random.Generator | None


class _Default(int):
    """The seed 0, which the user did not choose."""


DEFAULT_SEED = _Default(0)
_LOCK = threading.Lock()
_RUNNING: "weakref.WeakSet[Any]" = weakref.WeakSet()
_USES: Counter[int] = Counter()


def checked_seed(seed: Seed) -> int:
    if seed is None or isinstance(seed, np.random.Generator):
        return int(np.random.default_rng(seed).integers(2**63))
    return check.integer("seed", seed, 0, 2**63 - 1)


def note_default_seed(channel: Any, settings: str) -> None:
    """Call this when `channel` first draws from it. The second of a kind, or at once, warns."""
    with _LOCK:
        _USES[hash(settings)] += 1
        _RUNNING.add(channel)
        uses, running = _USES[hash(settings)], len(_RUNNING)
    if uses == 2 or (uses == 1 and running == 2):
        warnings.warn(
            "two channels have the default seed, so they draw the same noise and fading; for "
            "independent ones, give each its own seed, or seed=None",
            stacklevel=1,
        )
