"""Parameter checks. Every error names the parameter and what is valid."""

from __future__ import annotations

import numbers
from collections.abc import Collection
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

T = TypeVar("T")


def integer(name: str, value: Any, low: int, high: int) -> int:
    """`value` as an int from `low` to `high`; a whole float, as a slider gives, will do."""
    if not (_is_real(value) and low <= value <= high and value == int(value)):
        raise ValueError(f"{name} must be an integer from {low} to {high}, not {value!r}")
    return int(value)


def number(name: str, value: Any, low: float, high: float) -> float:
    if not (_is_real(value) and low <= value <= high):
        raise ValueError(f"{name} must be a number from {low:g} to {high:g}, not {value!r}")
    return float(value)


def noise_variance(value: Any) -> float:
    return number("noise_variance", value, 1e-20, 1e20)


def choice(name: str, value: Any, options: Collection[str]) -> str:
    """The option that `value` names, in any case."""
    if not isinstance(value, str) or value.strip().lower() not in options:
        raise ValueError(f"{name} must be one of {', '.join(options)}; not {value!r}")
    return value.strip().lower()


def instance(name: str, value: Any, kind: type[T], *bypassed: str) -> T:
    """`bypassed` names the methods whose work the caller does itself, so none may be overridden."""
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a commexam.{kind.__name__}, not {value!r}")
    if methods := overridden(value, kind, *bypassed):
        raise TypeError(
            f"{name}: {type(value).__name__}.{methods[0]} would not run here, where "
            f"{kind.__name__}'s own algorithm is built in. Put it in a commexam.Chain, which runs "
            "it on arrays and in chain_encoder and chain_decoder"
        )
    return value


def overridden(value: Any, kind: type, *methods: str) -> list[str]:
    return [name for name in methods if getattr(type(value), name) is not getattr(kind, name)]


def vector(name: str, values: Any, dtype: DTypeLike, low: int, high: int) -> np.ndarray:
    """A read-only list of `low` to `high` finite numbers."""
    kinds = "biufc" if np.dtype(dtype).kind == "c" else "biuf"
    array = _array(values)
    if not (
        array.dtype.kind in kinds
        and array.ndim == 1
        and low <= array.size <= high
        and np.isfinite(array).all()
    ):
        count = f"{low} to {high}" if low < high else f"{low}"
        real = "" if "c" in kinds else "real "
        raise ValueError(f"{name} must be a list of {count} finite {real}numbers")
    return frozen(array, dtype)


def indices(name: str, values: Any, limit: int) -> np.ndarray:
    """A read-only, rectangular array of integers below `limit`."""
    array = _array(values)
    if (
        array.dtype.kind not in "biuf"
        or array.size == 0
        or not ((array >= 0) & (array < limit) & (array == np.round(array))).all()
    ):
        raise ValueError(f"{name} must hold integers from 0 to {limit - 1}, in rows of one length")
    return frozen(array, np.int64)


def permutation(name: str, values: Any, limit: int) -> np.ndarray:
    order = indices(name, values, limit)
    if order.ndim != 1 or not np.array_equal(np.sort(order), np.arange(order.size)):
        raise ValueError(f"{name} must hold each integer from 0 to {order.size - 1} once")
    return order


def frozen(values: ArrayLike, dtype: DTypeLike = None) -> np.ndarray:
    array = np.array(values, dtype, order="C")
    array.flags.writeable = False
    return array


def _is_real(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def _array(values: Any) -> np.ndarray:
    try:
        return np.asarray(values)
    except ValueError:  # ragged
        return np.array(None)
