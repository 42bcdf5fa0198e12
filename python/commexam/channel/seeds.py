"""Seeds, and the warning for channels that share the default one."""

import threading
import warnings
import weakref
from collections.abc import Hashable
from typing import Any

import numpy as np

from .. import _checks as check

Seed = int | np.random.Generator | None


class _Default(int):
    """The seed 0, which the user did not choose."""


DEFAULT_SEED = _Default(0)
_LOCK = threading.Lock()
_RUNNING: "weakref.WeakSet[Any]" = weakref.WeakSet()
_SEEN: set[int] = set()
_HAS_WARNED = threading.Event()


def checked_seed(seed: Seed) -> int:
    if seed is None or isinstance(seed, np.random.Generator):
        return int(np.random.default_rng(seed).integers(2**63))
    return check.integer("seed", seed, 0, 2**63 - 1)


def note_default_seed(channel: Any, settings: Hashable) -> None:
    """Call this when `channel` first draws. A second one beside it, or just like it, warns."""
    if _HAS_WARNED.is_set():
        return
    with _LOCK:
        is_repeated = (bool(_RUNNING) or hash(settings) in _SEEN) and not _HAS_WARNED.is_set()
        _RUNNING.add(channel)
        _SEEN.add(hash(settings))
        if is_repeated:
            _HAS_WARNED.set()
    if is_repeated:
        warnings.warn(
            "two channels have the default seed, so they draw the same noise and fading; for "
            "independent ones, give each its own seed, or seed=None",
            stacklevel=1,
        )
