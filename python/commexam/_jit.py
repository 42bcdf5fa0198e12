"""The one way in which loops are compiled."""

from collections.abc import Callable
from typing import Any

import numba

# Contraction into fused multiply-adds is safe; the other fast-math flags break NaN handling.
_OPTIONS: dict[str, Any] = {"nogil": True, "fastmath": {"contract"}, "error_model": "numpy"}

#: For the helpers of a kernel's inner loops, where a call would cost more than the work.
inlined = numba.njit(forceinline=True, **_OPTIONS)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile `function` on first use, without the GIL, and cache it on disk.

    Numba renews a cached kernel only when its own file changes, so a kernel may call only
    kernels of the same file and the primitives of `_simd`.
    """
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # no folder for the cache is writable
        return numba.njit(**_OPTIONS)(function)
