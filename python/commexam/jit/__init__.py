"""The one way in which loops are compiled."""

from collections.abc import Callable
from typing import Any

import numba

from .kernel_cache import KernelCache

# Contraction into fused multiply-adds is safe; the other fast-math flags break NaN handling.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "fastmath": {"contract"},
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}

#: For the helpers of a kernel's inner loops, where a call would cost more than the work.
#: Python cannot call them.
inlined = numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile `function` on first use, to run without the GIL, and cache it on disk."""
    compiled = numba.njit(**_OPTIONS)(function)
    compiled._cache = KernelCache(function)
    return compiled
